from uuid import UUID

from django.core.exceptions import ObjectDoesNotExist
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from gaitweb.accounts import audit
from gaitweb.patients.authentication import calling_device
from gaitweb.patients.models import Patient
from gaitweb.web import errors


class ErasedMeanwhile(MiddlewareMixin):
    """A request that loses its patient half way gets the answer that a later one would."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, ObjectDoesNotExist):
            return None
        if device := calling_device(request):
            return errors.token_gone() if _any_erased({device.patient_id}) else None
        patient_ids = {pk for pk in audit.touched(request) if pk}
        return errors.not_found(request, error) if _any_erased(patient_ids) else None


def _any_erased(patient_ids: set[UUID]) -> bool:
    return Patient.objects.filter(pk__in=patient_ids).count() < len(patient_ids)
