from math import isclose

from django import forms
from django.db.models import Q
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import User
from gaitweb.patients.folding import is_same_name
from gaitweb.patients.models import Patient, Surgery
from gaitweb.patients.search import possibly_same
from gaitweb.web.forms import DateInput, name_the_empty_choice
from gaitweb.web.typed_input import HeightField

_MOST_NAMESAKES = 10
_IDENTIFYING = {"name", "birth_date", "record_number"}


class _ClinicianField(forms.ModelChoiceField):
    def label_from_instance(self, user: User) -> str:
        return user.label


class PatientForm(forms.ModelForm):
    height_m = HeightField(
        required=False,
        help_text=_("Such as 175 cm or 5 ft 9 in. It improves speed from a phone or a sensor on the back."),
    )
    clinician = _ClinicianField(
        User.objects.none(),
        label=_("Responsible clinician"),
        required=False,
        empty_label=_("Nobody"),
        error_messages={"invalid_choice": _("That person no longer works here. Choose another.")},
    )

    class Meta:
        model = Patient
        fields = [
            "name", "birth_date", "record_number", "sex", "height_m", "diagnosis", "affected_side",
            "clinician",
        ]  # fmt: skip
        widgets = {"birth_date": DateInput(), "name": forms.TextInput({"autocomplete": "off"})}

    def __init__(self, data: QueryDict | None, instance: Patient) -> None:
        super().__init__(data, instance=instance)
        name_the_empty_choice(self, _("Not stated"), "sex", "affected_side")
        self.knows_what_was_shown = not instance._state.adding and (data is None or "initial-name" in data)
        for field in self.fields.values():
            field.show_hidden_initial = self.knows_what_was_shown
        # A disabled clinician stays on offer for their own patients, or any edit would drop them.
        staff = instance.clinic.users.filter(Q(is_active=True) | Q(pk=instance.clinician_id))
        self.fields["clinician"].queryset = staff.order_by("username")  # type: ignore[attr-defined]

    def clean(self) -> None:
        """What the user left alone stays as it is stored, which a colleague may have changed meanwhile."""
        super().clean()
        for name in self.fields:
            if self.knows_what_was_shown and name not in self.changed_data:
                self.cleaned_data[name] = getattr(self.instance, name)

    def clean_height_m(self) -> float | None:
        """Rounding on the way through the box is no new height, which would analyse every walk again."""
        typed, stored = self.cleaned_data["height_m"], self.instance.height_m
        return stored if typed and stored and isclose(typed, stored) else typed

    def namesakes_to_warn_of(self) -> list[Patient]:
        """For a valid form: whom this may be a second record of, unless the user has seen them all."""
        if not _IDENTIFYING.intersection(self.changed_data):
            return []
        found = possibly_same(self.instance.clinic.patients.all(), self.instance)[:_MOST_NAMESAKES]
        seen = self.data.get("not_the_same_as", "").split()
        return [] if all(str(other.pk) in seen for other in found) else found


class SurgeryForm(forms.ModelForm):
    class Meta:
        model = Surgery
        fields = ["date", "kind", "procedure", "side"]
        widgets = {"date": DateInput()}

    def __init__(self, data: QueryDict | None, instance: Surgery) -> None:
        super().__init__(data, instance=instance)
        name_the_empty_choice(self, _("Not stated"), "kind", "side")


class ErasureForm(forms.Form):
    name = forms.CharField(
        label=_("Type the patient's name to confirm"), widget=forms.TextInput({"autocomplete": "off"})
    )

    def __init__(self, data: QueryDict | None, patient: Patient) -> None:
        super().__init__(data)
        self.patient = patient

    def clean_name(self) -> None:
        if not is_same_name(self.cleaned_data["name"], self.patient.name):
            raise forms.ValidationError(_("That is not this patient's name."))
