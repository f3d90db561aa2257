"""Typing a visit, and putting right what was typed."""

from datetime import date
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.accounts.access import staff
from gaitweb.patients.access import get_patient, get_session
from gaitweb.patients.models import Patient, Session
from gaitweb.recordings.analyses import pending_count
from gaitweb.recovery import redating, sessions, typed_results, typed_wording, visits
from gaitweb.recovery.access import get_result
from gaitweb.recovery.typed_limits import LIMITS
from gaitweb.recovery.visit_forms.day import DayForm
from gaitweb.recovery.visit_forms.results import ResultForm
from gaitweb.recovery.visit_forms.whole import Opened, VisitForm
from gaitweb.web.forms import form_view, posted


@form_view
def new_visit(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    """A visit's own page posts here too, so that nothing typed is lost if that visit has gone meanwhile."""
    patient, data = get_patient(request, patient_id), posted(request)
    form = VisitForm(data, patient, Opened.sent(data, patient))
    if form.is_bound and not form.has_errors and (response := _save(request, patient, form)):
        return response
    if form.opened.day and (session := patient.sessions.filter(date=form.opened.day).first()):
        return visit_page(request, session, form)
    today = patient.sessions.filter(date=patient.clinic.today()).first()
    return render(request, "recovery/visit/new.html", {"patient": patient, "form": form, "today": today})


def visit_page(request: HttpRequest, session: Session, form: VisitForm) -> HttpResponse:
    (row,) = sessions.rows([session], [surgery.date for surgery in session.patient.surgeries.all()])
    is_surgery_day = row.days_since_surgery == 0
    typed = [
        (
            result,
            typed_wording.name(result),
            typed_wording.value(result),
            typed_wording.conditions(result, is_surgery_day),
        )
        for result in sorted(session.results.all(), key=lambda result: list(LIMITS).index(result.test))
    ]
    context = {
        "patient": session.patient,
        "row": row,
        "typed": typed,
        "form": form,
        "can_be_redated": redating.has_typed(session),
        "pending": pending_count(session.patient),
    }
    return render(request, "recovery/visit/page.html", context)


@form_view
def redate(request: HttpRequest, session_id: UUID) -> HttpResponse:
    session = get_session(request, session_id)
    has_results = session.results.filter(beside=None).exists()
    when = DayForm(posted(request), session.patient, has_results, session.date)
    if when.is_valid():
        told = redating.redate(session, when.day, when.after_surgery, staff(request))
        return _back(request, session.patient, when.day, told)
    context = {"patient": session.patient, "session": session, "when": when}
    return render(request, "recovery/visit/redate.html", context)


@form_view
def correct_result(request: HttpRequest, result_id: UUID) -> HttpResponse:
    result, data = get_result(request, result_id), posted(request)
    session, was = result.session, typed_wording.value(result)
    when, form = DayForm(data, session.patient, True, session.date), ResultForm(data, result)
    if session.date.isoformat() in when.surgery_days:
        when.initial["surgery"] = "after" if result.after_surgery else "before"
    if when.is_valid() and form.is_valid():
        told = []
        if form.has_changed() or when.has_changed():
            result.after_surgery = when.after_surgery
            typed_results.correct(result, when.day, staff(request))
            named = {"test": typed_wording.name(result), "was": was, "now": typed_wording.value(result)}
            is_same = named["now"] == was
            words = (
                _("%(test)s was corrected.")
                if is_same
                else _("%(test)s was corrected from %(was)s to %(now)s.")
            )
            told = [words % named]
        return _back(request, session.patient, when.day, told)
    context = {"patient": session.patient, "session": session, "when": when, "form": form}
    return render(request, "recovery/visit/correct_result.html", context)


@require_POST
def delete_result(request: HttpRequest, result_id: UUID) -> HttpResponse:
    result = get_result(request, result_id)
    typed_results.remove(result)
    named = {"test": typed_wording.name(result), "value": typed_wording.value(result)}
    told = [_("%(test)s, %(value)s, was removed.") % named]
    return _back(request, result.session.patient, result.session.date, told)


def _save(request: HttpRequest, patient: Patient, form: VisitForm) -> HttpResponse | None:
    """None if the form has to be shown again."""
    entry = form.entry()
    if not (form.opened.day or entry.results or entry.scores or entry.notes):
        messages.error(request, _("There is nothing to save yet. Type a result, a score or a note."))
        return None
    try:
        told = visits.save(patient, entry, staff(request), form.confirmed)
    except visits.Unconfirmed as unconfirmed:
        form.questions = unconfirmed.questions
        return None
    return _back(request, patient, entry.day, told)


def _back(request: HttpRequest, patient: Patient, day: date, told: list[str]) -> HttpResponse:
    """To that day's visit if there is one, saying what was changed."""
    session = patient.sessions.filter(date=day).first()
    if told:
        audit.changed(request)
        gone = [] if session else [_("The visit held nothing else, so it is gone.")]
        messages.success(request, " ".join([*told, *gone]))
    else:
        messages.info(request, _("There was nothing new to save."))
    return redirect(session or patient)
