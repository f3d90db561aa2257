from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.patients.api import SurgerySerializer
from gaitweb.patients.dates import days_since_surgery
from gaitweb.patients.models import Session, Surgery
from gaitweb.recovery import surgeries
from gaitweb.recovery.models import SessionMetrics


class SummarySerializer(serializers.ModelSerializer):
    placements = serializers.SerializerMethodField()
    speed_source = serializers.SerializerMethodField()
    metrics = serializers.DictField(child=serializers.FloatField(), help_text="Means over the walks.")
    recordings = serializers.SerializerMethodField()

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
        ]

    def get_placements(self, summary: SessionMetrics) -> list[str]:
        return summary.placements.split(",")

    def get_speed_source(self, summary: SessionMetrics) -> str | None:
        return summary.speed_source or None

    def get_recordings(self, summary: SessionMetrics) -> list[str]:
        return sorted(summary.walks)


class SessionSerializer(serializers.ModelSerializer):
    days_since_surgery = serializers.SerializerMethodField(
        help_text="From the latest surgery on or before the session; negative before the first."
    )
    summaries = SummarySerializer(many=True)

    class Meta:
        model = Session
        fields = ["id", "date", "days_since_surgery", "summaries"]

    def get_days_since_surgery(self, session: Session) -> int | None:
        return days_since_surgery(session.date, [surgery.date for surgery in session.patient.surgeries.all()])


class SessionList(generics.ListAPIView):
    """A patient's sessions, oldest first, with one summary per protocol."""

    serializer_class = SessionSerializer
    queryset = Session.objects.none()

    def get_queryset(self) -> QuerySet[Session]:
        patient = get_patient(self.request, self.kwargs["patient_id"])
        return patient.sessions.prefetch_related("summaries", "patient__surgeries")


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
