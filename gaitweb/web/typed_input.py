"""Numbers and heights as people type them. Every form reads its numbers here."""

import re
import unicodedata
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

_NUMBER = re.compile(r"[-+]?(\d{1,9}([.,]\d{0,20})?|[.,]\d{1,20})", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_MINUTES = re.compile(r"(\d{1,2}):([0-5]\d([.,]\d{1,3})?)", re.ASCII)
_SPELLINGS = {
    "s": ("seconds", "secs", "sec", "s"),
    "m": ("metres", "meters", "m"),
    "°": ("degrees", "deg", "°"),
}

SHORTEST_M, TALLEST_M = 0.5, 2.5
_INCH_M = 0.0254
_AMOUNT = r"\d{1,4}(?:[.,]\d{1,12})?"
_METRES = r"(?:m|metres?|meters?)"
_CENTIMETRES = r"(?:cms?|centimetres?|centimeters?)"
_INCHES = r"""(?:"|''|ins?\.?|inch|inches)"""
_FEET_AND_INCHES = re.compile(rf"(\d) ?(?:'|ft\.?|foot|feet)[ ,-]*(?:({_AMOUNT}) ?{_INCHES}?)?", re.ASCII)
_METRES_AND_CENTIMETRES = re.compile(rf"(\d) ?{_METRES} ?(\d\d) ?{_CENTIMETRES}?", re.ASCII)
_UNITS_M = {_METRES: 1.0, _CENTIMETRES: 0.01, _INCHES: _INCH_M}
# Phones curl quotation marks as they are typed.
_STRAIGHTENED = str.maketrans(
    dict.fromkeys("\u2018\u2019\u2032\u00b4`", "'") | dict.fromkeys("\u201c\u201d\u2033", '"') | {"½": ".5"}
)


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


class WholeNumberField(NumberField):
    def to_python(self, value: Any) -> Any:
        amount = super().to_python(value)
        if amount is not None and not amount.is_integer():
            raise ValidationError(_("Type a whole number."))
        return None if amount is None else int(amount)


def between(least: float, most: float) -> dict[str, Any]:
    """A number field's limits, with one sentence for both."""
    sentence = format_lazy(gettext_lazy("Type a number from {:g} to {:g}."), least, most)
    sentences = dict.fromkeys(("min_value", "max_value"), sentence)
    return {"min_value": least, "max_value": most, "error_messages": sentences}


def height_m(text: str) -> float:
    """A person's height in centimetres, metres, or feet and inches. Raises ValidationError."""
    plain = " ".join(_plain(text.translate(_STRAIGHTENED)).split())
    metres = _bare_height_m(plain) if re.fullmatch(_AMOUNT, plain, re.ASCII) else _stated_height_m(plain)
    if not SHORTEST_M <= metres <= TALLEST_M:
        raise ValidationError(_("A height is between 50 and 250 cm. Check the number and its unit."))
    return round(metres, 10)


class HeightField(forms.CharField):
    """Cleans to metres, or to None if it is left empty. Shows a stored height in centimetres."""

    def __init__(self, **options: Any) -> None:
        options.setdefault("label", gettext_lazy("Height"))
        options.setdefault("help_text", gettext_lazy("Such as 175 cm, 1.75 m or 5 ft 9 in."))
        options.setdefault("widget", forms.TextInput({"autocomplete": "off", "autocapitalize": "off"}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return height_m(text) if text else None

    def prepare_value(self, value: Any) -> Any:
        return f"{value * 100:.10g} cm" if isinstance(value, float) else value


def _bare_height_m(plain: str) -> float:
    """Without a unit, only a number that is a person's height in one unit alone."""
    amount = _amount(plain)
    if 3 <= amount < 9:
        raise ValidationError(_("If that is feet and inches, type it like 5 ft 9 in."))
    if 50 <= amount < 99:
        question = _("Is that inches or centimetres? Type %(amount)s in or %(amount)s cm.")
        raise ValidationError(question % {"amount": plain})
    return amount if amount < 3 else amount / 100


def _stated_height_m(plain: str) -> float:
    if both := _FEET_AND_INCHES.fullmatch(plain):
        inches = _amount(both[2] or "0")
        if inches >= 12:
            raise ValidationError(_("A foot has only 12 inches. Type it like 5 ft 9 in, or 175 cm."))
        return (12 * int(both[1]) + inches) * _INCH_M
    if both := _METRES_AND_CENTIMETRES.fullmatch(plain):
        return int(both[1]) + int(both[2]) / 100
    for unit, unit_m in _UNITS_M.items():
        if one := re.fullmatch(rf"({_AMOUNT}) ?{unit}", plain, re.ASCII):
            return _amount(one[1]) * unit_m
    raise ValidationError(_("Type a height like 175 cm, 1.75 m or 5 ft 9 in."))


def _amount(digits: str) -> float:
    return float(digits.replace(",", "."))


def _plain(text: str) -> str:
    """Full-width digits and the true minus sign become ASCII."""
    return unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").strip().lower()


def _without(unit: str, text: str) -> str:
    spelling = next((one for one in _SPELLINGS.get(unit, (unit,)) if text.endswith(one)), "")
    return text.removesuffix(spelling).strip()
