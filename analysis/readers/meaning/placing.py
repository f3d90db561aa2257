"""Which streams belong to one sensor, and where each sensor was worn."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from analysis.readers import limits
from analysis.readers.containers.files import File
from analysis.readers.contradictions import placements_not_used
from analysis.readers.meaning.columns import ACCELERATIONS, tokens
from analysis.readers.meaning.names import check_names
from analysis.readers.meaning.streams import Stream
from analysis.readers.options import Ambiguous, ReadOptions, SeveralSources, as_tuple
from analysis.walk import PLACEMENTS, InvalidWalk, Placement, WalkTooLarge

_ACCESSORY = re.compile(r"watch|wrist|headphone")  # Sensor Logger records these beside the phone
_MAX_LISTED = 30
_UNPLACED = "The file does not say where the sensor was worn."

Placed = dict[Placement, list[Stream]]


@dataclass(frozen=True, eq=False)
class Group:
    streams: list[Stream]
    placement: Placement | None


def find_sensors(streams: Sequence[Stream], options: ReadOptions) -> list[list[Stream]]:
    """Each sensor's streams, or those of the selected ones, whether or not they can be placed."""
    try:
        return [group.streams for group in _named(streams, options).values()]
    except Ambiguous:
        return _sensors(list(streams))


def place(streams: Sequence[Stream], options: ReadOptions) -> tuple[Placed, tuple[str, ...]]:
    """Each sensor's streams, and notes. A sensor needs acceleration or orientation."""
    named = _named(streams, options)
    if not options.placement and _is_unplaced_phone(named):
        (phone,) = named.values()
        return {"pocket": phone.streams}, ("No placement came with the file, so a pocket was assumed.",)
    placements = _placements(named, as_tuple(options.placement))
    if len(placements) > limits.MAX_SENSORS:
        raise WalkTooLarge(f"A walk can have {limits.MAX_SENSORS} sensors at most.")
    notes = check_names(list(named), placements, options)
    notes += placements_not_used(as_tuple(options.placement), placements)
    placed = list(zip(placements, named.values(), strict=True))
    if not options.select:
        # A walk that was stored before is known by a digest of its sensors, which are in this order.
        given = [group.placement for group in named.values()]
        placed.sort(key=lambda item: (given.index(item[1].placement), item[1].streams[0].sensor))
    return {placement: group.streams for placement, group in placed}, tuple(notes)


def placement_question(file: File, options: ReadOptions) -> list[Ambiguous]:
    """For a file that has no tables yet."""
    if options.placement or file.placement or _placement_in(file.name):
        return []
    return [Ambiguous(_UNPLACED, "placement", PLACEMENTS)]


def _named(streams: Sequence[Stream], options: ReadOptions) -> dict[str, Group]:
    groups = _groups(streams)
    return _selected(dict(zip(_names(groups), groups, strict=True)), as_tuple(options.select))


def _groups(streams: Sequence[Stream]) -> list[Group]:
    placements = list(dict.fromkeys(stream.table.placement for stream in streams))
    # Placing one file of an export places the others that its sensor wrote.
    if len(placements) == 2 and None in placements and len(sensors := _sensors(list(streams))) == 1:
        return [Group(sensors[0], placements[0] or placements[1])]
    groups = []
    for placement in placements:
        own = [stream for stream in streams if stream.table.placement == placement]
        sensors = _sensors(own)
        if not sensors and not placement and len(placements) > 1:
            cause = f"{own[0].table.file}: The file does not say which sensor it belongs to."
            raise Ambiguous(cause, "placement", PLACEMENTS)
        groups += [Group(members, placement) for members in sensors]
    return groups


def _is_unplaced_phone(named: dict[str, Group]) -> bool:
    return len(named) == 1 and all(
        group.streams[0].dialect.phone and not group.placement and not _placement_in(name)
        for name, group in named.items()
    )


