"""What a message may quote from a file."""

import re
from collections.abc import Sequence

_MAX_NAMES = 12
_MAX_DIGITS = 3  # a name with more is a value or an id
_QUOTATION = re.compile(r"“[^“]{0,200}”")


def is_legible(text: str) -> bool:
    return text.isprintable() and "\ufffd" not in text


def legible(message: str) -> str:
    """The message without any binary data that it quotes."""
    message = re.sub(r"[\t\u00a0\u202f\u3000]", " ", message)
    message = _QUOTATION.sub(lambda quoted: quoted[0] if is_legible(quoted[0]) else "binary data", message)
    return "".join(character if is_legible(character) else "?" for character in message)


def column_names(headers: Sequence[str]) -> str:
    """A list of those that can only be names. A line that was taken for a header may hold anything."""
    if any("serial" in header.lower() for header in headers) or not all(map(is_legible, headers)):
        return ""
    names = [
        header
        for header in headers
        if 0 < len(header) <= 60
        and sum(map(str.isdigit, header)) <= _MAX_DIGITS
        and re.search(r"[^\W\d]", header)
    ]
    return ", ".join(names[:_MAX_NAMES])
