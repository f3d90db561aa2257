"""Walks that hold the same sensor's samples, wherever it is said to have been worn."""

import hashlib
from collections.abc import Iterable, Sequence

import numpy as np
from django.db.models import QuerySet
from msgspec.structs import astuple

from analysis.readers.walk_document import Document
from analysis.walk import Array
from gaitweb.patients.models import Patient
from gaitweb.recordings.models import Fingerprint, Recording

_HASHED_AT_ONCE = 100_000


def fingerprints(document: Document) -> list[int]:
    """Of each sensor's acceleration, or else its angles. Dead sensors all read alike, so they get none."""
    channels = (sensor.acc or sensor.orientation for sensor in document.sensors)
    sensors = (astuple(channel)[1:] for channel in channels if channel)
    return [_hashed(axes) for axes in sensors if any(len(axis) and np.ptp(axis) for axis in axes)]


def _hashed(axes: Sequence[Array]) -> int:
    hashed = hashlib.sha256()
    for axis in axes:
        for start in range(0, len(axis), _HASHED_AT_ONCE):
            hashed.update(np.ascontiguousarray(axis[start : start + _HASHED_AT_ONCE], "<f8").data)
    return int.from_bytes(hashed.digest()[:8], signed=True)


def in_clinic(patient: Patient, digest: str, values: Iterable[int]) -> QuerySet[Recording]:
    """Oldest first. The digest finds the walks that were stored without fingerprints."""
    whole = Recording.objects.filter(digest=digest).values("pk")
    in_part = Fingerprint.objects.filter(value__in=values).values("recording_id")
    alike = Recording.objects.filter(pk__in=whole.union(in_part), patient__clinic_id=patient.clinic_id)
    return alike.select_related("patient", "session").order_by("received_at")


def with_other_patients(recording: Recording) -> QuerySet[Recording]:
    """One of the two is probably misfiled."""
    own = recording.fingerprints.values_list("value", flat=True)
    return in_clinic(recording.patient, recording.digest, own).exclude(patient=recording.patient)
