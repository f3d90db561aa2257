import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from gaitweb.accounts import audit, second_factor
from gaitweb.accounts.models import AuditEvent, User

Handler = Callable[[HttpRequest], HttpResponse]

_NOTE_EVERY_S = 30  # spares most requests a write


def idle_sign_out(get_response: Handler) -> Handler:
    """A request with `?idle` is a page polling by itself, and keeps nobody signed in."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            now = time.time()
            began_at = request.session.setdefault("began_at", now)
            idle_s = now - request.session.setdefault("active_at", now)
            if idle_s > settings.IDLE_SIGN_OUT_S or now - began_at > settings.SESSION_COOKIE_AGE:
                auth.logout(request)
                messages.info(request, _("You were signed out to protect patients' data."))
            elif idle_s > _NOTE_EVERY_S and "idle" not in request.GET:
                request.session["active_at"] = now
        return get_response(request)

    return middleware


class SecondFactorGate(MiddlewareMixin):
    """Guards every page that needs a user, so no way of signing in can skip the second step."""

    def process_view(self, request: HttpRequest, view: Any, *_args: Any) -> HttpResponse | None:
        user, route = request.user, request.resolver_match
        if not isinstance(user, User) or not route or not getattr(view, "login_required", True):
            return None
        step = second_factor.step_owed(request, user)
        if step is None:
            second_factor.let_through(request)
            return None
        if route.view_name in (step, "accounts:sign_out", "accounts:still_here"):
            return None
        return redirect(f"{reverse(step)}?{urlencode({'next': request.get_full_path()})}")


def clinic_time_zone(get_response: Handler) -> Handler:
    """Pages show and read times as the clinic's clock does."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not isinstance(request.user, User):
            return get_response(request)
        with timezone.override(request.user.clinic.time_zone):
            return get_response(request)

    return middleware


def audit_trail(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        user, route, kind = request.user, request.resolver_match, audit.kind_of(request, response)
        if not route or not kind or not isinstance(user, User):
            return response
        patient_ids = {None} if kind == AuditEvent.Kind.REFUSED else audit.touched(request)
        if kind == AuditEvent.Kind.CHANGE:
            patient_ids = patient_ids - {None}  # the list that they were picked from did not change
        address = audit.address(request)
        audit.record(user.clinic_id, user.username, kind, route.view_name, patient_ids, address=address)
        return response

    return middleware
