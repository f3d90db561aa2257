from typing import cast

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from gaitweb.patients.models import Patient
from gaitweb.recordings.models import Recording
from gaitweb.recovery.alerts import MOST_NOTE_CHARACTERS

SNOOZE_CHOICES = [(7, _("Snooze a week")), (28, _("Snooze 4 weeks"))]


class ResponseForm(forms.Form):
    note = forms.CharField(max_length=MOST_NOTE_CHARACTERS, required=False)
    snooze_days = forms.TypedChoiceField(choices=SNOOZE_CHOICES, coerce=int, empty_value=None, required=False)


class DatesForm(forms.Form):
    """The walks that the page showed, so that one which arrived since is not confirmed unseen."""

    walk = forms.ModelMultipleChoiceField(Recording.objects.none())

    def __init__(self, data: QueryDict, patient: Patient) -> None:
        super().__init__(data)
        cast(forms.ModelMultipleChoiceField, self.fields["walk"]).queryset = patient.recordings.all()
