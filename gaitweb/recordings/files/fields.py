"""What may be said about a walk beside its files. The API, the drop zone and a manifest share these names."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.core.validators import ProhibitNullCharactersValidator
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis import InvalidWalk
from analysis.readers.options import CHOICES, RANGES, split_list
from gaitweb.patients.validators import not_in_future, plausible_date

# 01/02/2026 is left out: it is January in one clinic and February in the next.
DATE_FORMATS = ["iso-8601", "%Y/%m/%d", "%d.%m.%Y"]
BAD_DATE = _("Write the date with the year first, as in 2026-03-01.")


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        return super().to_internal_value(str(data).replace(",", "."))


class WordField(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(str(data).lower())


class MomentField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        """Without an offset it stays so, for the clinic's time zone to be put in."""
        return value


class AnyTextField(serializers.CharField):
    """For text that is not stored as it is, and so may hold a NUL."""

    def __init__(self, **more: Any) -> None:
        super().__init__(**more)
        self.validators = [
            check for check in self.validators if not isinstance(check, ProhibitNullCharactersValidator)
        ]


def date_field(*checks: Any, **more: Any) -> serializers.DateField:
    return serializers.DateField(
        required=False,
        input_formats=DATE_FORMATS,
        validators=[plausible_date, *checks],
        error_messages={"invalid": BAD_DATE},
        **more,
    )


def word_field(choices: Any, **more: Any) -> WordField:
    listed = _("“{input}” is not one of %(choices)s.") % {"choices": ", ".join(choices)}
    return WordField(choices, required=False, error_messages={"invalid_choice": listed}, **more)


def number_field(name: str, **more: Any) -> NumberField:
    return NumberField(required=False, min_value=RANGES[name][0], max_value=RANGES[name][1], **more)


class WalkFields(serializers.Serializer):
    placement = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="One for all files, one for each file, or one for each sensor in them, in their order.",
    )
    ignore_names = serializers.BooleanField(
        required=False, help_text="Keep placements that contradict the sensors' names."
    )
    date = date_field(not_in_future, help_text="The day of the walk, in the clinic's time zone.")
    started_at = MomentField(
        required=False, help_text="In place of `date`. Without an offset, the clinic's time."
    )
    upload_id = AnyTextField(required=False, max_length=100, help_text="Any text, once for each walk.")
    test = word_field(CHOICES["test"])
    pace = word_field(CHOICES["pace"])
    aid = word_field(CHOICES["aid"])
    distance_m = number_field("distance_m")
    timed_distance_m = number_field("timed_distance_m")
    height_m = number_field("height_m")
    forward_axis = word_field(CHOICES["forward_axis"])
    rate_hz = number_field("rate_hz", help_text="Used only where a file has no clock.")
    time_unit = word_field(CHOICES["time_unit"])
    acc_unit = word_field(CHOICES["acc_unit"])
    gyr_unit = word_field(CHOICES["gyr_unit"])
    angle_unit = word_field(CHOICES["angle_unit"])
    layout = serializers.CharField(
        required=False, max_length=200, help_text="What a line without a header holds: `euler,gyro,acc`."
    )
    select = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Which of several people, recordings or sensors to read.",
    )

    def validate_placement(self, texts: list[str]) -> tuple[str, ...]:
        return split_list(texts)

    def validate_select(self, names: list[str]) -> tuple[str, ...]:
        return tuple(names)


def checked(kind: type[serializers.Serializer], values: Mapping[str, list[str]]) -> dict[str, Any]:
    """The fields that are not blank, as Python values. Raises InvalidWalk, naming each wrong one."""
    filled = {name: [text.strip() for text in texts if text.strip()] for name, texts in values.items()}
    serializer = kind(
        data={
            name: texts if name in ("placement", "select") else texts[-1]
            for name, texts in filled.items()
            if texts
        }
    )
    if not serializer.is_valid():
        raise InvalidWalk(" ".join(f"{name}: {_text(faults)}" for name, faults in serializer.errors.items()))
    return dict(serializer.validated_data)


def _text(faults: Any) -> str:
    return _text(next(iter(faults.values()))) if isinstance(faults, dict) else str(faults[0])[:300]
