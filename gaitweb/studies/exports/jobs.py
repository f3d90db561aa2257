"""An export as a durable job."""

import hashlib
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta
from functools import partial
from typing import IO, Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from gaitweb.accounts import audit
from gaitweb.accounts.models import AuditEvent
from gaitweb.jobs import queue
from gaitweb.jobs.models import State
from gaitweb.studies import participants
from gaitweb.studies.exports.build import build
from gaitweb.studies.exports.selection import Selection, selection_of
from gaitweb.studies.locks import lock_study
from gaitweb.studies.models import Export, Format, Study

TIME_LIMIT_S = 4 * 3600
KEPT_FOR = timedelta(days=7)
MAX_BYTES = 4 * 2**30  # it is stored in the database
CHUNK_BYTES = 2**20
_REPORT_EVERY_S = 1.0
_BUILDING_SHARE = 0.95  # of the progress bar; storing takes the rest


@transaction.atomic
def request(study: Study, selection: Selection, actor: str, address: str = "") -> Export:
    lock_study(study.pk)
    export = study.exports.create(requested_by=actor, **asdict(selection))
    patient_ids = list(selection.enrolments(study).values_list("patient_id", flat=True))
    kind = AuditEvent.Kind.EXPORT
    audit.record(study.clinic_id, actor, kind, "studies:export", patient_ids or [None], address=address)
    queue.wake(KIND)
    return export


def _work(export: Export) -> Callable[[], None]:
    study, selection = export.study, selection_of(export)
    with transaction.atomic():
        # From here on, whoever leaves the study finds this export and sends it back to the queue.
        lock_study(study.pk)
        with _still_ours(export, progress=0):
            export.chunks.all().delete()
            export.holds.set(selection.enrolments(study).only("pk"))
    people = participants.load(export.holds.all())
    try:
        with tempfile.TemporaryFile() as file:
            walk_count = build(study, selection, people, file, _reporter(export, file))
            size_bytes, sha256 = _store(export, file)
    except OSError as error:
        words = _("The worker could not write to its temporary folder: %(cause)s.")
        raise queue.JobFailed(words % {"cause": error.strerror}) from None
    counts = {"participant_count": len(people), "walk_count": walk_count}
    return partial(_finish, export, size_bytes=size_bytes, sha256=sha256, **counts)


def _finish(export: Export, **found: Any) -> None:
    Export.objects.filter(pk=export.pk).update(progress=1, expires_at=timezone.now() + KEPT_FOR, **found)


@contextmanager
def _still_ours(export: Export, progress: float) -> Iterator[None]:
    """A transaction that holds the export's row, unless this attempt was given up on or recalled."""
    with transaction.atomic():
        attempt = Export.objects.filter(pk=export.pk, state=State.RUNNING, attempts=export.attempts)
        if not attempt.update(progress=round(progress, 3)):
            raise queue.JobFailed  # the queue ignores the failure of an attempt that is not the current one
        yield


def _reporter(export: Export, file: IO[bytes]) -> Callable[[float], None]:
    due = time.monotonic() + _REPORT_EVERY_S

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            with _still_ours(export, _BUILDING_SHARE * share):
                _check_size(file.tell())
            due = time.monotonic() + _REPORT_EVERY_S

    return report


def _store(export: Export, file: IO[bytes]) -> tuple[int, str]:
    """A transaction a chunk, so that uploads never wait long for the database."""
    size_bytes, digest = file.tell(), hashlib.sha256()
    _check_size(size_bytes)
    file.seek(0)
    for position, data in enumerate(iter(partial(file.read, CHUNK_BYTES), b"")):
        digest.update(data)
        with _still_ours(
            export, _BUILDING_SHARE + (1 - _BUILDING_SHARE) * position * CHUNK_BYTES / size_bytes
        ):
            export.chunks.create(position=position, data=data)
    return size_bytes, digest.hexdigest()


def _check_size(size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        words = _("It would be larger than %(size)d GiB. Narrow the filters, or use gaitweb export_study.")
        raise queue.JobFailed(words % {"size": MAX_BYTES // 2**30})


def _on_failure(export: Export) -> None:
    export.chunks.all().delete()
    export.holds.clear()


def _recent_of_clinic(clinic_id: UUID) -> QuerySet[Export]:
    return Export.objects.filter(
        study__clinic_id=clinic_id, removed="", queued_at__gt=timezone.now() - KEPT_FOR
    )


def _opens_signals(export: Export) -> bool:
    return export.raw_walks or export.format == Format.BIDS


KIND = queue.JobKind(
    "export",
    Export,
    _work,
    TIME_LIMIT_S,
    _on_failure,
    gettext_lazy("Exports"),
    _recent_of_clinic,
    is_heavy=_opens_signals,
)
