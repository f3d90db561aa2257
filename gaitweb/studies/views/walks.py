from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from gaitweb.accounts import audit
from gaitweb.patients.access import get_patient
from gaitweb.recordings.access import get_recording
from gaitweb.studies import moves


@require_POST
def move(request: HttpRequest, recording_id: UUID, patient_id: UUID) -> HttpResponse:
    recording = get_recording(request, recording_id)
    destroyed = moves.move_walk(recording, get_patient(request, patient_id))
    audit.changed(request)
    messages.success(request, _("The walk was moved."))
    if destroyed:
        words = ngettext(
            "%(count)d export that could hold it was destroyed. Tell your study's admin.",
            "%(count)d exports that could hold it were destroyed. Tell your study's admin.",
            destroyed,
        )
        messages.warning(request, words % {"count": destroyed})
    return redirect(recording)
