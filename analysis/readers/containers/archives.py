"""Folders, zips and gzips to the plain files in them, within the limits."""

import gzip
import lzma
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, cast

from analysis.readers import limits
from analysis.readers.containers.files import File, Source, from_source
from analysis.readers.containers.unread import HEAD_BYTES, told_by_head, told_by_members
from analysis.readers.limits import MIB
from analysis.walk import InvalidWalk, WalkTooLarge

# Sound and pictures are never unpacked, so they count against no size limit.
_MEDIA = re.compile(r"\.(m4a|mp[34]|caf|wav|aac|3gp|mov|jpe?g|png|heic)$", re.IGNORECASE)
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/|~\$)")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, ValueError, RuntimeError)


@dataclass
class _Budget:
    bytes_left: int
    files_left: int

    def check(self, size: int) -> None:
        if size > limits.MAX_FILE_BYTES:
            raise WalkTooLarge(f"A file is larger than {limits.MAX_FILE_BYTES // MIB} MiB when unpacked.")
        if size > self.bytes_left:
            raise WalkTooLarge(f"The files hold more than {limits.MAX_UNPACKED_BYTES // MIB} MiB unpacked.")

    def spend(self, sizes: Iterable[int]) -> None:
        for size in sizes:
            self.check(size)
            self.bytes_left -= size
            self.files_left -= 1
            if self.files_left < 0:
                raise WalkTooLarge(
                    f"There are more than {limits.MAX_FILES:,} files. Send one walk at a time."
                )


def load(path: Path) -> list[File]:
    """The file at `path`, or all files below that folder."""
    try:
        if path.is_file():
            return [_on_disk(path.name, path)]
        if not path.is_dir():  # a pipe has no size to check beforehand, and can be read only once
            with path.open("rb") as stream:
                return [File(path.name, stream.read(limits.MAX_FILE_BYTES + 1))]
        budget = _Budget(limits.MAX_UNPACKED_BYTES, limits.MAX_FILES)
        files = []
        for name, member in _folder(path):
            file = _on_disk(name, member)
            files.append(replace(file, data=b"", source=None) if _MEDIA.search(name) else file)
            budget.spend([files[-1].size])
        return sorted(files, key=lambda file: _as_listed(file.name))
    except OSError as error:
        raise InvalidWalk(f"The file cannot be opened: {error.strerror}.") from None


def _on_disk(name: str, path: Path) -> File:
    file = from_source(name, Source(lambda: path.open("rb"), path.stat().st_size))
    unread = told_by_head(file.data)
    return File(name, b"", unread=unread) if unread else file


def _as_listed(name: str) -> tuple[str, str]:
    """The order in which a file manager shows names: without case, and with numbers by their value."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _folder(path: Path) -> Iterator[tuple[str, Path]]:
    for parent, folders, names in os.walk(path):
        folders[:] = [folder for folder in folders if not folder.startswith(".")]
        for member in (Path(parent, name) for name in names):
            name = member.relative_to(path).as_posix()
            if member.is_file() and not _HIDDEN.search(name):
                yield name, member


@contextmanager
def unpacked(files: Iterable[File]) -> Iterator[list[File]]:
    """The plain files and workbooks, to be read within the block. A member is named `archive/member`."""
    files = list(files)
    budget = _Budget(limits.MAX_UNPACKED_BYTES, limits.MAX_FILES)
    budget.spend(file.size for file in files)
    with ExitStack() as kept_open:
        yield [plain for file in files for plain in _unpack(file, budget, kept_open, 0)]


def _unpack(file: File, budget: _Budget, kept_open: ExitStack, depth: int) -> Iterator[File]:
    if unread := told_by_head(file.data):
        yield replace(file, data=b"", unread=unread, source=None)
        return
    gzipped = file.data.startswith(b"\x1f\x8b")
    if not gzipped and not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield file
        return
    if depth >= limits.MAX_ARCHIVE_DEPTH:
        raise WalkTooLarge(
            f"Archives are nested more than {limits.MAX_ARCHIVE_DEPTH} deep. Unpack them first."
        )
    with _whole(file):
        members = [_gunzip(file, budget)] if gzipped else _unzip(file, budget, kept_open, nested=depth > 0)
    for member in members:
        yield from [member] if member.workbook_bytes else _unpack(member, budget, kept_open, depth + 1)


@contextmanager
def _whole(archive: File) -> Iterator[None]:
    try:
        yield
    except InvalidWalk:
        raise
    except _DAMAGE:
        raise InvalidWalk(f"The archive {archive.name} is damaged or cut short. Export it again.") from None


def _gunzip(file: File, budget: _Budget) -> File:
    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        with file.open() as packed, _whole(file), gzip.GzipFile(fileobj=packed, mode="rb") as stream:
            yield cast(IO[bytes], stream)

    with opened() as stream:
        head = stream.read(HEAD_BYTES)
        size = len(head)
        while not told_by_head(head) and (block := stream.read(MIB)):
            size += len(block)
            budget.check(size)
    budget.bytes_left -= size
    return from_source(re.sub(r"(?i)\.gz$", "", file.name), Source(opened, size), file.placement)


def _unzip(file: File, budget: _Budget, kept_open: ExitStack, nested: bool) -> list[File]:
    entries = sum(block.count(b"PK\x01\x02") for block in file.blocks())
    if entries > 2 * limits.MAX_FILES:  # before zipfile builds an object for each
        raise WalkTooLarge(f"The archive has more than {limits.MAX_FILES:,} files. Send one walk at a time.")
    archive = zipfile.ZipFile(kept_open.enter_context(_copied(file) if nested else file.open()))
    members = {info.filename.replace("\\", "/"): info for info in archive.infolist() if not info.is_dir()}
    if any(info.flag_bits & 1 for info in members.values()):
        raise InvalidWalk(f"The archive {file.name} has a password. Unpack it first.")
    if unread := told_by_members(members):
        return [replace(file, data=b"", unread=unread, source=None)]
    if "[Content_Types].xml" in members or "mimetype" in members:
        size = sum(info.file_size for info in members.values())
        if size > limits.MAX_WORKBOOK_BYTES:
            limit = limits.MAX_WORKBOOK_BYTES // MIB
            raise WalkTooLarge(f"The workbook is larger than {limit} MiB unpacked. Save it as CSV.")
        budget.spend([size])
        return [replace(file, workbook_bytes=max(size, file.size))]
    names = sorted((name for name in members if not _HIDDEN.search(name)), key=_as_listed)
    found = []
    for name in names:
        found.append(_member(file, archive, name, members[name]))
        budget.spend([found[-1].size])
    return found


@contextmanager
def _copied(file: File) -> Iterator[IO[bytes]]:
    """A zip is read out of order, which inside another archive would unpack it anew for each member."""
    with tempfile.SpooledTemporaryFile(MIB) as copy:
        with file.open() as stream:
            shutil.copyfileobj(stream, copy)
        yield copy


def _member(file: File, archive: zipfile.ZipFile, name: str, info: zipfile.ZipInfo) -> File:
    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        with _whole(file), archive.open(info) as stream:
            yield stream

    name = f"{file.name}/{name}"
    if _MEDIA.search(name) or not info.file_size:
        return File(name, b"", file.placement)
    # Only deflate is unpacked in bounded steps; bzip2 and LZMA would ignore the size that was checked.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidWalk("The zip uses an unusual kind of compression. Unpack it first.")
    member = from_source(name, Source(opened, info.file_size), file.placement)
    return replace(member, source=None) if told_by_head(member.data) else member
