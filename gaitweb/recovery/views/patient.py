"""The tabs of a patient's page, and their report."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.recordings import dating
from gaitweb.recordings.analyses import pending_count
from gaitweb.recovery import history, sessions, spreadsheet
from gaitweb.recovery.forms import SNOOZE_CHOICES
from gaitweb.recovery.patient_page import PatientPage
from gaitweb.recovery.patient_page.report import report_of
from gaitweb.recovery.patient_page.trends import Choices, error_sources

SESSIONS_PER_PAGE, ALERTS_SHOWN, DOUBTS_SHOWN = 10, 20, 20


@require_safe
def patient(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    view = _view(request, patient_id)
    found = view.patient
    context = {
        "pending": pending_count(found),
        "snooze_choices": SNOOZE_CHOICES,
        "doubted": list(dating.in_doubt(found).order_by("started_at")[:DOUBTS_SHOWN]),
        "noted": found.sessions.exclude(notes="").last(),
    }
    return _render(request, "overview", view, context)


@require_safe
def trends(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    view = _view(request, patient_id)
    shown = [*view.trends.main, *view.trends.others] if view.trends else []
    context = {
        "pending": pending_count(view.patient),
        "figures": shown,
        "error_sources": error_sources(shown),
    }
    return _render(request, "trends", view, context)


@require_safe
def visits(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    view = _view(request, patient_id)
    found = view.patient
    listed = found.sessions.order_by("-date").prefetch_related("results", "scores")
    if "notes" in request.GET:
        listed = listed.exclude(notes="")
    page = Paginator(listed, SESSIONS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "pending": pending_count(found),
        "page": page,
        "rows": sessions.rows(page, [surgery.date for surgery in view.surgeries]),
        "only_noted": "notes" in request.GET,
        "past_alerts": found.alerts.exclude(closed_at=None).prefetch_related("responses")[:ALERTS_SHOWN],
    }
    return _render(request, "visits", view, context)


@require_safe
def set_up(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    return _render(request, "set_up", _view(request, patient_id), {})


@require_safe
def upload(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    return _render(request, "upload", _view(request, patient_id), {})


@require_safe
def report(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    view = _view(request, patient_id)
    return _render(request, "report", view, {"report": report_of(view)})


@require_safe
def measures_csv(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    past = history.load(get_patient(request, patient_id))
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="gait-measures-{str(patient_id)[:8]}.csv"'
    spreadsheet.write_measures(past, response)
    audit.exported(request)
    return response


def _view(request: HttpRequest, patient_id: UUID) -> PatientPage:
    protocol, axis, measure = (request.GET.get(name, "") for name in ("protocol", "axis", "measure"))
    choices = Choices(protocol, axis == "days", measure, every_measure="more" in request.GET)
    return PatientPage(get_patient(request, patient_id), choices)


def _render(request: HttpRequest, tab: str, view: PatientPage, context: dict[str, Any]) -> HttpResponse:
    return render(
        request,
        f"recovery/patient/{tab}.html",
        {"patient": view.patient, "view": view, "tab": tab, **context},
    )
