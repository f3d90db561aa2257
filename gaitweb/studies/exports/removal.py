"""Taking an export's bytes away. Its row stays, to say who exported what and why it is gone."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gaitweb.jobs import queue
from gaitweb.jobs.models import UNFINISHED, State
from gaitweb.recordings.models import Recording
from gaitweb.studies.exports import jobs
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import Enrolment, Export, ExportChunk, Removal


def recall(enrolment: Enrolment) -> None:
    """Exports that hold this participant are destroyed; those under way start again. Lock the study first."""
    _recall(enrolment.exports.all(), Removal.WITHDRAWN)


def recall_walk(recording: Recording) -> int:
    """The same for those that can hold this walk. Lock its patient's studies first. Returns how many went."""
    exports = Export.objects.filter(holds__patient_id=recording.patient_id)
    return _recall(exports.exclude(finished_at__lt=recording.received_at), Removal.MOVED)


def _recall(wanted: QuerySet[Export], reason: Removal) -> int:
    locked = Export.objects.filter(pk__in=wanted.values("pk"), removed="").select_for_update(no_key=True)
    export_ids = list(locked.order_by("pk").values_list("pk", flat=True))
    exports = Export.objects.filter(pk__in=export_ids)
    if exports.filter(state=State.RUNNING).update(state=State.QUEUED, progress=0):
        queue.wake(jobs.KIND)
    _drop_bytes(export_ids)
    return exports.filter(state=State.DONE).update(removed=reason)


@transaction.atomic
def delete(export: Export) -> None:
    """Cancel it if it is under way."""
    lock_study(export.study_id)
    exports = Export.objects.filter(pk=export.pk)
    cancelled = {"state": State.FAILED, "error": _("It was cancelled."), "finished_at": timezone.now()}
    if exports.filter(state__in=UNFINISHED).update(**cancelled):
        export.holds.clear()
    exports.filter(removed="").update(removed=Removal.DELETED)
    _drop_bytes([export.pk])


def expire(**_kwargs: Any) -> None:
    due = Export.objects.filter(removed="", expires_at__lte=timezone.now())
    for export_id in list(due.values_list("pk", flat=True)):
        with transaction.atomic():
            due.filter(pk=export_id).update(removed=Removal.EXPIRED)
            _drop_bytes([export_id])


def _drop_bytes(export_ids: Iterable[UUID]) -> None:
    ExportChunk.objects.filter(export__in=export_ids).delete()
