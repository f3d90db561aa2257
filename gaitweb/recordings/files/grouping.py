"""Which parts of a drop are the sensors of one walk. The user sees the answer before anything is stored."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis.readers import walk_json
from analysis.readers.meaning.columns import split_name
from gaitweb.recordings.files.matching import SAME_LENGTH_S, Match, Misfit, matches
from gaitweb.recordings.files.members import as_chosen
from gaitweb.recordings.files.parts import Part

_UNLIKE_LENGTH_S = 3  # more than it takes to start a second sensor by hand
_BODY_WORD = re.compile(r"(left|right|l|r|lower)?(f|foot|ankle|shank|thigh|back|lumbar|pelvis)?")


@dataclass(frozen=True)
class Group:
    parts: tuple[Part, ...]
    doubt: str  # why the user should check it


def group(parts: Sequence[Part]) -> list[Group]:
    """Dated walks come first, oldest first; the others keep their order."""
    walks = matches(parts, _misfit)
    walks.sort(key=lambda walk: start.timestamp() if (start := walk.items[0].started_at) else float("inf"))
    return [Group(tuple(walk.items), _doubt(walk, parts)) for walk in walks]


def _misfit(one: Part, other: Part) -> Misfit | None:
    if not _belong_together(one, other):
        return None
    if one.started_at and other.started_at:
        return Misfit(False)
    # Sensors that are started by hand differ in length, so being chosen together counts for more.
    choices_apart = abs(one.members[0].choice - other.members[0].choice)
    return Misfit(choices_apart > 0, abs(one.duration_s - other.duration_s), choices_apart)


def _belong_together(one: Part, other: Part) -> bool:
    if not _could_be_one_walk(one, other):
        return False
    if one.started_at and other.started_at:
        if one.source_format == walk_json.FORMAT:
            return one.started_at == other.started_at
        return _overlap(one, other)
    if as_chosen(one.name) == as_chosen(other.name):
        return False
    if _name_without_body(one) == _name_without_body(other):
        return True
    # A sensor kit exports a folder for each walk, with files that are named after its devices.
    is_kit = bool(one.folder) and one.folder == other.folder and one.source_format != walk_json.FORMAT
    return is_kit and one.duration_s > 0 and abs(one.duration_s - other.duration_s) < SAME_LENGTH_S


def _could_be_one_walk(one: Part, other: Part) -> bool:
    if one.refusal or other.refusal or set(one.placements) & set(other.placements):
        return False
    return len({one.source_format, other.source_format} - {""}) < 2


def _overlap(one: Part, other: Part) -> bool:
    if not (one.started_at and other.started_at):
        return False
    return -other.duration_s < (other.started_at - one.started_at).total_seconds() < one.duration_s


def _name_without_body(part: Part) -> list[str]:
    """`May/left_foot.csv` and `May/right_foot.csv` have the same."""
    words = (word for name in as_chosen(part.name).split("/") for word in split_name(name)[1].split())
    return [word for word in words if not _BODY_WORD.fullmatch(word)]


def _doubt(match: Match[Part], everything: Sequence[Part]) -> str:
    walk = match.items
    if own := next((part.doubt for part in walk if part.doubt), ""):
        return own
    if len(walk) > 1 and not all(part.started_at for part in walk):
        if match.is_tied:
            return _("One of these files fits another walk here just as well. Check which belong together.")
        lengths_s = sorted(part.duration_s for part in walk if part.duration_s)
        if lengths_s and lengths_s[-1] - lengths_s[0] > _UNLIKE_LENGTH_S:
            words = _("These files are named as one walk, but last from %(least).0f to %(most).0f s. Check.")
            return words % {"least": lengths_s[0], "most": lengths_s[-1]}
        return _(
            "These files seem to be the sensors of one walk, but have no start times to prove it. Check."
        )
    first = walk[0]
    others = [part for part in everything if not any(part is own for own in walk)]
    if any(_overlap(first, other) for other in others):
        return _("Another walk here was recorded at the same time. Check that they are two walks.")
    unsure = (other for other in others if not (first.started_at and other.started_at))
    if len(walk) == 1 and any(o.folder == first.folder and _could_be_one_walk(first, o) for o in unsure):
        return _(
            "Taken as a walk of its own. If it is one sensor of another walk here, move it to that walk."
        )
    return ""
