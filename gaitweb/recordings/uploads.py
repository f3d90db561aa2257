"""Storing a walk, exactly once, whichever way it arrived."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import transaction

from analysis.readers import walk_json
from analysis.readers.walk_json import WalkDocument
from analysis.walk import Walk
from gaitweb.accounts import audit
from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Device, Patient, Session
from gaitweb.patients.services import lock
from gaitweb.recordings import analyses, dating, storage
from gaitweb.recordings.models import Recording, Signal

EARLIER_READERS = ("1",)  # the algorithm versions of the releases that read files otherwise


class UploadConflict(Exception):
    """The `upload_id` already names other motion data."""


@dataclass(frozen=True)
class Stored:
    recording: Recording
    created: bool  # False if the same walk was stored before


def store(
    patient: Patient,
    document: WalkDocument,
    *,
    device: Device | None = None,
    source_format: str = walk_json.FORMAT,
    notes: Sequence[str] = (),
    ask_if_old: bool = False,
) -> Stored:
    """Store the walk and queue its analysis in one transaction. Raises InvalidWalk or UploadConflict."""
    walk = walk_json.to_walk(document)
    dated = dating.date_walk(patient, walk.started_at, device, ask_if_old)
    digest, packed = storage.pack(document)
    with transaction.atomic():
        lock(patient.pk)
        earlier = _stored_before(patient, walk.upload_id, digest)
        if earlier is None and source_format != walk_json.FORMAT:
            earlier = _read_before(patient, walk, dated.started_at, source_format)
        if earlier:
            return Stored(earlier, created=False)
        recording = Recording.objects.create(
            patient=patient,
            session=session_on(patient, dated.started_at),
            device=device,
            uploaded_for=patient.pk,
            upload_key=_upload_key(walk.upload_id, digest),
            digest=digest,
            started_at=dated.started_at,
            dated_by_receipt=dated.by_receipt,
            doubted_at=dated.doubted_at,
            source_format=source_format,
            reading_notes=list(notes),
            test=walk.test,
            pace=walk.pace,
            aid=walk.aid,
            distance_m=walk.distance_m,
            timed_distance_m=walk.timed_distance_m,
            height_m=walk.height_m,
            placements=[sensor.placement for sensor in walk.sensors],
        )
        Signal.objects.create(recording=recording, data=packed)
        analyses.request(recording)
        if device:  # staff are audited by middleware
            actor = f"phone {str(device.pk)[:8]}"
            audit.record(patient.clinic_id, actor, AuditEvent.Kind.CHANGE, "upload", [patient.pk])
    return Stored(recording, created=True)


def session_on(patient: Patient, moment: datetime) -> Session:
    """The session of that day in the clinic's time zone. The patient must be locked."""
    day = moment.astimezone(ZoneInfo(patient.clinic.time_zone)).date()
    return Session.objects.get_or_create(patient=patient, date=day)[0]


def _upload_key(upload_id: str | None, digest: str) -> str:
    if not upload_id:
        return f"sha256:{digest}"
    if upload_id.isascii() and "\0" not in upload_id:
        return f"id:{upload_id}"
    # PostgreSQL stores no NUL, and other characters only if the database's encoding has them.
    return f"id-sha256:{hashlib.sha256(upload_id.encode()).hexdigest()}"


def _stored_before(patient: Patient, upload_id: str | None, digest: str) -> Recording | None:
    sent = Recording.objects.filter(uploaded_for=patient.pk)
    if upload_id is None:
        return (sent | Recording.objects.filter(patient=patient)).filter(digest=digest).first()
    earlier = sent.filter(upload_key=_upload_key(upload_id, digest)).first()
    if earlier and earlier.digest != digest:
        raise UploadConflict("This upload_id was already used for other motion data. Give each walk its own.")
    return earlier


def _read_before(patient: Patient, walk: Walk, started_at: datetime, source_format: str) -> Recording | None:
    """The same file as an earlier release read it: with other stamps or columns, but these accelerations.

    A file that this release read is not looked for, so that it can be sent again with another rate or unit.
    """
    if walk.upload_id:
        return None
    alike = Recording.objects.filter(
        uploaded_for=patient.pk,
        started_at=started_at,
        source_format=source_format,
        excluded_reason="",
        analyses__algorithm_version__in=EARLIER_READERS,
    )
    return next((r for r in alike if _fingerprint(storage.received_walk(r)) == _fingerprint(walk)), None)


def _fingerprint(walk: Walk) -> list[tuple[int, float]]:
    """It does not depend on the order of the sensors, or of their samples."""
    channels = (s.orientation_deg if s.acc_mps2 is None else s.acc_mps2 for s in walk.sensors)
    return sorted((len(values), math.fsum(values.ravel())) for values in channels if values is not None)
