"""The list of studies, a study's settings, and its results."""

from copy import copy
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from gaitweb.accounts import audit
from gaitweb.accounts.access import admin_required, staff
from gaitweb.studies.access import clinic_studies, get_study
from gaitweb.studies.cohort import page
from gaitweb.studies.forms import StudyForm, WindowFormSet
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import Study
from gaitweb.web.forms import form_page, form_view, posted


@admin_required
@require_safe
def list_studies(request: HttpRequest) -> HttpResponse:
    taking_part = Q(enrolments__withdrawn_at=None, enrolments__consented_on__isnull=False)
    studies = clinic_studies(request).annotate(participants=Count("enrolments", filter=taking_part))
    return render(request, "studies/list.html", {"studies": studies.order_by("-created_at")})


@admin_required
@form_view
def add_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(posted(request), instance=Study(clinic=staff(request).clinic))
    if form.is_valid():
        return redirect(form.save())
    intro = _("It starts with the usual visits, from before surgery to one year after. You can change them.")
    return form_page(request, form, _("Add a study"), back=reverse("studies:list"), intro=intro)


@admin_required
@form_view
def edit_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_study(request, study_id)
    form = StudyForm(posted(request), instance=copy(study))  # the heading keeps the saved name
    windows = WindowFormSet(posted(request), initial=study.visits)
    if form.is_valid() and windows.is_valid():
        form.instance.visits = windows.visits  # type: ignore[attr-defined]
        with transaction.atomic():
            lock_study(study.pk)
            form.save()
        messages.success(request, _("The study was saved."))
        return redirect(study)
    context = {"study": study, "form": form, "windows": windows, "removable": _is_removable(study)}
    return render(request, "studies/settings.html", context)


@admin_required
@require_POST
@transaction.atomic
def delete_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_study(request, study_id)
    lock_study(study.pk)
    if not _is_removable(study):
        messages.error(request, _("A study with participants cannot be removed. Withdraw them first."))
        return redirect(study)
    study.delete()
    messages.success(request, _("The study was removed."))
    return redirect("studies:list")


@admin_required
@require_safe
def cohort(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_study(request, study_id)
    audit.touch(request, None)
    return render(request, "studies/cohort.html", {"study": study, **page.context(study, request.GET)})


def _is_removable(study: Study) -> bool:
    return not study.enrolments.filter(withdrawn_at=None).exists()
