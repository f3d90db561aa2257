from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.accounts import audit
from gaitweb.accounts.access import IsAdmin, staff
from gaitweb.patients.access import get_patient
from gaitweb.studies import enrolments, schedule
from gaitweb.studies.access import clinic_studies, get_enrolment, get_study
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import LABEL_LENGTH, Enrolment, Study, one_line
from gaitweb.web.api import Conflict, ErrorSerializer


def day_field(**more: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=-schedule.MAX_DAY, max_value=schedule.MAX_DAY, **more)


class VisitSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=LABEL_LENGTH, validators=[one_line])
    first_day = day_field(help_text="In days from surgery; negative before it.")
    last_day = day_field(help_text="Inclusive.")


class StudySerializer(serializers.ModelSerializer):
    visits = serializers.ListField(
        child=VisitSerializer(),
        required=False,
        max_length=schedule.MAX_WINDOWS,
        help_text="Windows that do not overlap. By default: before, 6 weeks, 3 months, 6 months and 1 year.",
    )

    class Meta:
        model = Study
        fields = ["id", "name", "visits"]

    def validate_visits(self, visits: list[dict[str, Any]]) -> list[dict[str, Any]]:
        # In a PATCH, DRF lets even a nested record leave out its fields.
        if any(len(visit) < len(VisitSerializer().fields) for visit in visits):
            raise serializers.ValidationError("Each visit needs a name, a first_day and a last_day.")
        return schedule.checked(visits)


class EnrolmentSerializer(serializers.ModelSerializer):
    patient = serializers.UUIDField(source="patient_id")

    class Meta:
        model = Enrolment
        fields = ["id", "patient", "code", "group", "consented_on", "withdrawn_at"]
        read_only_fields = ["withdrawn_at"]
        extra_kwargs = {"consented_on": {"help_text": "Without it, they stay out of results and exports."}}
        validators: list[Any] = []


class EnrolmentChangeSerializer(serializers.ModelSerializer):
    class Meta:
        model = Enrolment
        fields = ["group", "consented_on"]


class StudyList(generics.ListCreateAPIView):
    """The clinic's studies, oldest first."""

    permission_classes = [IsAdmin]
    serializer_class = StudySerializer
    queryset = Study.objects.none()

    def get_queryset(self) -> QuerySet[Study]:
        return clinic_studies(self.request).order_by("created_at", "pk")

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.save(clinic=staff(self.request).clinic)


class StudyDetail(APIView):
    permission_classes = [IsAdmin]

    @extend_schema(responses=StudySerializer)
    def get(self, request: Request, study_id: UUID) -> Response:
        """One study, with its visits."""
        return Response(StudySerializer(get_study(request, study_id)).data)

    @extend_schema(request=StudySerializer, responses=StudySerializer)
    def patch(self, request: Request, study_id: UUID) -> Response:
        """Rename the study, or replace its visits."""
        serializer = StudySerializer(get_study(request, study_id), request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        with transaction.atomic():
            lock_study(study_id)
            serializer.save()
        return Response(serializer.data)


class EnrolmentList(generics.ListAPIView):
    """A study's enrolments, withdrawn ones included, oldest first. This is the key to the study codes."""

    permission_classes = [IsAdmin]
    serializer_class = EnrolmentSerializer
    queryset = Enrolment.objects.none()

    def get_queryset(self) -> QuerySet[Enrolment]:
        audit.touch(self.request, None)
        return get_study(self.request, self.kwargs["study_id"]).enrolments.order_by("enrolled_at", "pk")

    @extend_schema(
        responses={201: EnrolmentSerializer, 409: OpenApiResponse(ErrorSerializer, "Enrolled already.")}
    )
    def post(self, request: Request, study_id: UUID) -> Response:
        """Enrol a patient under a new random code."""
        study, serializer = get_study(request, study_id), EnrolmentSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        given = serializer.validated_data
        patient = get_patient(request, given["patient_id"])
        try:
            (enrolment,) = enrolments.enrol(study, [patient], given["group"], given.get("consented_on"))
        except enrolments.AlreadyEnrolled as error:
            raise Conflict(str(error)) from None
        audit.changed(request)
        return Response(EnrolmentSerializer(enrolment).data, status=201)


class EnrolmentDetail(APIView):
    permission_classes = [IsAdmin]

    @extend_schema(responses=EnrolmentSerializer)
    def get(self, request: Request, enrolment_id: UUID) -> Response:
        """One enrolment."""
        return Response(EnrolmentSerializer(get_enrolment(request, enrolment_id)).data)

    @extend_schema(
        request=EnrolmentChangeSerializer,
        responses={200: EnrolmentSerializer, 409: OpenApiResponse(ErrorSerializer, "Withdrawn.")},
    )
    def patch(self, request: Request, enrolment_id: UUID) -> Response:
        """Change the group or the date of consent. Removing consent destroys exports, like withdrawal."""
        enrolment = get_enrolment(request, enrolment_id)
        serializer = EnrolmentChangeSerializer(data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        if enrolment.withdrawn_at:
            raise Conflict("This participant has withdrawn. To take part again, they must be enrolled again.")
        for name, value in serializer.validated_data.items():
            setattr(enrolment, name, value)
        enrolments.save(enrolment)
        audit.changed(request)
        return Response(EnrolmentSerializer(enrolment).data)


class Withdrawal(APIView):
    permission_classes = [IsAdmin]

    @extend_schema(request=None, responses={201: EnrolmentSerializer})
    def post(self, request: Request, enrolment_id: UUID) -> Response:
        """Withdraw the participant, and destroy the exports that hold them. Repeating it changes nothing."""
        enrolment = get_enrolment(request, enrolment_id)
        enrolments.withdraw(enrolment)
        audit.changed(request)
        return Response(EnrolmentSerializer(enrolment).data, status=201)
