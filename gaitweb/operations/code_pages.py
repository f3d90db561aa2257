"""A manifest's text. No file names its code page, and a wrong guess would garble patients' names."""

import re

from analysis.readers.containers.text import to_utf8

# The bytes that are the same letter in the Western, Central European and Turkish code pages of Windows.
_SHARED = bytes(
    byte
    for byte in range(0xC0, 0x100)
    if len({bytes([byte]).decode(page) for page in ("cp1252", "cp1250", "cp1254")}) == 1
)
# They count only within a Latin word: other scripts use the same bytes for whole words.
_LATIN = re.compile(rb"(?<=[A-Za-z])[%b]{1,2}|[%b]{1,2}(?=[A-Za-z])" % (_SHARED, _SHARED))
_EXAMPLES = {"cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic", "cp949": "Korean"}


class UnknownCodePage(Exception):
    pass


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a note if its code page was assumed. Unicode shows itself, whatever `encoding` says."""
    data = to_utf8(data, guess=False)
    try:
        return data.decode(), ""
    except UnicodeDecodeError:
        pass
    if encoding:
        return _decode_as(data, encoding), ""
    for number, line in enumerate(data.splitlines(), 1):
        if not _LATIN.sub(b"", line).isascii():
            raise UnknownCodePage(f"Line {number} is not in UTF-8, and {_doubt(line)}")
    text = data.decode("cp1252")
    letters = ", ".join(sorted(set(re.findall(r"[^\x00-\x7f]", text))))
    return text, f"The manifest is not in UTF-8. It was read as Western text (cp1252), with {letters}."


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise UnknownCodePage(f"There is no encoding called {encoding}. An example is cp1252.") from None
    except UnicodeError:
        raise UnknownCodePage(f"It is not in {encoding}. Save it as “CSV UTF-8”.") from None


def _doubt(line: bytes) -> str:
    cell = next(cell for cell in re.split(rb"[,;\t]", line) if not _LATIN.sub(b"", cell).isascii())[:40]
    readings = {page: cell.decode(page, "replace") for page in _EXAMPLES}
    listed = "; ".join(
        f"“{text}” in {page} ({_EXAMPLES[page]})"
        for page, text in readings.items()
        if text.isprintable() and "\ufffd" not in text
    )
    example = f": it has {listed}" if listed else ""
    return f"its code page does not show{example}. Save it as “CSV UTF-8”, or give --encoding."
