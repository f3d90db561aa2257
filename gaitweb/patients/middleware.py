from uuid import UUID

from django.core.cache import cache
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from gaitweb.accounts import audit
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients import devices
from gaitweb.patients.authentication import UNKNOWN_TOKEN, calling_device
from gaitweb.patients.models import Patient
from gaitweb.web import errors
from gaitweb.web.middleware import Handler

REPEATS_MERGED_S = 3600


def phone_audit_trail(get_response: Handler) -> Handler:
    """A phone polls, so its repeats of a read or a refusal share one entry, and cost no query.

    A POST that is not marked as a change is a further batch, a repeat, or an upload, which has its own entry.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        device, route = calling_device(request), request.resolver_match
        kind, address = audit.kind_of(request, response), audit.address(request)
        if not device or not route or not kind or (kind == AuditEvent.Kind.READ and request.method == "POST"):
            return response
        key = f"audited:{device.pk}:{kind}:{route.view_name}:{address}"
        if kind == AuditEvent.Kind.CHANGE or key not in cache:
            devices.record(device, kind, route.view_name, address)
            cache.set(key, True, REPEATS_MERGED_S)
        return response

    return middleware


class ErasedMeanwhile(MiddlewareMixin):
    """A request that loses its patient half way, however that breaks it, is answered as a later one is."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InterfaceError | OperationalError):
            return None  # the database cannot be asked
        if device := calling_device(request):
            return _token_gone() if _any_erased({device.patient_id}) else None
        patient_ids = {pk for pk in audit.touched(request) if pk}
        return errors.not_found(request, error) if _any_erased(patient_ids) else None


def _token_gone() -> HttpResponse:
    return JsonResponse({"detail": UNKNOWN_TOKEN}, status=401, headers={"WWW-Authenticate": "Bearer"})


def _any_erased(patient_ids: set[UUID]) -> bool:
    return Patient.objects.filter(pk__in=patient_ids).count() < len(patient_ids)
