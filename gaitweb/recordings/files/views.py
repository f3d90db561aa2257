"""The drop zone's route. Its script gets JSON; without the script, the form still works."""

from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from analysis.readers.options import Ambiguous
from analysis.walk import InvalidWalk, Sensor, Walk, WalkTooLarge
from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.recordings import uploads
from gaitweb.recordings.files import intake
from gaitweb.recordings.labels import PLACEMENT_LABELS
from gaitweb.web.heavy import Busy

_QUESTIONS = {
    "rate_hz": gettext_lazy("Samples a second (Hz)"),
    "time_unit": gettext_lazy("Unit of time"),
    "acc_unit": gettext_lazy("Unit of acceleration"),
    "gyr_unit": gettext_lazy("Unit of angular rate"),
    "angle_unit": gettext_lazy("Unit of the angles"),
    "layout": gettext_lazy("What each line holds, such as euler,gyro,acc"),
    "placement": gettext_lazy("Choose where it was worn."),
    "ignore_names": gettext_lazy("Correct the placements, or tick this if the names are wrong"),
    "select": gettext_lazy("Say where each sensor of this walk was worn, and leave out the rest."),
}
_FORMAT_NAMES = {
    "sensor_logger": "Sensor Logger", "sensorlog": "SensorLog", "researchkit": "ResearchKit",
    "core_motion": "Core Motion", "physics_toolbox": "Physics Toolbox", "firebase": "Firebase",
    "xsens_dot": "Xsens DOT", "xsens_mtw": "Xsens MTw", "metawear": "MetaWear", "shimmer": "Shimmer",
    "witmotion": "WitMotion", "ebimu": "EBIMU", "razor": "Razor", "csv": "CSV", "excel": "Excel",
    "json": "JSON", "gait-walk/1": "Gaitweb", "actigraph": "ActiGraph", "geneactiv": "GENEActiv",
    "delsys": "Delsys",
}  # fmt: skip


@require_POST
def upload(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    patient = get_patient(request, patient_id)
    scripted = request.headers.get("Accept") == "application/json"
    try:
        with intake.read_upload(request.FILES, request.POST, ZoneInfo(patient.clinic.time_zone)) as found:
            dated_by_its_clock = not request.POST.get("date")
            _tell(request, intake.store(patient, found, ask_if_old=dated_by_its_clock), found.walk)
    except (InvalidWalk, uploads.UploadConflict, Busy) as error:
        if scripted:
            return JsonResponse({"stored": False, **_refusal(error)}, status=_status(error))
        messages.error(request, str(error))
    return JsonResponse({"stored": True}) if scripted else redirect(patient)


def _status(error: Exception) -> int:
    """The script shows a refusal and asks its questions: to the browser, that is no failed request."""
    if isinstance(error, Busy):
        return error.status_code
    return 413 if isinstance(error, WalkTooLarge) else 200


def _refusal(error: Exception) -> dict[str, Any]:
    if not isinstance(error, Ambiguous):
        return {"detail": str(error)}
    questions = [
        {
            "name": asked.option,
            "label": _QUESTIONS[asked.option],
            "choices": asked.choices,
            "cause": asked.cause,
        }
        for asked in error.questions
    ]
    detail = " ".join(asked.cause for asked in error.questions)
    return {"detail": detail, "question": questions[0], "questions": questions}


def _tell(request: HttpRequest, stored: uploads.Stored, walk: Walk) -> None:
    facts = {
        "date": date_format(stored.recording.session.date, "j M Y"),
        "format": _FORMAT_NAMES.get(walk.source_format, walk.source_format),
        "sensors": "; ".join(map(_describe, walk.sensors)),
    }
    if stored.moved:
        words = _(
            "This walk is already stored, but was moved to %(name)s, under %(date)s. Nothing was added. "
            "If it belongs here, move it back from its page."
        )
        audit.touch(request, stored.recording.patient_id)
        messages.warning(request, words % (facts | {"name": stored.recording.patient.name}))
        return
    if not stored.created:
        messages.info(request, _("This walk is already stored, under %(date)s. Nothing was added.") % facts)
        return
    audit.changed(request)
    messages.success(request, _("Stored under %(date)s. Read as %(format)s data. %(sensors)s.") % facts)
    notes = list(walk.notes)
    if stored.recording.dated_by_receipt and not stored.recording.doubted_at:
        notes.insert(
            0, _("The files give no date, so today's was used. You can correct it on the walk's page.")
        )
    if notes:
        messages.info(request, " ".join(notes))


def _describe(sensor: Sensor) -> str:
    channels = (
        (_("acceleration"), sensor.acc_mps2),
        (_("angular rate"), sensor.gyr_dps),
        (_("orientation"), sensor.orientation_deg),
    )
    return _("%(placement)s: %(seconds).0f s of %(channels)s") % {
        "placement": PLACEMENT_LABELS[sensor.placement],
        "seconds": sensor.time_s.max() - sensor.time_s.min(),
        "channels": ", ".join(name for name, values in channels if values is not None),
    }
