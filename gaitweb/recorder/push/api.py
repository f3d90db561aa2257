from typing import Any, cast

from django.contrib.auth.models import AnonymousUser
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.walk import InvalidWalk
from gaitweb.accounts import audit
from gaitweb.patients import devices
from gaitweb.patients.access import IsDevice
from gaitweb.patients.authentication import BearerAuthentication
from gaitweb.patients.models import Device
from gaitweb.recorder.push import batches, messages
from gaitweb.recorder.push.protocol import ProtocolSerializer
from gaitweb.recordings.request_body import json_body
from gaitweb.web.api import ErrorSerializer

_BATCHES_BEFORE_WARNING = 5  # a sensor can take a moment to start


class AddressAuthentication(BaseAuthentication):
    """A device's token in the address, which is all that Sensor Logger is documented to let a user set."""

    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        if "token" not in request.query_params:
            return None
        if device := devices.find(request.query_params["token"].strip()):
            return AnonymousUser(), device
        raise exceptions.AuthenticationFailed("The token is unknown or was revoked.")


class AddressScheme(OpenApiAuthenticationExtension):
    target_class = AddressAuthentication
    name = "token_in_address"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "apiKey", "in": "query", "name": "token", "description": "A device's token."}


class ShownToUser(exceptions.APIException):
    status_code = 499  # the one status whose text the app shows


class PushedValuesSerializer(serializers.Serializer):
    x = serializers.FloatField(required=False, allow_null=True)
    y = serializers.FloatField(required=False, allow_null=True)
    z = serializers.FloatField(required=False, allow_null=True)


class PushedItemSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="The sensor. All but motion sensors are dropped.")
    time = serializers.IntegerField(required=False, help_text="Nanoseconds since 1970.")
    values = PushedValuesSerializer(required=False)


class PushedMessageSerializer(serializers.Serializer):
    """One batch, as the Sensor Logger app sends it."""

    sessionId = serializers.CharField(max_length=200, required=False, help_text="One for each recording.")
    messageId = serializers.IntegerField(min_value=0, required=False, help_text="Counts the batches.")
    payload = PushedItemSerializer(many=True)


class PushReceiptSerializer(serializers.Serializer):
    detail = serializers.CharField()


class PushBatch(APIView):
    authentication_classes = [BearerAuthentication, AddressAuthentication]
    permission_classes = [IsDevice]
    throttle_classes = []  # the app sends up to ten a second and never retries; `batches` has the limits

    @extend_schema(
        request=PushedMessageSerializer,
        parameters=[ProtocolSerializer],
        responses={
            200: OpenApiResponse(PushReceiptSerializer, "Stored, now or before; or a test message."),
            499: OpenApiResponse(ErrorSerializer, "Something that the app should show its user."),
        },
    )
    def post(self, request: Request) -> Response:
        """Receive one batch from the Sensor Logger app. Thirty seconds without one end the recording."""
        protocol = ProtocolSerializer(data=request.query_params.dict())
        protocol.is_valid(raise_exception=True)
        try:
            with json_body(request) as body:
                decoded = messages.decode(body)
            if decoded is None:
                return Response({"detail": "The address works. Start a recording."})
            push = batches.store(cast(Device, request.auth), *decoded, protocol.validated_data)
        except InvalidWalk as error:
            raise serializers.ValidationError(str(error)) from None
        except batches.PushTooLong:
            raise ShownToUser("This recording is too long. Stop it: the part sent so far is kept.") from None
        except batches.TooManyPushes:
            raise ShownToUser("This phone has sent too many recordings today. Try tomorrow.") from None
        if push.batch_count == 1:  # one entry for the recording, not ten a second
            audit.changed(request)
        if not push.has_acceleration and push.batch_count >= _BATCHES_BEFORE_WARNING:
            raise ShownToUser("No motion is arriving. Turn on Accelerometer, Gravity and Gyroscope.")
        return Response({"detail": "Stored."})
