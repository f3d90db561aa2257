"""Numbers as people type them. Every form reads its numbers here."""

import re
import unicodedata
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d{0,20})?|[.,]\d{1,20})", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_MINUTES = re.compile(r"(\d{1,2}):([0-5]\d([.,]\d{1,3})?)", re.ASCII)
_SPELLINGS = {
    "s": ("seconds", "secs", "sec", "s"),
    "m": ("metres", "meters", "m"),
    "°": ("degrees", "deg", "°"),
}


def number(text: str, unit: str = "") -> float:
    """With a decimal point or comma, and with or without its unit. Raises ValidationError."""
    plain = _without(unit, _plain(text))
    if unit == "s" and (time := _MINUTES.fullmatch(plain)):
        return 60 * int(time[1]) + number(time[2])
    if not _NUMBER.fullmatch(plain):
        raise ValidationError(_("Type a number, such as 12.5 or 12,5."))
    if _THOUSANDS_OR_DECIMALS.fullmatch(plain):
        readings = {"whole": plain.replace(",", ""), "part": plain.replace(",", ".")}
        raise ValidationError(_("That can be read two ways. Type %(whole)s or %(part)s.") % readings)
    return float(plain.replace(",", "."))


class NumberField(forms.FloatField):
    """A text box, because a browser's number box drops a decimal comma without a word: 12,5 becomes 125."""

    def __init__(self, *, unit: str = "", **options: Any) -> None:
        self.unit = unit
        # A phone's decimal keypad may have no minus.
        keypad = "decimal" if (options.get("min_value") or 0) >= 0 else "text"
        options.setdefault("widget", forms.TextInput({"inputmode": keypad, "autocomplete": "off"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return number(text, self.unit) if text else None

    def prepare_value(self, value: Any) -> Any:
        return f"{value:.10g}" if isinstance(value, float) else value


def _plain(text: str) -> str:
    """Full-width digits and the true minus sign become ASCII."""
    return unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").strip().lower()


def _without(unit: str, text: str) -> str:
    spelling = next((one for one in _SPELLINGS.get(unit, (unit,)) if text.endswith(one)), "")
    return text.removesuffix(spelling).strip()
