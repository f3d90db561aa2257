"""Counting a message's items without decoding it, which takes many times the memory of its text."""

import numpy as np

_PART_BYTES = 2**20
_ITEM_DEPTH = 2  # inside the message, and inside its payload
_NO_STRUCTURE = bytes(set(range(256)) - set(b'{}[],"'))


def has_more_items(body: bytes, limit: int) -> bool:
    """Whether the lists and objects directly inside a JSON document hold more than `limit` items."""
    if body.count(b",") < limit:
        return False
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    quotes = depth = commas = 0
    for start in range(0, len(unescaped), _PART_BYTES):
        part = unescaped[start : start + _PART_BYTES].translate(None, _NO_STRUCTURE)
        marks = np.frombuffer(part, np.uint8)
        is_in_text = (quotes + np.cumsum(marks == ord('"'))) % 2 == 1
        marks = marks[~is_in_text]
        steps = np.isin(marks, list(b"{[")).astype(int) - np.isin(marks, list(b"}]"))
        commas += int(np.count_nonzero((marks == ord(",")) & (depth + np.cumsum(steps) == _ITEM_DEPTH)))
        if commas >= limit:
            return True
        quotes += part.count(b'"')
        depth += int(steps.sum())
    return False
