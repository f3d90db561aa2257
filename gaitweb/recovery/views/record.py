"""A patient's details and surgeries."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.patients.forms import PatientForm, SurgeryForm
from gaitweb.patients.models import Surgery
from gaitweb.patients.views import warning_of_namesakes
from gaitweb.recovery import corrections, surgeries
from gaitweb.web.forms import form_page, form_view, posted


@form_view
def edit_patient(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    patient = get_patient(request, patient_id)
    form = PatientForm(posted(request), instance=patient)
    namesakes = warning_of_namesakes(request, form)
    if form.is_valid() and not namesakes:
        corrections.save_details(patient)
        audit.changed(request)
        messages.success(request, _("The patient's details were saved."))
        return redirect(patient)
    context = {
        "form": form,
        "namesakes": namesakes,
        "title": _("Edit patient"),
        "button": _("Save anyway") if namesakes else _("Save"),
        "back": patient.get_absolute_url(),
    }
    return render(request, "patients/form.html", context)


@form_view
def edit_surgery(request: HttpRequest, patient_id: UUID, surgery_id: UUID | None = None) -> HttpResponse:
    patient = get_patient(request, patient_id)
    surgery = get_object_or_404(patient.surgeries, pk=surgery_id) if surgery_id else Surgery(patient=patient)
    form = SurgeryForm(posted(request), instance=surgery)
    if form.is_valid():
        surgeries.save(surgery)
        audit.changed(request)
        messages.success(request, _("The surgery was saved."))
        return redirect(patient)
    return form_page(
        request,
        form,
        _("Edit surgery") if surgery_id else _("Add a surgery"),
        back=patient.get_absolute_url(),
        intro=patient.name,
        delete_url=surgery_id and reverse("recovery:delete_surgery", args=[patient_id, surgery_id]),
    )


@require_POST
def delete_surgery(request: HttpRequest, patient_id: UUID, surgery_id: UUID) -> HttpResponse:
    patient = get_patient(request, patient_id)
    surgeries.delete(get_object_or_404(patient.surgeries, pk=surgery_id))
    audit.changed(request)
    messages.success(request, _("The surgery was removed."))
    return redirect(patient)
