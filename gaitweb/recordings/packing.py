"""A `gait-walk/1` document as bytes that give back every sample to the bit, with no number to parse.

The bytes are `MARK`, the packed columns, the document as JSON with each column's place for its samples, and
in eight bytes where that JSON begins. Signals from the first release are gzipped `gait-walk/1` instead.
"""

import hashlib
import io

import msgspec
import numpy as np
from isal import igzip, isal_zlib  # ordinary gzip and zlib, three times as fast

from analysis.readers import walk_json
from analysis.readers.walk_document import Document, WalkDocument, columns, with_columns
from analysis.walk import Array

MARK = b"gait-signal/1\n"
_POWERS = 10.0 ** np.arange(10)
_EXACT = 2.0**53  # up to here a float holds every whole number
_LOOKED_AT = 32
_DIGESTED_AT_ONCE = 100_000


class _Place(msgspec.Struct, frozen=True, array_like=True):
    start: int
    end: int
    decimals: int | None  # None if the column holds the floats' own bits


_CONTENTS = msgspec.json.Decoder(WalkDocument[_Place, _Place | None])


def pack(document: Document) -> bytes:
    packed = io.BytesIO()
    packed.write(MARK)

    def write(column: Array, _path: str) -> _Place:
        start = packed.tell()
        words, decimals = _words(np.ascontiguousarray(column, "<f8"))
        # Like bytes of neighbouring samples lie together, which is what makes them compress.
        packed.write(isal_zlib.compress(words.view(np.uint8).reshape(-1, 8).T.tobytes(), 1))
        return _Place(start, packed.tell(), decimals)

    contents = msgspec.json.encode(with_columns(document, write))
    packed.write(contents + packed.tell().to_bytes(8))
    return packed.getvalue()


def unpack(data: bytes) -> Document:
    if not data.startswith(MARK):
        return walk_json.decode(igzip.decompress(data))

    def read(place: _Place, _path: str) -> Array:
        planes = np.frombuffer(isal_zlib.decompress(memoryview(data)[place.start : place.end]), np.uint8)
        return _samples(planes.reshape(8, -1).T.copy().view("<i8").ravel(), place.decimals)

    return with_columns(_CONTENTS.decode(data[int.from_bytes(data[-8:]) : -8]), read)


def digest(document: Document) -> str:
    """SHA-256 of the sensors as JSON. It is how every release knows a walk that is sent again."""
    frame = with_columns(document, lambda _column, _path: msgspec.Raw(b"[\0]"))
    first, *between = msgspec.json.encode(frame.sensors).split(b"\0")
    hashed = hashlib.sha256(first)
    every_column = (column for sensor in document.sensors for _name, column in columns(sensor))
    for column, after in zip(every_column, between, strict=True):
        for start in range(0, len(column), _DIGESTED_AT_ONCE):
            hashed.update(b"," if start else b"")
            hashed.update(msgspec.json.encode(column[start : start + _DIGESTED_AT_ONCE].tolist())[1:-1])
        hashed.update(after)
    return hashed.hexdigest()


def _words(column: Array) -> tuple[np.ndarray, int | None]:
    """Samples written with few decimals become the steps between whole numbers, at a third of the size."""
    some = np.abs(column[:: 1 + len(column) // _LOOKED_AT, None])
    sizes = np.abs(column)
    for decimals in np.flatnonzero((np.rint(some * _POWERS) / _POWERS == some).all(axis=0)):
        whole = np.rint(sizes * _POWERS[decimals])
        if whole.max() < _EXACT and (whole / _POWERS[decimals] == sizes).all():
            signed = whole.astype("<i8") ^ (column.view("<i8") >> 63)  # the complement keeps -0.0 apart
            steps = np.diff(signed, prepend=0)
            return (steps << 1) ^ (steps >> 63), int(decimals)  # a small step back has no high bits either
    return column.view("<i8"), None


def _samples(words: np.ndarray, decimals: int | None) -> Array:
    if decimals is None:
        return words.view("<f8")
    signed = np.cumsum((words >> 1) ^ -(words & 1))
    return np.copysign((signed ^ (signed >> 63)) / _POWERS[decimals], signed)
