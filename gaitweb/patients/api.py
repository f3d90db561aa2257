from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients import devices, throttles
from gaitweb.patients.access import get_patient, list_patients
from gaitweb.patients.authentication import BearerAuthentication
from gaitweb.patients.models import Patient, Surgery
from gaitweb.web.addresses import absolute_url


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A user's or a paired device's token."}


class SurgerySerializer(serializers.ModelSerializer):
    class Meta:
        model = Surgery
        fields = ["id", "date", "kind", "procedure", "side"]


class PatientSerializer(serializers.ModelSerializer):
    surgeries = SurgerySerializer(many=True, read_only=True)

    class Meta:
        model = Patient
        fields = [
            "id", "name", "record_number", "birth_date", "sex", "height_m", "diagnosis", "affected_side",
            "surgeries", "archived_at",
        ]  # fmt: skip
        read_only_fields = ["archived_at"]


class PairingSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Works once.")
    url = serializers.CharField(help_text="Opens the recorder and pairs it.")
    expires_at = serializers.DateTimeField()


class DeviceSerializer(serializers.Serializer):
    code = serializers.CharField(write_only=True, max_length=40)
    token = serializers.CharField(read_only=True, help_text="Shown only this once.")


class PatientList(generics.ListCreateAPIView):
    """The clinic's patients, oldest record first."""

    serializer_class = PatientSerializer
    queryset = Patient.objects.none()

    def get_queryset(self) -> QuerySet[Patient]:
        return list_patients(self.request).prefetch_related("surgeries").order_by("created_at", "pk")

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        patient = serializer.save(clinic=staff(self.request).clinic)
        audit.touch(self.request, patient.pk)
        audit.changed(self.request)


class PatientDetail(APIView):
    @extend_schema(responses=PatientSerializer)
    def get(self, request: Request, patient_id: UUID) -> Response:
        """One patient, with their surgeries."""
        return Response(PatientSerializer(get_patient(request, patient_id)).data)


class PairingList(APIView):
    @extend_schema(request=None, responses={201: PairingSerializer})
    def post(self, request: Request, patient_id: UUID) -> Response:
        """Make a code that pairs one phone with this patient."""
        pairing = devices.start_pairing(get_patient(request, patient_id), staff(request))
        audit.changed(request)
        url = absolute_url(request, pairing.path)
        return Response(PairingSerializer({**vars(pairing), "url": url}).data, status=201)


class DeviceList(APIView):
    authentication_classes = []
    permission_classes = [AllowAny]
    throttle_classes = [throttles.GuessingThrottle]

    @extend_schema(request=DeviceSerializer, responses={201: DeviceSerializer})
    def post(self, request: Request) -> Response:
        """Exchange a pairing code for a device token."""
        serializer = DeviceSerializer(data=request.data)
        serializer.is_valid(raise_exception=True)
        paired = devices.pair(serializer.validated_data["code"])
        if paired is None:
            throttles.note_wrong_code(request)
            raise serializers.ValidationError("This code is wrong, used or too old. Ask for a new one.")
        device, token = paired
        devices.record(device, AuditEvent.Kind.CHANGE, "patients:api_devices", audit.address(request))
        return Response({"token": token}, status=201)
