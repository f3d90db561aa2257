"""Joining a push's batches into a recording. The app never says that it has stopped, so silence does."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.readers import privacy, walk_json
from analysis.readers.options import ReadOptions
from analysis.readers.vendors import sensor_logger
from analysis.walk import InvalidWalk, Walk
from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Assembly, Logger, Push
from gaitweb.recorder.push import messages
from gaitweb.recorder.push.protocol import platform_items
from gaitweb.recordings import uploads
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections

IDLE = timedelta(seconds=30)
KEPT = timedelta(days=1)  # so long, a late batch still joins its walk and a repeat is known
TIME_LIMIT_S = 300


def close_idle(**kwargs: Any) -> None:
    now = timezone.now()
    idle = Push.objects.filter(is_open=True, last_batch_at__lt=now - IDLE)
    _each_locked(idle, _close)
    old = Push.objects.filter(is_open=False, last_batch_at__lt=now - KEPT)
    _each_locked(old.exclude(assemblies__state__in=UNFINISHED), Push.delete)


def _each_locked(pushes: QuerySet[Push], change: Callable[[Push], object]) -> None:
    """A transaction a push, with its patient locked, and only if it is still one of `pushes` then."""
    for push_id, patient_id in pushes.values_list("pk", "logger__device__patient_id"):
        try:
            with transaction.atomic():
                lock(patient_id)
                if push := pushes.filter(pk=push_id).first():
                    change(push)
        except Exception:
            if Push.objects.filter(pk=push_id).exists():  # else its patient was erased meanwhile
                raise


def _close(push: Push) -> None:
    push.is_open = False
    push.save(update_fields=["is_open"])
    Assembly.objects.create(push=push)
    queue.wake(KIND)


def _work(assembly: Assembly) -> Callable[[], None]:
    push = Push.objects.select_related("logger__device__patient__clinic").get(pk=assembly.push_id)
    batches = [messages.unpack(data) for data in push.batches.values_list("data", flat=True)]
    try:
        walk = _read(push, batches)
    except InvalidWalk as error:
        raise queue.JobFailed(str(error)) from None
    notes = [*walk.notes, *_lost_note(batches), *_dropped_note(batches)]
    return partial(_save, push, len(batches), walk_json.to_document(walk), notes)


def _read(push: Push, batches: Sequence[messages.Motion]) -> Walk:
    if not push.has_acceleration:
        raise InvalidWalk(_("It held no acceleration. Turn on Accelerometer, Gravity and Gyroscope."))
    # In the order in which they were sent: samples that share a stamp have no other.
    in_order = sorted(batches, key=lambda batch: batch.number)
    samples = [sample for batch in in_order for sample in batch.samples]
    items: list[dict[str, Any]] = [
        {"name": name, "time": time, "values": {"x": x, "y": y, "z": z}} for name, time, x, y, z in samples
    ]
    protocol = dict(push.protocol)
    items += platform_items(protocol.pop("platform", None))
    return sensor_logger.read_payload(items, ReadOptions(**protocol))


def _lost_note(batches: Sequence[messages.Motion]) -> list[str]:
    numbers = {batch.number for batch in batches}
    sent = max(numbers) - min(numbers) + 1
    lost = sent - len(numbers)
    return [f"{lost} of the {sent} batches that Sensor Logger sent did not arrive."] if lost else []


def _dropped_note(batches: Sequence[messages.Motion]) -> tuple[str, ...]:
    return privacy.dropped_note(["deviceId", *(name for batch in batches for name in batch.dropped)])


def _save(read: Push, batch_count: int, document: walk_json.Document, notes: Sequence[str]) -> None:
    device = read.logger.device
    push = Push.objects.select_related("recording").get(pk=read.pk)
    if batch_count <= push.recorded_batch_count:
        return  # another worker has stored a fuller copy meanwhile
    try:
        stored = uploads.store(
            device.patient, document, device=device, source_format="sensor_logger", notes=notes
        )
    except InvalidWalk as error:
        raise queue.JobFailed(str(error)) from None
    counted = stored.recording
    if push.recording:
        counted = _keep_one(push.recording, stored.recording) if stored.created else push.recording
    Push.objects.filter(pk=push.pk).update(recording=counted, recorded_batch_count=batch_count)
    Logger.objects.filter(pk=device.pk).update(problem="")


def _keep_one(earlier: Recording, fuller: Recording) -> Recording:
    """A stored signal is never altered, so late batches make a second copy. Only one of them may count."""
    if earlier.corrected_at or earlier.excluded_reason:
        corrections.set_excluded(fuller, _("A fuller copy of a walk that a clinician had already changed."))
        return earlier
    corrections.set_excluded(earlier, _("Replaced by a fuller copy when more of the walk arrived."))
    return fuller


def _lock(assembly: Assembly) -> bool:
    lock(Push.objects.values_list("logger__device__patient_id", flat=True).get(pk=assembly.push_id))
    return True  # a push never changes its patient


def _on_failure(assembly: Assembly) -> None:
    error = Assembly.objects.values_list("error", flat=True).get(pk=assembly.pk)
    Logger.objects.filter(pushes=assembly.push_id).update(problem=error)


KIND = queue.JobKind(
    "push", Assembly, _work, TIME_LIMIT_S, _on_failure, gettext_lazy("Sensor Logger pushes"), lock=_lock
)
