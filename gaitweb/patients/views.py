from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.patients import services
from gaitweb.patients.access import get_patient
from gaitweb.patients.forms import PatientForm
from gaitweb.patients.models import Patient
from gaitweb.web.forms import form_page, form_view, posted


@form_view
def add_patient(request: HttpRequest) -> HttpResponse:
    form = PatientForm(posted(request), instance=Patient(clinic=staff(request).clinic))
    if form.is_valid():
        form.save()
        audit.touch(request, form.instance.pk)
        audit.changed(request)
        return redirect(form.instance)
    return form_page(request, form, _("Add a patient"), back="/", intro=_("Only the name is required."))


@require_POST
def archive_patient(request: HttpRequest, patient_id: UUID, archived: bool) -> HttpResponse:
    patient = get_patient(request, patient_id)
    services.set_archived(patient, archived)
    audit.changed(request)
    return redirect(patient)
