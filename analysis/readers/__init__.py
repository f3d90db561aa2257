"""Files to a walk. Formats are told by their content; docs/files.md describes them."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import msgspec

from analysis.readers import documents, limits, walk_json
from analysis.readers.containers import archives
from analysis.readers.containers.archives import File
from analysis.readers.containers.text import to_utf8
from analysis.readers.documents import Received
from analysis.readers.options import Ambiguous, ReadOptions, apply, reworded
from analysis.readers.walk_json import SensorDocument, WalkDocument
from analysis.readers.wording import legible
from analysis.walk import PLACEMENTS, InvalidWalk, Walk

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
    try:
        walk, received = _read_unpacked(archives.unpack(files), options)
    except InvalidWalk as error:
        raise reworded(error, legible) from None
    return apply(walk, options), [sensor for file in received for sensor in file.document.sensors]


def _read_unpacked(files: Iterable[File], options: ReadOptions) -> tuple[Walk, list[Received]]:
    received: list[Received] = []
    tables = []
    for file in files:
        if file.placement not in (None, *PLACEMENTS):
            raise InvalidWalk(f"A placement must be one of {', '.join(PLACEMENTS)}.")
        if not file.data.startswith(_WORKBOOKS):
            file = replace(file, data=to_utf8(file.data))
        if walk_json.is_walk(file.data):
            received.append(documents.read(file))
            limits.check_size([sensor for found in received for sensor in found.walk.sensors])
        else:
            from analysis.readers import exports  # imports pandas, which our own format does without

            tables += exports.read_tables(file, options)
    if not received:
        from analysis.readers import exports

        return exports.to_walk(tables, options), []
    if any(table.channels for table in tables):
        raise InvalidWalk("A gait-walk/1 file is a whole walk. Send the other motion files on their own.")
    return documents.join(received, options), received
