"""Walks whose measures are set by hand, for tests of what is concluded from them."""

import html
import re
import uuid
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from analysis.result import ALGORITHM_VERSION
from gaitweb.accounts.models import User
from gaitweb.patients.models import Surgery
from gaitweb.recovery import status, surgeries, typed_results
from gaitweb.recovery.models import TypedResult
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


def type_in(patient, days, test, measure, *values, **more):
    """A typed result for each value, so many days ago."""
    results = [TypedResult(test=test, measure=measure, value=value, **more) for value in values]
    typed_results.add(patient, days_ago(days), results, User(username="clinician"))
    return results[-1]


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


def text_of(response):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


def tab_text(pages, patient, tab, **query):
    return text_of(pages.get(reverse(f"recovery:{tab}", args=[patient.pk]), query))
