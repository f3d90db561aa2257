from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.patients.access import get_patient
from gaitweb.patients.api import SurgerySerializer
from gaitweb.patients.dates import days_since_surgery
from gaitweb.patients.models import Session, Surgery
from gaitweb.recovery import surgeries, typed_results
from gaitweb.recovery.models import SessionMetrics, TypedResult


class SummarySerializer(serializers.ModelSerializer):
    placements = serializers.SerializerMethodField()
    speed_source = serializers.SerializerMethodField()
    metrics = serializers.DictField(child=serializers.FloatField(), help_text="Means over the walks.")
    recordings = serializers.SerializerMethodField()
    typed = serializers.BooleanField(source="is_typed", help_text="Measured by hand, with no sensors.")

    class Meta:
        model = SessionMetrics
        fields = [
            "test",
            "pace",
            "aid",
            "placements",
            "speed_source",
            "after_surgery",
            "metrics",
            "recordings",
            "typed",
        ]

    def get_placements(self, summary: SessionMetrics) -> list[str]:
        return [] if summary.is_typed else summary.placements.split(",")

    def get_speed_source(self, summary: SessionMetrics) -> str | None:
        return summary.speed_source or None

    def get_recordings(self, summary: SessionMetrics) -> list[str]:
        return [] if summary.is_typed else sorted(summary.walks)


class SessionSerializer(serializers.ModelSerializer):
    days_since_surgery = serializers.SerializerMethodField(
        help_text="From the latest surgery on or before the session; negative before the first."
    )
    summaries = SummarySerializer(many=True)
    scores = serializers.SerializerMethodField(help_text="By the name of the scale.")

    class Meta:
        model = Session
        fields = ["id", "date", "days_since_surgery", "summaries", "scores"]

    def get_scores(self, session: Session) -> dict[str, float]:
        return {score.scale: score.value for score in session.scores.all()}

    def get_days_since_surgery(self, session: Session) -> int | None:
        return days_since_surgery(session.date, [surgery.date for surgery in session.patient.surgeries.all()])


class SessionList(generics.ListAPIView):
    """A patient's sessions, oldest first, with one summary per protocol."""

    serializer_class = SessionSerializer
    queryset = Session.objects.none()

    def get_queryset(self) -> QuerySet[Session]:
        patient = get_patient(self.request, self.kwargs["patient_id"])
        return patient.sessions.prefetch_related("summaries", "scores", "patient__surgeries")


class SurgeryList(APIView):
    @extend_schema(request=SurgerySerializer, responses={201: SurgerySerializer})
    def post(self, request: Request, patient_id: UUID) -> Response:
        """Add a surgery, done or planned."""
        patient = get_patient(request, patient_id)
        serializer = SurgerySerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        surgery = Surgery(patient=patient, **serializer.validated_data)
        surgeries.save(surgery)
        audit.changed(request)
        return Response(SurgerySerializer(surgery).data, status=201)


class JsonNumberField(serializers.FloatField):
    """DRF would read `true` as 1."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool | str):
            self.fail("invalid")
        return super().to_internal_value(data)


class TypedResultSerializer(serializers.ModelSerializer):
    date = serializers.DateField(source="session.date")
    value = JsonNumberField()
    timed_distance_m = JsonNumberField(required=False, allow_null=True)

    class Meta:
        model = TypedResult
        fields = [
            "id",
            "date",
            "test",
            "measure",
            "value",
            "timed_distance_m",
            "pace",
            "aid",
            "after_surgery",
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """A misspelt `aid` or `pace` would otherwise put the result on the wrong line."""
        if self.initial_data.keys() - self.fields.keys():
            known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
            raise serializers.ValidationError(f"A result has only these keys: {known}.")
        return attrs


class TypedResultList(APIView):
    @extend_schema(request=TypedResultSerializer, responses={201: TypedResultSerializer})
    def post(self, request: Request, patient_id: UUID) -> Response:
        """Add one trial that was measured by hand. It shows in that day's summaries."""
        patient = get_patient(request, patient_id)
        serializer = TypedResultSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        day = serializer.validated_data.pop("session")["date"]
        result = TypedResult(**serializer.validated_data)
        try:
            typed_results.add(patient, day, [result], staff(request))
        except ValidationError as error:
            raise serializers.ValidationError(error.messages) from error
        audit.changed(request)
        return Response(TypedResultSerializer(result).data, status=201)
