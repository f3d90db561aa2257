"""Walks whose measures are set by hand, for tests of what is concluded from them."""

import uuid
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from analysis.result import ALGORITHM_VERSION
from gaitweb.patients.models import Surgery
from gaitweb.recovery import status, surgeries
from gaitweb.recovery.summaries import mean_metrics

USUAL = {"test": "free_walk", "pace": "comfortable", "aid": "none", "placements": "left_foot,right_foot"}


def days_ago(days):
    return timezone.localdate() - timedelta(days=days)


def add_day(patient, days, *speeds_mps, judged=True, more=None, **protocol):
    """One walk for each speed, so many days ago."""
    walks = {str(uuid.uuid4()): {"speed_mps": speed} | (more or {}) for speed in speeds_mps}
    session = patient.sessions.get_or_create(date=days_ago(days))[0]
    summary = session.summaries.create(
        patient=patient,
        date=session.date,
        metrics=mean_metrics(walks.values()),
        walks=walks,
        **USUAL | {"speed_source": "integrated", "algorithm_versions": ALGORITHM_VERSION} | protocol,
    )
    if judged:
        refresh(patient)
    return summary


def add_days(patient, days, speed_mps, **protocol):
    for index, day in enumerate(days):
        add_day(patient, day, speed_mps + 0.02 * (-1) ** index, **protocol)


def refresh(patient):
    with transaction.atomic():
        status.refresh(patient)


def operate(patient, days, **fields):
    surgery = Surgery(patient=patient, date=days_ago(days), **fields)
    surgeries.save(surgery)
    return surgery


def course(api, patient):
    found = api.get(f"/api/v1/patients/{patient.pk}/course/").json()
    return found | {"sentence": found["sentence"].replace("\xa0", " ")}


def listed(pages, **query):
    return [row.patient.name for row in pages.get("/", query).context["rows"]]


def shown(pages, patient, **query):
    return pages.get(patient.get_absolute_url(), query).context["view"]
