"""Folders, zips and gzips to the plain files in them, within the limits."""

import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.readers import limits
from analysis.readers.containers.unread import HEAD_BYTES, Unread, told_by_head, told_by_members
from analysis.readers.limits import MIB
from analysis.walk import InvalidWalk, Placement, WalkTooLarge

# Sound and pictures are never unpacked, so they count against no size limit.
_MEDIA = re.compile(r"\.(m4a|mp[34]|caf|wav|aac|3gp|mov|jpe?g|png|heic)$", re.IGNORECASE)
_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/|~\$)")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, ValueError, RuntimeError)


@dataclass(frozen=True)
class File:
    """A file in memory. `placement` says where the sensor that wrote it was worn."""

    name: str
    data: bytes
    placement: Placement | None = None
    unread: Unread | None = None  # a file of such a kind needs no data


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
    budget = _Budget(limits.MAX_UNPACKED_BYTES, limits.MAX_FILES)
    try:
        if not path.is_dir():
            return [_load_one(path, budget)]
        empty, wanted = [], {}
        for name, member in _folder(path):
            unread = told_by_head(_head(member))
            if unread or _MEDIA.search(name):
                budget.spend([0])
                empty.append(File(name, b"", unread=unread))
            else:
                budget.spend([member.stat().st_size])
                wanted[name] = member
        files = [File(name, member.read_bytes()) for name, member in wanted.items()]
        return sorted(files + empty, key=lambda file: _as_listed(file.name))
    except OSError as error:
        raise InvalidWalk(f"The file cannot be opened: {error.strerror}.") from None


def _load_one(path: Path, budget: _Budget) -> File:
    if not path.is_file():  # a pipe has no size to check beforehand, and can be read only once
        with path.open("rb") as stream:
            return File(path.name, stream.read(limits.MAX_FILE_BYTES + 1))
    if unread := told_by_head(_head(path)):
        return File(path.name, b"", unread=unread)
    budget.check(path.stat().st_size)
    return File(path.name, path.read_bytes())


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(HEAD_BYTES)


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


def unpack(files: Iterable[File]) -> Iterator[File]:
    """The plain files and workbooks, one at a time. A member is named `archive/member`."""
    files = list(files)
    budget = _Budget(limits.MAX_UNPACKED_BYTES, limits.MAX_FILES)
    budget.spend(len(file.data) for file in files)
    for file in files:
        yield from _unpack(file, budget, 0)


def _unpack(file: File, budget: _Budget, depth: int) -> Iterator[File]:
    if unread := told_by_head(file.data):
        yield replace(file, data=b"", unread=unread)
        return
    gzipped = file.data.startswith(b"\x1f\x8b")
    if not gzipped and not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield file
        return
    if depth >= limits.MAX_ARCHIVE_DEPTH:
        raise WalkTooLarge(
            f"Archives are nested more than {limits.MAX_ARCHIVE_DEPTH} deep. Unpack them first."
        )
    try:
        for member in [_gunzip(file, budget)] if gzipped else _unzip(file, budget):
            yield from [file] if member is file else _unpack(member, budget, depth + 1)
    except InvalidWalk:
        raise
    except _DAMAGE:
        raise InvalidWalk(f"The archive {file.name} is damaged or cut short. Export it again.") from None


def _gunzip(file: File, budget: _Budget) -> File:
    chunks, size = [], 0
    with gzip.GzipFile(fileobj=io.BytesIO(file.data)) as stream:
        while chunk := stream.read(MIB):
            size += len(chunk)
            budget.check(size)
            chunks.append(chunk)
            if told_by_head(chunks[0]):
                break
    budget.bytes_left -= size
    return replace(file, name=re.sub(r"(?i)\.gz$", "", file.name), data=b"".join(chunks))


def _unzip(file: File, budget: _Budget) -> Iterator[File]:
    if file.data.count(b"PK\x01\x02") > 2 * limits.MAX_FILES:  # before zipfile builds an object for each
        raise WalkTooLarge(f"The archive has more than {limits.MAX_FILES:,} files. Send one walk at a time.")
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        members = {info.filename.replace("\\", "/"): info for info in archive.infolist() if not info.is_dir()}
        if any(info.flag_bits & 1 for info in members.values()):
            raise InvalidWalk(f"The archive {file.name} has a password. Unpack it first.")
        if unread := told_by_members(members):
            yield replace(file, data=b"", unread=unread)
            return
        if "[Content_Types].xml" in members or "mimetype" in members:
            size = sum(info.file_size for info in members.values())
            if size > limits.MAX_WORKBOOK_BYTES:
                limit = limits.MAX_WORKBOOK_BYTES // MIB
                raise WalkTooLarge(f"The workbook is larger than {limit} MiB unpacked. Save it as CSV.")
            budget.spend([size])
            yield file
            return
        names = sorted((name for name in members if not _HIDDEN.search(name)), key=_as_listed)
        sizes = {name: _size_to_read(archive, members[name]) for name in names}
        budget.spend(sizes.values())
        for name in names:
            data = _member(archive, members[name], sizes[name]) if sizes[name] else b""
            yield replace(file, name=f"{file.name}/{name}", data=data)


def _size_to_read(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> int:
    if _MEDIA.search(info.filename):
        return 0
    if info.file_size > HEAD_BYTES and told_by_head(_member(archive, info, HEAD_BYTES)):
        return HEAD_BYTES
    return info.file_size


def _member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, size: int) -> bytes:
    # Only deflate is unpacked in bounded steps; bzip2 and LZMA would ignore the size that was checked.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidWalk("The zip uses an unusual kind of compression. Unpack it first.")
    with archive.open(info) as stream:
        return stream.read(size + 1)
