from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from gaitweb.accounts import tokens
from gaitweb.patients import devices
from gaitweb.patients.models import Device

UNKNOWN_TOKEN = "The token is unknown or was revoked."


class BearerAuthentication(BaseAuthentication):
    """A user's token sets `request.user`. A device's leaves it anonymous and sets `request.auth`."""

    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = token.strip()
        if token.startswith(devices.TOKEN_PREFIX):
            if device := devices.find(token):
                return AnonymousUser(), device
        elif api_token := tokens.find(token):
            return api_token.user, api_token
        raise AuthenticationFailed(UNKNOWN_TOKEN)

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def calling_device(request: HttpRequest) -> Device | None:
    """For middleware. DRF leaves `auth` on Django's own request, too."""
    caller = getattr(request, "auth", None)
    return caller if isinstance(caller, Device) else None
