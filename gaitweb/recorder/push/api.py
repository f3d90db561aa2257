from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, cast

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import ObjectDoesNotExist
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.walk import InvalidWalk, WalkTooLarge
from gaitweb.accounts import audit
from gaitweb.patients import devices
from gaitweb.patients.access import IsDevice
from gaitweb.patients.authentication import UNKNOWN_TOKEN, BearerAuthentication
from gaitweb.patients.models import Device
from gaitweb.recorder.models import Push
from gaitweb.recorder.push import batches, messages, refusals, throttle
from gaitweb.recorder.push.protocol import ProtocolSerializer
from gaitweb.recordings.request_body import MAX_JSON_BYTES, json_body
from gaitweb.web.api import ErrorSerializer, TooLarge

_BATCHES_BEFORE_WARNING = 5  # a sensor can take a moment to start
_SHOWN = (
    "Something that the app should show its user. Without a Bearer header it is a plain sentence, "
    "and also takes the place of a 401 for an unknown token, and of a 400 for a wrong address or clock."
)


class AddressAuthentication(BaseAuthentication):
    """A device's token in the address, which is all that Sensor Logger is documented to let a user set."""

    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        if "token" not in request.query_params:
            return None
        if device := devices.find(request.query_params["token"].strip()):
            return AnonymousUser(), device
        raise exceptions.AuthenticationFailed(UNKNOWN_TOKEN)


class AddressScheme(OpenApiAuthenticationExtension):
    target_class = AddressAuthentication
    name = "token_in_address"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "apiKey", "in": "query", "name": "token", "description": "A device's token."}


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
    throttle_classes = [throttle.PushThrottle]

    @extend_schema(
        request=PushedMessageSerializer,
        parameters=[ProtocolSerializer],
        responses={
            200: OpenApiResponse(PushReceiptSerializer, "Stored, now or before; or a test message."),
            (refusals.SHOWN_STATUS, "application/json"): OpenApiResponse(ErrorSerializer, _SHOWN),
            (refusals.SHOWN_STATUS, "text/plain"): OpenApiResponse(str, _SHOWN),
        },
    )
    def post(self, request: Request) -> Response:
        """Receive one batch from the Sensor Logger app. Thirty seconds without one end the recording."""
        device = cast(Device, request.auth)
        protocol = ProtocolSerializer(data=request.query_params.dict())
        if not protocol.is_valid():
            raise refusals.DamagedAddress(protocol.errors)
        with _paid_body(request, device) as body:
            stored = _store(device, body, protocol.validated_data)
        if stored is None:
            return Response({"detail": "The address works. Start a recording."})
        push, is_new = stored
        if is_new and push.batch_count == 1:  # one entry for the recording, not ten a second
            audit.changed(request)
        if not push.has_acceleration and push.batch_count >= _BATCHES_BEFORE_WARNING:
            raise refusals.ShownToUser(refusals.NO_MOTION)
        return Response({"detail": "Stored."})

    def handle_exception(self, exc: Exception) -> Any:
        """The app has its token in the address. A program with a Bearer header gets the usual errors."""
        has_bearer = self.request.headers.get("Authorization", "").lower().startswith("bearer ")
        is_cut_short = isinstance(exc, exceptions.NotAuthenticated) and self.request.query_params
        if not has_bearer and (
            sentence := refusals.for_the_app(refusals.DamagedAddress() if is_cut_short else exc)
        ):
            return sentence
        return super().handle_exception(exc)


@contextmanager
def _paid_body(request: Request, device: Device) -> Iterator[bytes]:
    """The body, charged to the device. One that cannot be read may have cost as much as the largest."""
    with ExitStack() as turn:
        try:
            body = turn.enter_context(json_body(request))
        except (TooLarge, exceptions.ParseError):
            throttle.spend_bytes(device, MAX_JSON_BYTES)
            raise
        throttle.spend_bytes(device, len(body))
        yield body


def _store(device: Device, body: bytes, protocol: Mapping[str, str]) -> tuple[Push, bool] | None:
    """None for the app's test message."""
    try:
        decoded = messages.decode(body)
        return batches.store(device, *decoded, protocol) if decoded else None
    except WalkTooLarge as error:
        raise TooLarge(str(error)) from None
    except messages.ImpossibleTime as error:
        raise refusals.WrongClock(str(error)) from None
    except InvalidWalk as error:
        raise serializers.ValidationError(str(error)) from None
    except batches.PushTooLong:
        raise refusals.ShownToUser(refusals.TOO_LONG) from None
    except batches.TooManyPushes:
        raise refusals.ShownToUser(refusals.TOO_MANY) from None
    except ObjectDoesNotExist:  # the patient was erased meanwhile
        raise exceptions.AuthenticationFailed(UNKNOWN_TOKEN) from None
