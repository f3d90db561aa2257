"""A patient's status and alerts, as the pages show them."""

from datetime import date, timedelta
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.patients.access import get_patient
from gaitweb.recovery import alerts, wording, worklist
from gaitweb.recovery.access import get_alert
from gaitweb.recovery.facts import Facts
from gaitweb.recovery.models import Alert, AlertResponse


class AlertResponseSerializer(serializers.ModelSerializer):
    class Meta:
        model = AlertResponse
        fields = ["by", "at", "snoozed_until", "note"]


class AlertSerializer(serializers.ModelSerializer):
    reason = serializers.SerializerMethodField(help_text="The patient's sentence when it was raised.")
    state = serializers.SerializerMethodField(help_text="`open`, `snoozed`, `acknowledged` or `closed`.")
    responses = AlertResponseSerializer(many=True, read_only=True)

    class Meta:
        model = Alert
        fields = [
            "id", "raised_on", "reason", "state", "acknowledged_at", "snoozed_until", "closed_at",
            "responses",
        ]  # fmt: skip

    def get_reason(self, alert: Alert) -> str:
        return wording.sentence(Facts.from_json(alert.evidence))

    def get_state(self, alert: Alert) -> str:
        return alert.state(alert.patient.clinic.today())


class CourseSerializer(serializers.Serializer):
    status = serializers.CharField(help_text=f"The worklist's: `{'`, `'.join(worklist.STATUSES)}`.")
    sentence = serializers.CharField()
    alerts = AlertSerializer(many=True, help_text="Newest first.")


class AcknowledgementSerializer(serializers.Serializer):
    note = serializers.CharField(max_length=alerts.MOST_NOTE_CHARACTERS, allow_blank=True, default="")


class SnoozeSerializer(AcknowledgementSerializer):
    days = serializers.IntegerField(min_value=1, max_value=alerts.MOST_SNOOZE_DAYS)


class CourseDetail(APIView):
    @extend_schema(responses=CourseSerializer)
    def get(self, request: Request, patient_id: UUID) -> Response:
        """How the patient is doing, and their alerts."""
        patient = get_patient(request, patient_id)
        story, own = worklist.row_of(patient), patient.alerts.prefetch_related("responses")
        return Response(
            CourseSerializer({"status": story.code, "sentence": story.sentence, "alerts": own}).data
        )


_ANSWERS = {201: AlertSerializer, 200: AlertSerializer}


class Acknowledgement(APIView):
    @extend_schema(request=AcknowledgementSerializer, responses=_ANSWERS)
    def post(self, request: Request, alert_id: UUID) -> Response:
        """Take an alert off the list until there is a further loss. A repeat answers 200."""
        alert, body = get_alert(request, alert_id), AcknowledgementSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        return _respond(request, alert, body.validated_data["note"], None)


class Snooze(APIView):
    @extend_schema(request=SnoozeSerializer, responses=_ANSWERS)
    def post(self, request: Request, alert_id: UUID) -> Response:
        """Take an alert off the list for some days, or until a further loss. A repeat answers 200."""
        alert, body = get_alert(request, alert_id), SnoozeSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        until = alert.patient.clinic.today() + timedelta(days=body.validated_data["days"])
        return _respond(request, alert, body.validated_data["note"], until)


def _respond(request: Request, alert: Alert, note: str, snoozed_until: date | None) -> Response:
    is_new = alerts.respond(alert, staff(request), note, snoozed_until)
    if is_new:
        audit.changed(request)
    return Response(AlertSerializer(alert).data, status=201 if is_new else 200)
