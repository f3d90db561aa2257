from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.recordings import dating
from gaitweb.recordings.analyses import pending_count
from gaitweb.recovery import history, patient_page, sessions, spreadsheet
from gaitweb.recovery.forms import SNOOZE_CHOICES

SESSIONS_PER_PAGE, ALERTS_SHOWN, DOUBTS_SHOWN = 8, 20, 20
REPORT_SAVING_PX = 65  # on each chart, so that the report fits two pages


@require_safe
def patient(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    found = get_patient(request, patient_id)
    view = patient_page.build(found, _choices(request))
    page = Paginator(found.sessions.order_by("-date"), SESSIONS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "patient": found,
        "view": view,
        "page": page,
        "sessions": sessions.rows(page, view.past.surgery_dates),
        "pending": pending_count(found),
        "alerts": list(found.alerts.prefetch_related("responses")[:ALERTS_SHOWN]),
        "snooze_choices": SNOOZE_CHOICES,
        "doubted": list(dating.in_doubt(found).order_by("started_at")[:DOUBTS_SHOWN]),
    }
    return render(request, "recovery/patient.html", context)


@require_safe
def report(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    found = get_patient(request, patient_id)
    view = patient_page.build(found, _choices(request))
    for chart in view.trends.charts if view.trends else ():
        layout = chart.figure["layout"]
        layout["height"] -= REPORT_SAVING_PX
        layout["font"]["size"] = 11
    return render(request, "recovery/report.html", {"patient": found, "view": view})


@require_safe
def measures_csv(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    past = history.load(get_patient(request, patient_id))
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="gait-measures-{str(patient_id)[:8]}.csv"'
    spreadsheet.write_measures(past, response)
    audit.exported(request)
    return response


def _choices(request: HttpRequest) -> patient_page.Choices:
    protocol, axis, measure = (request.GET.get(name, "") for name in ("protocol", "axis", "measure"))
    return patient_page.Choices(protocol, axis == "days", measure, every_measure="more" in request.GET)
