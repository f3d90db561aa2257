from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient, get_session
from gaitweb.patients.models import Session
from gaitweb.patients.services import set_notes
from gaitweb.recordings.analyses import pending_count
from gaitweb.recovery import alerts, compare, history, scores, sessions, worklist
from gaitweb.recovery.forms import NotesForm, ScoreForm


@require_safe
def session(request: HttpRequest, session_id: UUID) -> HttpResponse:
    return _page(request, get_session(request, session_id))


@require_POST
def save_notes(request: HttpRequest, session_id: UUID) -> HttpResponse:
    found, form = get_session(request, session_id), NotesForm(request.POST)
    if not form.is_valid():
        return _page(request, found, notes_form=form)
    set_notes(found, form.cleaned_data["notes"])
    audit.changed(request)
    messages.success(request, _("The notes were saved."))
    return redirect(found)


@require_POST
def add_score(request: HttpRequest, session_id: UUID) -> HttpResponse:
    found, form = get_session(request, session_id), ScoreForm(request.POST)
    if not form.is_valid():
        return _page(request, found, score_form=form)
    scores.set_score(found, **form.cleaned_data)
    audit.changed(request)
    return redirect(found)


@require_POST
def delete_score(request: HttpRequest, session_id: UUID, score_id: UUID) -> HttpResponse:
    found = get_session(request, session_id)
    scores.delete(get_object_or_404(found.scores, pk=score_id))
    audit.changed(request)
    return redirect(found)


@require_safe
def compare_sessions(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    past = history.load(get_patient(request, patient_id))
    story = worklist.row_of(past.patient)
    choices = {str(walk.session_id): walk.date for walk in past.walks}
    context: dict[str, Any] = {"patient": past.patient, "story": story, "choices": choices}
    if len(choices) >= 2:
        one, other = (choices.get(request.GET.get(name, "")) for name in ("a", "b"))
        lead = next(iter(alerts.found_with(past, story.alert)), None)
        if one is None or other is None or one == other:
            one, other = compare.usual_pair(past, lead, other)
        earlier_on, later_on = sorted([one, other])
        session_ids = {on: pk for pk, on in choices.items()}
        context |= {
            "earlier_on": earlier_on,
            "later_on": later_on,
            "earlier_id": session_ids[earlier_on],
            "later_id": session_ids[later_on],
            "comparisons": compare.comparisons(
                compare.Told(past, lead, story.excuses_dip), earlier_on, later_on
            ),
        }
    return render(request, "recovery/compare.html", context)


def _page(
    request: HttpRequest,
    found: Session,
    notes_form: NotesForm | None = None,
    score_form: ScoreForm | None = None,
) -> HttpResponse:
    rows = sessions.rows([found], [surgery.date for surgery in found.patient.surgeries.all()])
    context = {
        "patient": found.patient,
        "rows": rows,
        "row": rows[0],
        "notes_form": notes_form or NotesForm(initial={"notes": found.notes}),
        "score_form": score_form or ScoreForm(),
        "scales": scores.known_scales(found),
        "pending": pending_count(found.patient),
    }
    return render(request, "recovery/session.html", context)
