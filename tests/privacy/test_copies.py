"""A walk that exists twice is counted once, and its copies are moved and erased together."""

from datetime import date

import pytest
from django.test import Client

from gaitweb.accounts.models import AuditEvent
from gaitweb.jobs import queue
from gaitweb.operations import erasure, status
from gaitweb.patients.models import Patient
from gaitweb.recorder.models import Batch, Logger, Push
from gaitweb.recorder.push import assembly
from gaitweb.recordings.models import Recording
from gaitweb.studies import enrolments, moves
from gaitweb.studies.exports import jobs
from gaitweb.studies.exports.selection import Selection
from tests.recorder.test_push import a_day_later, batches, fall_silent, send  # noqa: F401
from tests.walks import add_walk, run_jobs


@pytest.fixture
def other(clinic):
    return Patient.objects.create(clinic=clinic, name="Synthetic other", height_m=1.6)


@pytest.fixture
def push(send):  # noqa: F811
    def some(first, last):
        assert {send(message).status_code for message in batches()[first:last]} == {200}
        fall_silent()

    return some


def test_a_move_takes_the_earlier_copies_and_the_exports_that_hold_them(push, patient, other):
    push(0, 28)
    study = patient.clinic.studies.create(name="Synthetic study")
    enrolments.enrol(study, [patient], "A", date(2025, 1, 1))
    export = jobs.request(study, Selection("csv"), "admin")
    run_jobs()
    push(28, 29)
    push(29, 30)
    moves.move_walk(Recording.objects.get(excluded_reason=""), other)
    export.refresh_from_db()
    assert (other.recordings.count(), other.recordings.filter(excluded_reason="").count()) == (3, 1)
    assert export.removed == "moved"


def test_late_batches_follow_a_walk_that_was_moved(push, patient, other):
    push(0, 12)
    moves.move_walk(Recording.objects.get(), other)
    push(12, 30)
    assert (other.recordings.count(), other.recordings.filter(excluded_reason="").count()) == (2, 1)
    assert not patient.sessions.exists()
    erasure.erase(other, "admin")
    assert (Recording.objects.count(), Batch.objects.count()) == (0, 0)


def test_late_batches_of_an_erased_walk_become_nobodys(push, other):
    push(0, 12)
    moves.move_walk(Recording.objects.get(), other)
    erasure.erase(other, "admin")
    push(12, 30)
    assert (Recording.objects.count(), Batch.objects.count()) == (0, 0)
    a_day_later()
    assert not Push.objects.exists()


def test_a_walk_that_is_moved_to_a_patient_who_has_it_counts_once(pages, patient, other):
    misfiled, right = add_walk(patient), add_walk(other)
    page = pages.post(f"/walks/{misfiled.pk}/move/{other.pk}/", follow=True)
    run_jobs()
    assert "already has the same walk" in page.text
    assert list(other.summaries.get().walks) == [str(right.pk)]


def test_a_first_batch_that_comes_again_is_one_change(send):  # noqa: F811
    for _ in range(3):
        send(batches()[0])
    assert AuditEvent.objects.filter(action="recorder:api_push").count() == 1


def test_a_recording_without_motion_is_not_a_job_to_retry_or_news_of_a_later_one(send, push, patient):  # noqa: F811
    send({"messageId": 0, "sessionId": "empty", "payload": []})
    push(0, 30)
    assert not status.failures(assembly.KIND, patient.clinic_id).exists()
    queue.retry(assembly.KIND, assembly.KIND.jobs.get(state="failed"))
    run_jobs()
    assert Logger.objects.get().problem == ""


def test_an_address_that_has_lost_its_token_says_so(db):
    answer = Client().post("/api/v1/sensor-logger/?placement=pocket", batches()[0], "application/json")
    assert (answer.status_code, "incomplete" in answer.text) == (499, True)
