"""A study's participants and their visits."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from gaitweb.accounts import audit
from gaitweb.accounts.access import admin_required
from gaitweb.patients.access import list_patients
from gaitweb.patients.search import matching
from gaitweb.studies import completeness, enrolments, participants
from gaitweb.studies.access import get_enrolment, get_study
from gaitweb.studies.forms import EditEnrolmentForm, EnrolForm
from gaitweb.web.forms import form_view, posted

PAGE_SIZE = 50
MOST_CANDIDATES = 200


@admin_required
@require_safe
def show_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_study(request, study_id)
    query, show = request.GET.get("q", "").strip(), request.GET.get("show", "")
    patients = list_patients(request)
    everyone = completeness.grid(study, timezone.localdate())
    found = everyone
    if query:
        named = set(matching(patients, query).values_list("pk", flat=True))
        found = [r for r in found if r.participant.patient_id in named or r.participant.code == query.upper()]
    lists = {"": found} | {status: [row for row in found if row.has(status)] for status in ("missing", "due")}
    labels = {"": _("All"), "missing": _("Missing a visit"), "due": _("Due now")}
    page = Paginator(lists.get(show, found), PAGE_SIZE).get_page(request.GET.get("page"))
    names = patients.in_bulk([row.participant.patient_id for row in page])
    others = study.enrolments.exclude(pk__in=participants.consenting(study)).select_related("patient")
    context = {
        "study": study,
        "count": len(everyone),
        "totals": completeness.totals(study.windows, everyone),
        "filters": [(name, labels[name], len(rows)) for name, rows in lists.items()],
        "q": query,
        "show": show,
        "page": page,
        "rows": [(row, names.get(row.participant.patient_id)) for row in page],
        "others": others.order_by("code"),
    }
    return render(request, "studies/participants.html", context)


@admin_required
@form_view
def enrol(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = get_study(request, study_id)
    taken = study.enrolments.filter(withdrawn_at=None).values("patient")
    candidates = list_patients(request).exclude(pk__in=taken)
    form = EnrolForm(posted(request), candidates)
    if form.is_valid():
        for patient in form.cleaned_data["patients"]:
            audit.touch(request, patient.pk)
        try:
            added = enrolments.enrol(study, **form.cleaned_data)
        except enrolments.AlreadyEnrolled as error:
            form.add_error("patients", str(error))
        else:
            audit.changed(request)
            words = ngettext(
                "%(count)d patient was enrolled.", "%(count)d patients were enrolled.", len(added)
            )
            messages.success(request, words % {"count": len(added)})
            return redirect(study)
    query = request.GET.get("q", "")
    found = matching(candidates, query).order_by("folded_name", "pk")
    context = {
        "study": study,
        "form": form,
        "q": query,
        "candidates": found[:MOST_CANDIDATES],
        "more": max(found.count() - MOST_CANDIDATES, 0),
        "ticked": request.POST.getlist("patients"),
        "groups": participants.groups(study),
    }
    return render(request, "studies/enrol.html", context)


@admin_required
@form_view
def edit_enrolment(request: HttpRequest, enrolment_id: UUID) -> HttpResponse:
    enrolment = get_enrolment(request, enrolment_id)
    study, form = enrolment.study, EditEnrolmentForm(posted(request), enrolment)
    if not enrolment.withdrawn_at and form.is_valid():
        enrolments.save(enrolment)
        audit.changed(request)
        messages.success(request, _("The enrolment was saved."))
        return redirect(study)
    context = {"study": study, "enrolment": enrolment, "form": form, "groups": participants.groups(study)}
    return render(request, "studies/enrolment.html", context)


@admin_required
@require_POST
def withdraw(request: HttpRequest, enrolment_id: UUID) -> HttpResponse:
    enrolment = get_enrolment(request, enrolment_id)
    enrolments.withdraw(enrolment)
    audit.changed(request)
    words = _("%(code)s was withdrawn. Give this code to anyone who already has an export.")
    messages.success(request, words % {"code": enrolment.code})
    return redirect(enrolment.study)
