"""Files to a walk. Formats are told by their content; docs/files.md describes them."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import msgspec

from analysis.readers import limits, walk_json
from analysis.readers.containers import archives
from analysis.readers.containers.archives import File
from analysis.readers.containers.text import to_utf8
from analysis.readers.options import Ambiguous, ReadOptions, about, apply, as_tuple
from analysis.readers.walk_json import SensorDocument, WalkDocument
from analysis.walk import PLACEMENTS, InvalidWalk, Placement, Walk

__all__ = ["Ambiguous", "File", "ReadOptions", "read_document", "read_files", "read_path"]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_path(path: str | Path, options: ReadOptions | None = None) -> Walk:
    """Read a file, an archive or a folder as one walk, or raise `InvalidWalk` with the cause."""
    return read_files(archives.load(Path(path)), options)


def read_files(files: Iterable[File], options: ReadOptions | None = None) -> Walk:
    """Read files in memory as one walk, or raise `InvalidWalk` with the cause."""
    return _read(files, options or ReadOptions())[0]


def read_document(files: Iterable[File], options: ReadOptions) -> tuple[Walk, WalkDocument]:
    """The walk, and the document to store. That keeps a `gait-walk/1` file's own clocks and units."""
    walk, received = _read(files, options)
    if not received:
        return walk, walk_json.to_document(walk)
    sensors = [
        msgspec.structs.replace(own, placement=sensor.placement, forward_axis=sensor.forward_axis)
        for own, sensor in zip(received, walk.sensors, strict=True)
    ]
    return walk, msgspec.structs.replace(walk_json.to_document(replace(walk, sensors=())), sensors=sensors)


def _read(files: Iterable[File], options: ReadOptions) -> tuple[Walk, list[SensorDocument]]:
    walks: list[Walk] = []
    received: list[SensorDocument] = []
    tables = []
    for file in archives.unpack(files):
        if file.placement not in (None, *PLACEMENTS):
            raise InvalidWalk(f"A placement must be one of {', '.join(PLACEMENTS)}.")
        if not file.data.startswith(_WORKBOOKS):
            file = replace(file, data=to_utf8(file.data))
        if walk_json.is_walk(file.data):
            walk, document = _read_walk(file)
            walks.append(walk)
            received += document.sensors
            limits.check_size([sensor for walk in walks for sensor in walk.sensors])
        else:
            from analysis.readers import exports  # imports pandas, which our own format does without

            tables += exports.read_tables(file, options)
    if not walks:
        from analysis.readers import exports

        return apply(exports.to_walk(tables, options), options), []
    if any(table.channels for table in tables):
        raise InvalidWalk("A gait-walk/1 file is a whole walk. Send the other motion files on their own.")
    return apply(_joined(walks, as_tuple(options.placement)), options), received


def _read_walk(file: File) -> tuple[Walk, WalkDocument]:
    try:
        limits.check_json(file.data)
        document = walk_json.decode(file.data)
        return _placed(walk_json.to_walk(document), as_tuple(file.placement)), document
    except InvalidWalk as error:
        raise about(error, file.name) from None


def _placed(walk: Walk, placements: tuple[Placement, ...]) -> Walk:
    """One placement does not override several, so that it can be given for a batch of mixed files."""
    if len(placements) == len(walk.sensors):
        sensors = zip(walk.sensors, placements, strict=True)
        return replace(walk, sensors=tuple(replace(sensor, placement=place) for sensor, place in sensors))
    if len(placements) > 1:
        raise InvalidWalk(f"{len(placements)} placements were given for {len(walk.sensors)} sensors.")
    return walk


def _joined(walks: list[Walk], placements: tuple[Placement, ...]) -> Walk:
    """Several documents are one walk only if each holds other sensors."""
    if len({walk.started_at for walk in walks} - {None}) > 1:
        raise InvalidWalk("These walks started at different times. Send each on its own.")
    walk = _placed(replace(walks[0], sensors=tuple(s for walk in walks for s in walk.sensors)), placements)
    worn = [sensor.placement for sensor in walk.sensors]
    if twice := next((place for place in worn if worn.count(place) > 1), None):
        raise InvalidWalk(f"Two sensors are placed at {twice}. Send each walk on its own.")
    return walk
