"""The drop zone's routes. Its script gets JSON; without the script, the form still stores one walk."""

from functools import partial
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from analysis.readers.options import Ambiguous, SeveralQuestions
from analysis.walk import InvalidWalk, WalkTooLarge
from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.recordings.dating import Dating
from gaitweb.recordings.files import drop, intake, outcomes
from gaitweb.recordings.models import Recording
from gaitweb.web.heavy import Busy


@require_POST
def group(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    """Which walks the files hold."""
    patient = get_patient(request, patient_id)
    try:
        found = drop.survey(request, ZoneInfo(patient.clinic.time_zone))
    except (InvalidWalk, Busy) as error:
        return JsonResponse(outcomes.refusal(error), status=_status(error))
    return JsonResponse({"walks": [outcomes.proposed(walk) for walk in found]})


@require_POST
def upload(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    """Store one walk."""
    patient = get_patient(request, patient_id)
    try:
        outcome, status = _store(request, patient), 200
    except (InvalidWalk, uploads.UploadConflict, Busy) as error:
        outcome, status = outcomes.refusal(error), _status(error)
    if request.headers.get("Accept") == "application/json":
        return JsonResponse(outcome, status=status)
    level = messages.DEFAULT_LEVELS[outcome.get("level", "error").upper()]
    messages.add_message(request, level, " ".join([outcome["detail"], *outcome.get("notes", ())]))
    return redirect(patient)


def _store(request: HttpRequest, patient: Patient) -> dict[str, Any]:
    with drop.read_walk(request, ZoneInfo(patient.clinic.time_zone)) as found:
        dated_by_its_clock = not request.POST.get("date")
        check = partial(_ask_first, request, patient)
        stored = intake.store(patient, found, ask_if_old=dated_by_its_clock, check_new=check)
    audit.touch(request, stored.recording.patient_id)
    if stored.created:
        audit.changed(request)
    return outcomes.success(stored, found.walk)


def _ask_first(request: HttpRequest, patient: Patient, twins: QuerySet[Recording], dated: Dating) -> None:
    questions: list[Ambiguous] = []
    # The page sends `ask_date`. A program that posts here without it gets, as released, today's date
    # and a second copy under another placement.
    is_page = bool(request.POST.get("ask_date"))
    if dated.by_receipt and is_page:
        cause = _("The file's own date is in the future.") if dated.doubted_at else _("The file has no date.")
        questions.append(Ambiguous(cause, "date"))
    if not request.POST.get("anyway"):
        if twin := twins.exclude(patient=patient).first():
            audit.touch(request, twin.patient_id)
            questions.append(outcomes.AlreadyStored(twin, patient))
        if is_page and (twin := twins.filter(patient=patient, excluded_reason="").first()):
            questions.append(outcomes.AlreadyStored(twin, patient))
    if questions:
        raise SeveralQuestions(*questions)


def _status(error: Exception) -> int:
    """The script shows a refusal and asks its questions: to the browser, that is no failed request."""
    if isinstance(error, Busy):
        return error.status_code
    return 413 if isinstance(error, WalkTooLarge) else 200
