from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.patients import services
from gaitweb.patients.access import get_patient
from gaitweb.patients.forms import PatientForm
from gaitweb.patients.models import Patient
from gaitweb.web.forms import form_view, posted


@form_view
def add_patient(request: HttpRequest) -> HttpResponse:
    user = staff(request)
    form = PatientForm(posted(request), instance=Patient(clinic=user.clinic, clinician=user))
    namesakes = warning_of_namesakes(request, form)
    if form.is_valid() and not namesakes:
        form.save()
        audit.touch(request, form.instance.pk)
        audit.changed(request)
        return redirect(form.instance)
    context = {
        "form": form,
        "namesakes": namesakes,
        "title": _("Add a patient"),
        "intro": _("Only the name is required."),
        "button": _("Add anyway") if namesakes else _("Save"),
        "back": "/",
    }
    return render(request, "patients/form.html", context)


def warning_of_namesakes(request: HttpRequest, form: PatientForm) -> list[Patient]:
    """Showing them is a read of a list."""
    namesakes = form.namesakes_to_warn_of() if form.is_valid() else []
    if namesakes:
        audit.touch(request, None)
    return namesakes


@require_POST
def archive_patient(request: HttpRequest, patient_id: UUID, archived: bool) -> HttpResponse:
    patient = get_patient(request, patient_id)
    services.set_archived(patient, archived)
    audit.changed(request)
    messages.success(request, _("The patient was archived.") if archived else _("The patient was restored."))
    return redirect(patient)
