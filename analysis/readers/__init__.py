"""Files to a walk. Formats are told by their content; docs/files.md describes them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import msgspec

from analysis.readers import documents, limits, walk_json
from analysis.readers.containers import archives
from analysis.readers.containers.files import File
from analysis.readers.documents import Received
from analysis.readers.options import Ambiguous, ReadOptions, apply, reworded
from analysis.readers.walk_document import Document, Readings
from analysis.readers.wording import legible
from analysis.walk import PLACEMENTS, InvalidWalk, Walk

__all__ = ["Ambiguous", "File", "ReadOptions", "read_document", "read_files", "read_path"]

SizeListener = Callable[[int], None]


def read_path(path: str | Path, options: ReadOptions | None = None) -> Walk:
    """Read a file, an archive or a folder as one walk, or raise `InvalidWalk` with the cause."""
    return read_files(archives.load(Path(path)), options)


def read_files(files: Iterable[File], options: ReadOptions | None = None) -> Walk:
    """Read files as one walk, or raise `InvalidWalk` with the cause."""
    return _read(files, options or ReadOptions(), None)[0]


def read_document(
    files: Iterable[File], options: ReadOptions, on_size: SizeListener | None = None
) -> tuple[Walk, Document]:
    """The walk, and the document to store. That keeps a `gait-walk/1` file's own clocks and units.

    `on_size` is told how many bytes the files hold unpacked, before they are read.
    """
    walk, received = _read(files, options, on_size)
    if not received:
        return walk, walk_json.to_document(walk)
    sensors = [
        msgspec.structs.replace(own, placement=sensor.placement, forward_axis=sensor.forward_axis)
        for own, sensor in zip(received, walk.sensors, strict=True)
    ]
    return walk, msgspec.structs.replace(walk_json.to_document(replace(walk, sensors=())), sensors=sensors)


def _read(
    files: Iterable[File], options: ReadOptions, on_size: SizeListener | None
) -> tuple[Walk, list[Readings]]:
    try:
        with archives.unpacked(files) as plain:
            size = sum(file.workbook_bytes or file.size for file in plain)
            if on_size:
                on_size(size)
            if size > limits.ALWAYS_WITHIN_BYTES:
                from analysis.readers import counting  # imports pandas

                counting.check(plain, options)
            walk, received = _read_unpacked(plain, options)
    except InvalidWalk as error:
        raise reworded(error, legible) from None
    return apply(walk, options), [sensor for file in received for sensor in file.document.sensors]


def _read_unpacked(files: Sequence[File], options: ReadOptions) -> tuple[Walk, list[Received]]:
    received: list[Received] = []
    tables = []
    for file in files:
        if file.placement not in (None, *PLACEMENTS):
            raise InvalidWalk(f"A placement must be one of {', '.join(PLACEMENTS)}.")
        if found := documents.read(file):
            received.append(found)
            limits.check_size([sensor for one in received for sensor in one.walk.sensors])
        else:
            from analysis.readers import exports  # imports pandas, which our own format does without

            tables += exports.read_tables(file, options)
    if not received:
        from analysis.readers import exports

        return exports.to_walk(tables, options), []
    if any(table.channels for table in tables):
        raise InvalidWalk("A gait-walk/1 file is a whole walk. Send the other motion files on their own.")
    return documents.join(received, options), received
