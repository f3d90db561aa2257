from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from gaitweb.jobs import broker, queue
from gaitweb.operations import status
from gaitweb.recordings import analyses, uploads
from gaitweb.recordings.models import Analysis
from gaitweb.recovery.analysis_job import KIND
from tests.fixtures import signed_in
from tests.walks import add_walk, run_jobs, synthetic_document

BROKEN = replace(KIND, work=lambda job: 1 / 0)


@pytest.fixture
def waiting(patient):
    return uploads.store(patient, synthetic_document()).recording


def let_the_lease_run_out():
    Analysis.objects.update(lease_until=timezone.now() - timedelta(seconds=1))
    queue.sweep()


def test_a_job_is_claimed_once_and_runs_again_if_its_worker_died(waiting):
    assert queue.claim(KIND)
    queue.sweep()
    assert queue.claim(KIND) is None
    let_the_lease_run_out()
    run_jobs()
    assert Analysis.objects.values_list("state", "attempts").get() == ("done", 2)


def test_a_worker_that_was_given_up_on_saves_nothing(waiting):
    saved = []

    def slow(job):
        let_the_lease_run_out()
        return lambda: saved.append(job)

    queue.run_next(replace(KIND, work=slow))
    assert (saved, Analysis.objects.get().state) == ([], "queued")


def test_a_job_that_keeps_failing_ends_with_a_reason_and_an_admin_can_retry_it(waiting, admin, outsider):
    while queue.run_next(BROKEN):
        Analysis.objects.update(lease_until=timezone.now())
    standing = analyses.standing(waiting)
    assert (standing.state, "ZeroDivisionError" in standing.error) == ("failed", True)
    assert "Walk needs attention" in signed_in(admin).get("/").text
    assert "tried 4 times" in signed_in(admin).get(reverse("operations:status")).text
    assert "tried 4 times" not in signed_in(outsider).get(reverse("operations:status")).text

    for user, state in (outsider, "failed"), (admin, "done"):
        signed_in(user).post(reverse("operations:retry", args=["analysis"]))
        run_jobs()
        assert analyses.standing(waiting).state == state


@pytest.fixture
def pass_time(monkeypatch):
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])

    def advance(seconds):
        now[0] += timedelta(seconds=seconds)

    return advance


def test_each_error_holds_a_job_back_for_longer(waiting, pass_time):
    assert queue.run_next(BROKEN)
    for wait_s in 5, 30, 180:
        pass_time(wait_s - 1)
        assert not queue.run_next(BROKEN)
        pass_time(1)
        assert queue.run_next(BROKEN)
    assert Analysis.objects.values_list("state", "attempts").get() == ("failed", 4)


def test_a_job_that_is_held_back_keeps_no_other_waiting_and_is_no_long_wait(
    waiting, patient, admin, pass_time
):
    queue.run_next(BROKEN)
    later = add_walk(patient, seed=1)
    assert [analyses.standing(walk).state for walk in (waiting, later)] == ["queued", "done"]
    standing = status.standing(KIND)
    assert (standing.waiting, standing.held_back, standing.oldest_at) == (0, 1, None)
    assert "Analyses: 1 met an error" in signed_in(admin).get(reverse("operations:status")).text
    pass_time(5)
    standing = status.standing(KIND)
    assert (standing.waiting, standing.held_back) == (1, 0)


@pytest.mark.parametrize("redis_url", ["", "redis://127.0.0.1:1"], ids=["embedded", "celery"])
def test_the_sweep_calls_a_worker_once_the_job_is_due(
    waiting, pass_time, settings, monkeypatch, django_capture_on_commit_callbacks, redis_url
):
    settings.REDIS_URL, calls = redis_url, []
    monkeypatch.setattr(broker, "publish", lambda name, time_limit_s: calls.append(name))
    queue.run_next(BROKEN)
    for wait_s, is_called in (4, False), (1, True):
        KIND.arrived.clear()
        pass_time(wait_s)
        with django_capture_on_commit_callbacks(execute=True):
            queue.sweep()
        assert (calls == ["analysis"] if redis_url else KIND.arrived.is_set()) == is_called


def test_a_running_job_that_is_sent_back_to_the_queue_is_not_held_back(waiting, pass_time):
    queue.run_next(BROKEN)
    pass_time(5)
    queue.claim(KIND)
    Analysis.objects.update(state="queued")  # as an export is, when a participant leaves its study
    assert queue.claim(KIND)


def test_reanalysis_waits_behind_new_uploads_and_ends_a_mix_of_versions(pages, patient):
    old = add_walk(patient, day="2026-03-01")
    add_walk(patient, day="2026-03-08", seed=1)
    old.analyses.update(algorithm_version="0")
    old.session.summaries.update(algorithm_versions="0")
    assert "different algorithm versions" in pages.get(patient.get_absolute_url()).text

    call_command("reanalyse", "--no-wait")
    new = uploads.store(patient, synthetic_document(seed=2)).recording
    queue.run_next(KIND)
    assert [analyses.standing(walk).state for walk in (new, old)] == ["done", "queued"]
    run_jobs()
    assert Analysis.objects.count() == 4
    assert "different algorithm versions" not in pages.get(patient.get_absolute_url()).text
