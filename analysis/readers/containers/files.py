"""A file to be read, which may be far too large to hold."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from io import BytesIO
from typing import IO

from analysis.readers.containers.unread import HEAD_BYTES, Unread
from analysis.readers.limits import MIB
from analysis.walk import Placement

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


@dataclass(frozen=True)
class Source:
    open: Opener  # at its start, each time
    size: int


@dataclass(frozen=True)
class File:
    """`placement` says where the sensor that wrote it was worn."""

    name: str
    data: bytes  # with a `source`, only the beginning
    placement: Placement | None = None
    unread: Unread | None = None  # a file of such a kind needs no data
    source: Source | None = None
    workbook_bytes: int = 0  # what it holds, if it is one: its reader unpacks it

    @property
    def size(self) -> int:
        return self.source.size if self.source else len(self.data)

    def open(self) -> AbstractContextManager[IO[bytes]]:
        return self.source.open() if self.source else nullcontext(BytesIO(self.data))

    def whole(self) -> bytes:
        with self.open() as stream:
            return stream.read(self.size + 1)  # asking past the end makes an archive check its sum

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            while block := stream.read(MIB):
                yield block


def from_source(name: str, source: Source, placement: Placement | None = None) -> File:
    with source.open() as stream:
        head = stream.read(HEAD_BYTES)
    return File(name, head, placement, source=source if len(head) == HEAD_BYTES else None)
