from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from gaitweb.accounts import audit
from gaitweb.jobs import queue
from gaitweb.jobs.models import State
from gaitweb.patients.access import clinic_patients
from gaitweb.recordings import analyses, walk_page
from gaitweb.recordings.access import get_recording
from gaitweb.recordings.drawing import lines
from gaitweb.recordings.drawing.signal_chart import traces_between
from gaitweb.recordings.forms import StretchForm
from gaitweb.recordings.models import Drawing


@require_safe
def walk(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    page = walk_page.context(get_recording(request, recording_id))
    for twin in page["twins"]:
        audit.touch(request, twin.patient_id)
    return render(request, "recordings/walk.html", page)


@require_safe
def zoom(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    """The signal chart's traces for one stretch."""
    recording = get_recording(request, recording_id)
    form = StretchForm(request.GET)
    if not form.is_valid():
        return JsonResponse({"detail": _("Give from_s and to_s, in seconds.")}, status=400)
    drawings = Drawing.objects.filter(analysis__recording=recording, state=State.DONE)
    detail = drawings.order_by("-analysis__is_current", "-pk").values_list("detail", flat=True).first()
    if detail is None:
        return JsonResponse({"traces": None})
    traces = traces_between(lines.unpack(detail), *sorted(form.cleaned_data.values()))
    return JsonResponse({"traces": [{"x": trace["x"], "y": trace["y"]} for trace in traces]})


@require_safe
def pending(request: HttpRequest, patient_id: UUID) -> HttpResponse:
    """How many of a patient's walks await a worker. Pages poll it, and it holds nothing to audit."""
    patient = get_object_or_404(clinic_patients(request), pk=patient_id)
    return JsonResponse({"pending": analyses.pending_count(patient), "stalled": queue.is_stalled()})
