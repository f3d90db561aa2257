"""The day of a visit, and on the day of a surgery which side of it."""

import datetime

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from gaitweb.patients.models import Patient
from gaitweb.recovery.typed_limits import check_day
from gaitweb.web.forms import DateInput


class DayForm(forms.Form):
    date = forms.DateField(
        label=_("Date"), widget=DateInput(), error_messages={"required": _("Choose the day of the visit.")}
    )
    surgery = forms.ChoiceField(
        label=_("This is the day of surgery. When were the results measured?"),
        choices=[("before", _("Before the surgery")), ("after", _("After the surgery"))],
        widget=forms.RadioSelect,
        required=False,
    )

    def __init__(
        self, data: QueryDict | None, patient: Patient, has_results: bool, day: datetime.date | str
    ) -> None:
        super().__init__(data, initial={"date": day})
        self.patient, self.has_results = patient, has_results
        self.surgery_days = [surgery.date.isoformat() for surgery in patient.surgeries.all()]
        self.fields["date"].widget.attrs["max"] = patient.clinic.today().isoformat()

    @property
    def is_surgery_day(self) -> bool:
        day = getattr(self, "cleaned_data", {}).get("date") or self["date"].value()
        return str(day) in self.surgery_days

    @property
    def after_surgery(self) -> bool:
        return self.is_surgery_day and self.cleaned_data["surgery"] == "after"

    @property
    def day(self) -> datetime.date:
        return self.cleaned_data["date"]

    def clean(self) -> None:
        if "date" not in self.cleaned_data:
            return
        # A visit that the first release filed under an impossible date still takes notes and scores.
        stays = str(self.day) == str(self.initial["date"]) and not self.has_results
        try:
            if not stays:
                check_day(self.patient, self.day)
        except ValidationError as error:
            self.add_error("date", error)
        if self.has_results and self.is_surgery_day and not self.cleaned_data.get("surgery"):
            self.add_error("surgery", _("Choose before or after: it decides what counts as the baseline."))
