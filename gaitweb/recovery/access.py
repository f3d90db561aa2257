from uuid import UUID

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from gaitweb.accounts import audit
from gaitweb.patients.access import clinic_patients
from gaitweb.recovery.models import Alert, TypedResult


def get_alert(request: HttpRequest, alert_id: UUID) -> Alert:
    alerts = Alert.objects.filter(patient__in=clinic_patients(request)).select_related("patient__clinic")
    alert = get_object_or_404(alerts, pk=alert_id)
    audit.touch(request, alert.patient_id)
    return alert


def get_result(request: HttpRequest, result_id: UUID) -> TypedResult:
    results = TypedResult.objects.filter(session__patient__in=clinic_patients(request))
    result = get_object_or_404(results.select_related("session__patient__clinic"), pk=result_id)
    audit.touch(request, result.session.patient_id)
    return result