def _sensors(streams: list[Stream]) -> list[list[Stream]]:
    """In the order in which they first appear."""
    if any(stream.quantity in ACCELERATIONS and stream.quantity != "unnamed" for stream in streams):
        streams = [s for s in streams if s.quantity != "unnamed" or s.dialect.name == "researchkit"]
    phone = [
        s
        for s in streams
        if s.dialect.name != "sensor_logger" or not _ACCESSORY.search(s.sensor[-1] if s.sensor else "")
    ]
    groups: dict[tuple[str, ...], list[Stream]] = {}
    for stream in phone if any(s.quantity in ACCELERATIONS for s in phone) else streams:
        groups.setdefault(stream.sensor, []).append(stream)

    def having(quantities: Sequence[str]) -> list[list[Stream]]:
        return [group for group in groups.values() if any(stream.quantity in quantities for stream in group)]

    sensors = having(ACCELERATIONS) or having(("angles", "quaternion"))
    for group in groups.values():
        if group not in sensors:
            # A gyroscope's file may be named unlike its accelerometer's, yet lie beside only that one.
            near = [
                sensor for sensor in sensors if sensor[0].table.folder == group[0].table.folder
            ] or sensors
            if len(near) == 1 and not _people_differ(near[0][0], group[0]):
                present = {stream.quantity for stream in near[0]}
                near[0] += [stream for stream in group if stream.quantity not in present]
    return sensors


def _people_differ(one: Stream, other: Stream) -> bool:
    return one.table.file == other.table.file and one.table.path[:-1] != other.table.path[:-1]


def _names(groups: list[Group]) -> list[str]:
    """What tells the sensors apart, as the user wrote it."""
    labels = [group.streams[0].label for group in groups]
    parts = [[part for piece in label for part in piece.split("/")] for label in labels]
    common = set.intersection(*map(set, parts)) if len(parts) > 1 else set()
    names = [
        "/".join(part for part in own if part not in common) or group.streams[0].table.file
        for own, group in zip(parts, groups, strict=True)
    ]
    counts = Counter(names)
    return [f"{name} ({number})" if counts[name] > 1 else name for number, name in enumerate(names, 1)]


def _selected(named: dict[str, Group], wanted: tuple[str, ...]) -> dict[str, Group]:
    chosen: dict[str, Group] = {}
    for name in wanted:
        found = [name] if name in named else [known for known in named if name in known.split("/")]
        if not found:
            raise SeveralSources(
                f"Nothing is called “{name}”. There are: {_listed(named)}.", "select", tuple(named)
            )
        chosen |= {known: named[known] for known in found}
    return chosen or named


def _placements(named: dict[str, Group], stated: tuple[Placement, ...]) -> list[Placement]:
    unplaced = [name for name, group in named.items() if not group.placement]
    if len(stated) > len(unplaced) > 0:
        raise InvalidWalk(
            f"{len(stated)} placements were given for {len(unplaced)} sensors: {_listed(named)}."
        )
    given = dict(zip(unplaced, stated, strict=True)) if len(stated) == len(unplaced) else {}
    found = [group.placement or given.get(name) or _placement_in(name) for name, group in named.items()]
    placements = [placement for placement in found if placement]
    if len(set(placements)) == len(named):
        return placements
    if len(named) == 1:
        raise Ambiguous(_UNPLACED, "placement", PLACEMENTS)
    twice = next((place for place in stated if stated.count(place) > 1), None)
    if twice and given:
        raise InvalidWalk(f"The placement {twice} was given twice. Give each sensor its own.")
    cause = f"There are {len(named)} people, recordings or sensors here: {_listed(named)}."
    raise SeveralSources(cause, "select", tuple(named))


def _placement_in(name: str) -> Placement | None:
    """A placement that a file, sheet or column spells out, as in `left_foot.csv` or `LowerBack acc x`."""
    words = tokens(name)
    spelled = {*words, *map("".join, pairwise(words))}
    found = [
        placement for placement in PLACEMENTS if "_" in placement and placement.replace("_", "") in spelled
    ]
    return found[0] if len(found) == 1 else None


def _listed(named: dict[str, Group]) -> str:
    more = f" and {len(named) - _MAX_LISTED} more" if len(named) > _MAX_LISTED else ""
    return ", ".join(name[:100] for name in list(named)[:_MAX_LISTED]) + more
