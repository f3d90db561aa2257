"""A large synthetic clinic, written straight into the tables.

Every walk has one synthetic walk's measures, each scaled at random. None has a signal or a full result.
"""

import random
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

from django.db import connection, transaction
from django.utils import timezone

from analysis import analyse
from analysis.result import ALGORITHM_VERSION
from analysis.simulate import Walker, simulate
from analysis.walk import Placement
from gaitweb.accounts.models import Clinic
from gaitweb.patients.models import Patient, Session, Surgery
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recovery import status
from gaitweb.recovery.models import SessionMetrics

PROTOCOL = {"test": "free_walk", "pace": "comfortable", "aid": "none"}
FEET: tuple[Placement, ...] = ("left_foot", "right_foot")
_dice = random.Random(0)


def add_patients(clinic: Clinic, count: int, walks_each: int, days_apart: int = 7) -> list[Patient]:
    """Each walk is a session of its own, which is the most work for the pages."""
    patients = []
    for first in range(0, count, 100):
        with transaction.atomic():
            patients += [_add_patient(clinic, walks_each, days_apart) for _ in range(min(100, count - first))]
        is_last = first + 100 >= count
        if connection.vendor == "postgresql" and (first % 1000 == 0 or is_last):  # as autovacuum would have
            with connection.cursor() as cursor:
                cursor.execute("ANALYZE")
    return patients


@cache
def _usual_metrics() -> dict[str, float]:
    return analyse(simulate(Walker(), FEET).walk).metrics


def _add_patient(clinic: Clinic, walks: int, days_apart: int) -> Patient:
    patient = clinic.patients.create(
        name=f"Synthetic {_dice.random():.6f}", birth_date=date(1955, 1, 1), sex="female"
    )
    last = timezone.localdate() - timedelta(days=_dice.randrange(40))
    days = [last - timedelta(days=days_apart * back) for back in reversed(range(walks))]
    Surgery.objects.create(patient=patient, date=days[2], kind="total_knee")
    sessions = Session.objects.bulk_create(Session(patient=patient, date=day) for day in days)
    recordings = Recording.objects.bulk_create(
        Recording(
            patient=patient,
            session=session,
            uploaded_for=patient.pk,
            upload_key=str(session.date),
            started_at=datetime.combine(session.date, time(10), UTC),
            placements=FEET,
            **PROTOCOL,
        )
        for session in sessions
    )
    runs = Analysis.objects.bulk_create(map(_run, recordings))
    SessionMetrics.objects.bulk_create(map(_summary, runs))
    status.refresh(patient)
    return patient


def _run(recording: Recording) -> Analysis:
    return Analysis(
        recording=recording,
        state="done",
        is_current=True,
        outcome="ok",
        algorithm_version=ALGORITHM_VERSION,
        speed_source="integrated",
        metrics={key: round(value * _dice.gauss(1, 0.04), 4) for key, value in _usual_metrics().items()},
    )


def _summary(run: Analysis) -> SessionMetrics:
    return SessionMetrics(
        session=run.recording.session,
        patient_id=run.recording.patient_id,
        date=run.recording.session.date,
        placements=",".join(FEET),
        speed_source=run.speed_source,
        algorithm_versions=run.algorithm_version,
        metrics=run.metrics,
        walks={str(run.recording_id): run.metrics},
        **PROTOCOL,
    )
