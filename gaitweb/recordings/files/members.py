"""The files of a drop, and which of them one sensor or app wrote."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from analysis.readers import File, ReadOptions
from analysis.readers.meaning.columns import split_name
from analysis.walk import InvalidWalk
from gaitweb.recordings.files.matching import SAME_LENGTH_S, Match, Misfit, matches

# What differs between the names of one export's files, apart from the quantity.
_WITHIN_AN_EXPORT = re.compile(r"(?i)[\d.]{1,12} ?hz|metadata|watch|wrist ?motion|headphone")
_EXTENSIONS = re.compile(r"(\.[a-zA-Z]\w{0,4}){1,3}$")
_COPY = re.compile(r"^\(\d{1,3}\)/")  # the folder that the script makes up for a name that is taken


@dataclass(frozen=True)
class Member:
    upload: int  # which of the uploaded files it is, or was packed in
    file: File
    choice: int = 0  # files that were chosen or dropped together have the same


@dataclass(frozen=True)
class Export:
    members: tuple[Member, ...]
    doubt: str = ""


@dataclass(frozen=True)
class _Bundle:
    """Files of one export that were chosen together."""

    members: list[Member]
    source_format: str = ""
    duration_s: float = 0


def exports_of(members: Iterable[Member]) -> list[Export]:
    alike: dict[object, dict[object, list[Member]]] = {}
    for member in members:
        name = member.file.name
        stem = export_stem(name)
        key = (member.upload, name) if stem is None else (parent(as_chosen(name)), stem)
        alike.setdefault(key, {}).setdefault((member.choice, parent(name)), []).append(member)
    return [export for bundles in alike.values() for export in _exports(list(bundles.values()))]


def parent(path: str) -> str:
    return path.rpartition("/")[0]


def as_chosen(path: str) -> str:
    return _COPY.sub("", path)


def side_by_side(files: Sequence[File]) -> list[File]:
    """One export's files in one made-up folder, as the readers tell sensors apart by their folders."""
    copy = files[0].name.removesuffix(as_chosen(files[0].name))
    return [replace(file, name=copy + as_chosen(file.name)) for file in files]


def export_stem(path: str) -> str | None:
    """What `Accelerometer (2).csv` shares with `Gyroscope (2).csv`. None for a file that stands alone."""
    stem = _EXTENSIONS.sub("", path.rpartition("/")[2])
    bare = _WITHIN_AN_EXPORT.sub(" ", stem)
    quantity, rest = split_name(bare)
    return rest if quantity or bare != stem else None


def _exports(bundles: list[list[Member]]) -> list[Export]:
    if len(bundles) == 1:
        return [Export(tuple(bundles[0]))]
    return [
        Export(tuple(member for bundle in match.items for member in bundle.members), _doubt(match))
        for match in matches([_outlined(bundle) for bundle in bundles], _misfit)
    ]


@np.errstate(all="ignore")
def _outlined(members: list[Member]) -> _Bundle:
    """By its first file with a clock. A gyroscope's file is no walk, so it cannot be read as one."""
    from analysis.readers.exports import read_tables  # these import pandas
    from analysis.readers.meaning.clocks import read_clock
    from analysis.readers.meaning.streams import find_streams

    for member in members:
        try:
            for stream in find_streams(read_tables(member.file, ReadOptions())):
                time_s = read_clock(stream.table, stream.positions[0], ReadOptions()).time_s
                if len(known_s := time_s[np.isfinite(time_s)]):
                    return _Bundle(members, stream.dialect.name, float(np.ptp(known_s)))
        except InvalidWalk:
            continue  # it is reported when the export is read
    return _Bundle(members)


def _misfit(one: _Bundle, other: _Bundle) -> Misfit | None:
    names = {as_chosen(member.file.name) for member in one.members}
    if any(as_chosen(member.file.name) in names for member in other.members):
        return None
    choices_apart = abs(one.members[0].choice - other.members[0].choice)
    if not (one.source_format and other.source_format):
        return Misfit(True, float("inf"), choices_apart)
    return Misfit(
        one.source_format != other.source_format, abs(one.duration_s - other.duration_s), choices_apart
    )


def _doubt(match: Match[_Bundle]) -> str:
    advice = _("If they are not one recording, remove them, and choose each recording's files together.")
    if match.is_tied:
        return _("One of these files fits another walk here just as well.") + " " + advice
    known = [bundle for bundle in match.items if bundle.source_format]
    if any(
        one.source_format != known[0].source_format
        or abs(one.duration_s - known[0].duration_s) > SAME_LENGTH_S
        for one in known
    ):
        return _("These files differ in format or length.") + " " + advice
    return ""
