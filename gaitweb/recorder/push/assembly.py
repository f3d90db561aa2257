"""Joining a push's batches into a recording. The app never says that it has stopped, so silence does."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.readers import walk_json
from analysis.readers.walk_document import Document
from analysis.walk import InvalidWalk
from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED
from gaitweb.patients.services import lock, lock_remaining
from gaitweb.recorder.models import Assembly, Batch, Logger, Push
from gaitweb.recorder.push import reading
from gaitweb.recorder.push.limits import IDLE, KEPT
from gaitweb.recordings import uploads
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections

LIGHT_SAMPLES = 100_000  # a push of up to so many is joined in a moment
TIME_LIMIT_S = 300


def close_idle(**kwargs: Any) -> None:
    now = timezone.now()
    idle = Push.objects.filter(is_open=True, last_batch_at__lt=now - IDLE)
    _each_locked(idle, _close)
    # Every batch was acknowledged, so a push is forgotten only once all of it is in a walk.
    in_a_walk = Push.objects.filter(is_open=False, recorded_batch_count=F("batch_count"))
    old = in_a_walk.filter(last_batch_at__lt=now - KEPT)
    _each_locked(old.exclude(assemblies__state__in=UNFINISHED), Push.delete)


def erase_moved_to(patient_id: UUID) -> None:
    """A moved walk's batches are kept under the phone that sent it. Lock both patients first."""
    pushes = Push.objects.filter(recording__patient_id=patient_id)
    Batch.objects.filter(push__in=pushes).delete()
    Assembly.objects.filter(push__in=pushes).delete()
    pushes.update(is_erased=True, is_open=False, recorded_batch_count=F("batch_count"))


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
    if not push.has_acceleration:
        raise queue.JobFailed(_("It held no acceleration. Turn on Accelerometer, Gravity and Gyroscope."))
    packed = list(push.batches.values_list("data", flat=True))
    try:
        walk = reading.read(packed, push.protocol)
    except InvalidWalk as error:
        raise queue.JobFailed(str(error)) from None
    return partial(_save, push, len(packed), walk_json.to_document(walk), walk.notes)


def _is_heavy(assembly: Assembly) -> bool:
    return Push.objects.filter(pk=assembly.push_id, sample_count__gt=LIGHT_SAMPLES).exists()


def _save(read: Push, batch_count: int, document: Document, notes: Sequence[str]) -> None:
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
    Recording.objects.filter(pk=fuller.pk).update(copy_of=earlier.copy_of or earlier.pk)
    if earlier.patient_id != fuller.patient_id:
        corrections.refile(fuller, earlier.patient)  # no export can hold it yet
    if earlier.corrected_at or earlier.excluded_reason:
        corrections.set_excluded(fuller, _("A fuller copy of a walk that a clinician had already changed."))
        return earlier
    corrections.set_excluded(earlier, _("Replaced by a fuller copy when more of the walk arrived."))
    return fuller


def _lock(assembly: Assembly) -> bool:
    """The phone's patient, and any that the walk was moved to. False if it was moved meanwhile."""
    owners = Push.objects.filter(pk=assembly.push_id).values_list(
        "logger__device__patient", "recording__patient"
    )
    patient_ids = owners.get()
    lock_remaining(*filter(None, patient_ids))
    return owners.get() == patient_ids


def _on_failure(assembly: Assembly) -> None:
    failed = Assembly.objects.select_related("push").get(pk=assembly.pk)
    logger = Logger.objects.filter(pk=failed.push.logger_id)
    logger.exclude(pushes__pk__gt=failed.push_id).update(problem=failed.error)  # only of its latest recording


def _newest_of_clinic(clinic_id: UUID) -> QuerySet[Assembly]:
    """A later assembly reads all that an earlier one did. None can help a push without acceleration."""
    later = Assembly.objects.filter(push=OuterRef("push"), pk__gt=OuterRef("pk"))
    ours = Assembly.objects.filter(push__logger__device__patient__clinic_id=clinic_id)
    return (
        ours.filter(push__has_acceleration=True)
        .exclude(Exists(later))
        .select_related("push__logger__device__patient")
    )


KIND = queue.JobKind(
    "push",
    Assembly,
    _work,
    TIME_LIMIT_S,
    _on_failure,
    gettext_lazy("Sensor Logger pushes"),
    _newest_of_clinic,
    lock=_lock,
    is_heavy=_is_heavy,
)
