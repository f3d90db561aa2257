from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from gaitweb.patients.access import get_patient, get_session
from gaitweb.recovery import compare, history, worklist
from gaitweb.recovery.views.visit import visit_page
from gaitweb.recovery.visit_forms.whole import Opened, VisitForm


@require_safe
def session(request: HttpRequest, session_id: UUID) -> HttpResponse:
    found = get_session(request, session_id)
    return visit_page(request, found, VisitForm(None, found.patient, Opened.of(found.patient, found)))


@require_safe
def compare_sessions(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    past = history.load(get_patient(request, patient_id))
    story = worklist.row_of(past.patient)
    choices = {str(walk.session_id): walk.date for walk in past.walks}
    context: dict[str, Any] = {"patient": past.patient, "story": story, "choices": choices}
    if len(choices) >= 2:
        one, other = (choices.get(request.GET.get(name, "")) for name in ("a", "b"))
        told = compare.Told.of(past, story)
        if one is None or other is None or one == other:
            one, other = compare.usual_pair(past, told.lead, other)
        earlier_on, later_on = sorted([one, other])
        session_ids = {on: pk for pk, on in choices.items()}
        context |= {
            "earlier_on": earlier_on,
            "later_on": later_on,
            "earlier_id": session_ids[earlier_on],
            "later_id": session_ids[later_on],
            "comparisons": compare.comparisons(told, earlier_on, later_on),
        }
    return render(request, "recovery/compare.html", context)
