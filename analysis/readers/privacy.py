"""Telling the user what personal data an export held. Only motion is read, so nothing needs removing."""

import re
from collections.abc import Iterable

_KINDS = {
    "location": r"location(?! code)|latitude|longitude|gps|\b(lat|lon|lng)\b|经度",
    "audio": r"microphone|audio|\.(m4a|mp3|caf|wav|aac|3gp)$",
    "pictures": r"camera|\.(mp4|mov|jpe?g|png|heic)$",
    "network addresses": r"\bip(\b|_)|ipaddress|wi-?fi|bluetooth|network|\bmac\b",
    "device ids": r"device.?(id|name|tag)|serial.?(number|code)"
    r"|identifierforvendor|metawear|shimmer_|\bmt_\w{8}|设备",
    "the wearer's details": r"date of birth",
}


def dropped_note(names: Iterable[str]) -> tuple[str, ...]:
    """A note on the kinds of personal data that these names of files, columns and keys point to."""
    text = "\n".join(dict.fromkeys(names))
    found = [
        kind for kind, pattern in _KINDS.items() if re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    ]
    return (f"Only motion data was kept. Dropped: {', '.join(found)}.",) if found else ()
