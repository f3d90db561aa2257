"""A drop's files as parts: the files that one sensor or app wrote, and what they say about themselves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from zoneinfo import ZoneInfo

from analysis.readers import Ambiguous, File, ReadOptions, read_files
from analysis.walk import InvalidWalk, Walk
from gaitweb.recordings.files.members import Member, export_stem, exports_of, parent, side_by_side


@dataclass(frozen=True)
class Part:
    members: tuple[Member, ...]
    refusal: str = ""
    doubt: str = ""  # that its files belong together
    # These stay empty where the files are silent, or cannot be read before a question is answered.
    source_format: str = ""
    placements: tuple[str, ...] = ()
    started_at: datetime | None = None
    duration_s: float = 0
    test: str = "free_walk"
    pace: str = "comfortable"
    aid: str = "none"

    @property
    def name(self) -> str:
        return self.members[0].file.name

    @property
    def folder(self) -> str:
        """An archive counts as one."""
        return parent(self.name)


def parts_of(members: Iterable[Member], zone: ZoneInfo) -> list[Part]:
    """One part is read at a time, and only its outline is kept."""
    parts = [replace(_read(export.members, zone), doubt=export.doubt) for export in exports_of(members)]
    readable = [part for part in parts if not part.refusal]
    refused = [(part, _host(part, readable)) for part in parts if part.refusal]
    found = []
    for part in readable:
        found += _with_companions(part, [other for other, host in refused if host is part], zone)
    return found + [part for part, host in refused if host is None]


def _host(companion: Part, readable: Sequence[Part]) -> Part | None:
    """The app's export that a file without motion came with, such as its battery log or its photographs."""
    beside = [part for part in readable if part.folder == companion.folder]
    above = [part for part in readable if part.folder == parent(companion.folder)]
    if not beside and companion.folder.rpartition("/")[2] == "meta":  # phyphox
        hosts = above
    else:
        near = beside or [part for part in above if part.folder]
        hosts = [part for part in near if export_stem(part.name) == ""]
    return hosts[0] if len(hosts) == 1 else None


def _with_companions(part: Part, companions: Sequence[Part], zone: ZoneInfo) -> list[Part]:
    """They may hold the date or the kind of phone. A damaged one must not cost the walk."""
    if not companions:
        return [part]
    whole = _read([member for one in (part, *companions) for member in one.members], zone)
    return [part, *companions] if whole.refusal else [replace(whole, doubt=part.doubt)]


def _read(members: Sequence[Member], zone: ZoneInfo) -> Part:
    part, files = Part(tuple(members)), side_by_side([member.file for member in members])
    try:
        walk, is_placed = _walk_in(files)
    except Ambiguous:
        return part
    except InvalidWalk as error:
        return replace(part, refusal=str(error))
    return replace(
        part,
        source_format=walk.source_format,
        placements=tuple(sensor.placement for sensor in walk.sensors if is_placed),
        started_at=_local(walk.started_at, zone),
        duration_s=max(float(sensor.time_s.max() - sensor.time_s.min()) for sensor in walk.sensors),
        test=walk.test,
        pace=walk.pace,
        aid=walk.aid,
    )


def _local(moment: datetime | None, zone: ZoneInfo) -> datetime | None:
    if moment is None or not 1900 <= moment.year <= 2100:
        return None
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _walk_in(files: Sequence[File]) -> tuple[Walk, bool]:
    """And whether its placements are its own, or a stand-in that only lets the reading go on."""
    try:
        return read_files(files), True
    except Ambiguous as error:
        if [asked.option for asked in error.questions] != ["placement"]:
            raise
    return read_files(files, ReadOptions(placement="hand")), False
