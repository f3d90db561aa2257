"""The boxes for a visit's scores, and for the range of a scale."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from gaitweb.patients.models import Patient
from gaitweb.recovery import scores
from gaitweb.recovery.models import Scale
from gaitweb.recovery.visits import ScoreEdit
from gaitweb.web.typed_input import NumberField

_LARGEST = 1_000_000


def _number(label: Any, least: float = -_LARGEST) -> NumberField:
    """The keypad has a minus only if `least` asks for one. The scale's own range is checked later."""
    keypad = {"inputmode": "decimal" if least >= 0 else "text", "autocomplete": "off"}
    return NumberField(
        label=label, required=False, min_value=-_LARGEST, max_value=_LARGEST, widget=forms.TextInput(keypad)
    )


class RangeForm(forms.Form):
    least = _number(_("Lowest score"))
    most = _number(_("Highest score"))
    better = forms.ChoiceField(
        label=_("Which end is better?"), choices=Scale.Better, widget=forms.RadioSelect, required=False
    )

    def range_of(self, name: str) -> Scale | None:
        """While cleaning: the range as typed, or None with the errors added."""
        wanted = {
            "least": _("Type this scale's lowest score."),
            "most": _("Type this scale's highest score."),
            "better": _("Choose which end is better."),
        }
        for key, words in wanted.items():
            if key not in self.errors and self.cleaned_data[key] in (None, ""):
                self.add_error(key, words)
        if wanted.keys() & self.errors.keys():
            return None
        scale = Scale(name=name, **{key: self.cleaned_data[key] for key in wanted})
        if scale.least >= scale.most:
            self.add_error("most", _("The highest score must be above the lowest."))
            return None
        return scale


class ScaleForm(RangeForm):
    """One of the clinic's scales. Once it is valid, `mended` holds its range if that was changed."""

    def __init__(self, data: QueryDict | None, name: str, scale: Scale | None) -> None:
        prefix = hashlib.sha256(name.lower().encode()).hexdigest()[:12]
        # A scale that was first used after the page was opened is not in the data.
        own_data = data if data and f"{prefix}-least" in data else None
        initial = {"least": scale.least, "most": scale.most, "better": scale.better} if scale else {}
        super().__init__(own_data, prefix=prefix, initial=initial)
        self.name = name
        self.mended: Scale | None = None

    def clean(self) -> None:
        if self.has_changed():
            self.mended = self.range_of(self.name)


@dataclass(frozen=True)
class ShownScore:
    box: forms.BoundField
    is_outside: bool  # as it is stored


class ScoresForm(RangeForm):
    """A box for each of the patient's scales, and one for another. Once it is valid, see `edits`."""

    scale = forms.CharField(
        label=_("Scale"),
        max_length=60,
        required=False,
        widget=forms.TextInput({"list": "scales", "autocomplete": "off"}),
    )
    score = _number(_("Score"))

    def __init__(self, data: QueryDict | None, patient: Patient, seen: Mapping[str, float | None]) -> None:
        super().__init__(data)
        self.patient, self.seen, self.ranges = patient, seen, scores.ranges(patient.clinic)
        self.names = {f"score_{index}": scale for index, scale in enumerate(seen)}
        self.edits: dict[str, ScoreEdit] = {}
        for name, scale in self.names.items():
            known = self.ranges.get(scale)
            self.fields[name] = _number(scale, known.least) if known else _number(scale)
            self.fields[name].help_text = (
                f"{known.range_label}. {known.get_better_display()}." if known else _("It has no range yet.")
            )
            self.initial[name] = seen[scale]

    @property
    def shown(self) -> list[ShownScore]:
        return [ShownScore(self[name], self._is_outside(scale)) for name, scale in self.names.items()]

    @property
    def has_stored(self) -> bool:
        return any(value is not None for value in self.seen.values())

    @property
    def other_scales(self) -> list[str]:
        own = {scale.lower() for scale in self.seen}
        names = scores.clinic_scales(self.patient.clinic_id)
        return [name for name in names if name.lower() not in own]

    @property
    def ranged_scales(self) -> list[str]:
        return [name.lower() for name in self.ranges]

    @property
    def has_another(self) -> bool:
        return any(self[name].value() for name in ("scale", "score", "least", "most"))

    def clean(self) -> None:
        for name, scale in self.names.items():
            if name in self.cleaned_data and self._was_edited(name, self.seen[scale]):
                self._add(name, scale, ScoreEdit(self.seen[scale], self.cleaned_data[name]))
        if "scale" not in self.errors and "score" not in self.errors:
            self._clean_another(" ".join(self.cleaned_data["scale"].split()), self.cleaned_data["score"])

    def _was_edited(self, name: str, seen: float | None) -> bool:
        """A box shows ten digits of a stored score."""
        shown = self.fields[name].prepare_value
        return shown(self.cleaned_data[name]) != shown(seen)

    def _clean_another(self, name: str, value: float | None) -> None:
        if not name:
            if value is not None:
                self.add_error("scale", _("Name the scale of this score."))
            return
        scale = scores.spelling(self.patient, name)
        if value is None:
            self.add_error("score", _("Type the score, or empty the scale's name."))
        elif scale in self.edits:
            self.add_error("scale", _("This scale already has a score above."))
        else:
            new_range = None if scale in self.ranges else self.range_of(scale)
            self._add("score", scale, ScoreEdit(None, value, new_range))

    def _add(self, name: str, scale: str, edit: ScoreEdit) -> None:
        self.edits[scale] = edit
        if edit.typed is not None:
            try:
                scores.check(edit.typed, edit.new_range or self.ranges.get(scale))
            except ValidationError as error:
                self.add_error(name, error)

    def _is_outside(self, scale: str) -> bool:
        value = self.seen[scale]
        return value is not None and scale in self.ranges and not self.ranges[scale].holds(value)
