"""Counting failed sign-ins without keeping what was typed, which can be a password or a patient's name."""

from typing import Any

from axes.handlers.database import AxesDatabaseHandler
from axes.models import AccessAttempt
from axes.utils import reset
from django.conf import settings
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.crypto import salted_hmac


class Handler(AxesDatabaseHandler):
    def user_login_failed(
        self, sender: Any, credentials: dict[str, Any], request: Any = None, **kwargs: Any
    ) -> None:
        """django-axes stores the form and the query string, so it is shown neither."""
        sent = request.GET, request.POST
        request.GET = request.POST = QueryDict()
        try:
            super().user_login_failed(sender, credentials, request, **kwargs)
        finally:
            request.GET, request.POST = sent


def stored_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return _digest((credentials or request.POST).get("username") or "")


def forget_failures(username: str) -> None:
    reset(username=_digest(username))


def drop_old_failures(**_: Any) -> None:
    """django-axes does so only at the next sign-in."""
    old = AccessAttempt.objects.filter(attempt_time__lt=timezone.now() - settings.AXES_COOLOFF_TIME)
    if old.exists():
        old.delete()


def _digest(username: str) -> str:
    return salted_hmac("lockout", username, algorithm="sha256").hexdigest()
