"""Text in any usual encoding, as UTF-8."""

import codecs
import io
import re
from collections.abc import Generator

from analysis.readers.containers.files import File
from analysis.readers.containers.unread import HEAD_BYTES
from analysis.readers.limits import MIB

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 4096
_BLOCK = 2 * MIB  # characters
_MOST_LINES_OF_A_CELL = 100
_PADDING = re.compile(rb"\0{8,}")  # GENEActiv fills the empty fields of its header so
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")

# East Asian keyboards type wide copies of the ASCII characters.
NARROW = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}


def to_utf8(data: bytes, guess: bool = True) -> bytes:
    """The text without a byte-order mark. Numbers are ASCII in every code page, so a wrong guess at one
    can only garble a column's name, which is then not recognised."""
    if encoding := _wide_encoding(data[:_HEAD]):
        data = data.decode(encoding, "replace").encode()
    while data.startswith(codecs.BOM_UTF8):
        data = data[len(codecs.BOM_UTF8) :]
    if guess and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = data.decode(_code_page(data), "replace").encode()
    return data.rstrip(b"\0\x1a")  # loggers pad their last block, and DOS ends a file with Ctrl-Z


def utf8_blocks(file: File) -> Generator[bytes, None, None]:
    """What `to_utf8` gives, a few megabytes of whole lines at a time. The file's head tells the encoding."""
    encoding = _encoding(file.data[:HEAD_BYTES])
    # A head of plain ASCII may yet be followed by a code page, which each block then shows for itself.
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, errors, newline="")
        try:
            while block := text.read(_BLOCK):
                lines = [block, text.readline(_BLOCK)]
                quotes = sum(line.count('"') for line in lines)
                while quotes % 2 and len(lines) < _MOST_LINES_OF_A_CELL:
                    lines.append(text.readline(_HEAD))
                    quotes += lines[-1].count('"')
                yield to_utf8("".join(lines).encode(errors=errors))
        finally:
            text.detach()  # or it would close a stream that is read again


def with_line_feeds(utf8: bytes) -> bytes:
    return re.sub(rb"\r+\n?", b"\n", utf8).replace(b"\0", b"") if b"\r" in utf8 or b"\0" in utf8 else utf8


def _encoding(head: bytes) -> str:
    if wide := _wide_encoding(head[:_HEAD]):
        return wide
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)  # the head may end within a character
    except UnicodeDecodeError:
        return _code_page(head)
    return "utf-8"


def is_binary(utf8: bytes) -> bool:
    head = _PADDING.sub(b"\0", utf8[:_HEAD]).decode(errors="replace")
    return len(_CONTROL.findall(head)) > len(head) / 20


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return None
    head = _PADDING.sub(lambda padding: b" " * len(padding[0]), head)
    zeros = tuple(head[i::4].count(0) > len(head) / 8 for i in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _code_page(data: bytes) -> str:
    head = data[:_HEAD]
    for encoding, word in (
        ("gb18030", "加速度"),
        ("cp932", "加速度"),
        ("cp949", "가속도"),
        ("cp1251", "скорение"),
    ):
        if word.encode(encoding) in head:  # "acceleration"
            return encoding
    if b"\xe2\x88\x92" in data:  # a Unicode minus: this is UTF-8 with a damaged byte
        return "utf-8"
    return "cp1252"
