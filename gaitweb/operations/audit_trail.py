"""Reading the audit trail. Names are looked up here, so an erased patient's is gone."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import AuditEvent
from gaitweb.operations import audit_wording
from gaitweb.patients.models import Patient
from gaitweb.patients.validators import plausible_date
from gaitweb.web.forms import DateInput

_APPLIES_WHEN_LEFT = {"data-applies-when-left": True}


class FilterForm(forms.Form):
    patient = forms.UUIDField(required=False, widget=forms.HiddenInput)
    actor = forms.CharField(
        label=_("Who"), required=False, max_length=200, widget=forms.TextInput(_APPLIES_WHEN_LEFT)
    )
    kind = forms.ChoiceField(
        label=_("What"), required=False, choices=[("", _("All")), *AuditEvent.Kind.choices]
    )
    day = forms.DateField(
        label=_("Day"), required=False, widget=DateInput(_APPLIES_WHEN_LEFT), validators=[plausible_date]
    )


@dataclass(frozen=True)
class Row:
    event: AuditEvent
    patient: Patient | None

    @property
    def action(self) -> str:
        return audit_wording.subject(self.event)


def select(clinic_id: UUID, form: FilterForm) -> QuerySet[AuditEvent]:
    events = AuditEvent.objects.filter(clinic_id=clinic_id).order_by("-at", "-pk")
    if not form.is_valid():
        return events.none()
    lookups = {"patient": "patient_id", "actor": "actor__iexact", "kind": "kind"}
    wanted = form.cleaned_data
    events = events.filter(**{lookup: wanted[name] for name, lookup in lookups.items() if wanted[name]})
    if wanted["day"]:
        start = timezone.make_aware(datetime.combine(wanted["day"], time()))
        events = events.filter(at__gte=start, at__lt=start + timedelta(days=1))
    return events


def rows(events: Iterable[AuditEvent], patients: QuerySet[Patient]) -> list[Row]:
    events = list(events)
    by_id = patients.in_bulk({event.patient_id for event in events} - {None})
    return [Row(event, by_id.get(event.patient_id)) for event in events]
