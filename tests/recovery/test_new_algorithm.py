"""A new algorithm can shift every value, which must not pass for a change in the patient."""

import pytest

from analysis.result import ALGORITHM_VERSION
from gaitweb.jobs import queue
from gaitweb.recordings import uploads
from gaitweb.recordings.models import Analysis
from gaitweb.recovery import analysis_job, summaries
from tests.recovery.made_up import days_ago
from tests.walks import add_walk, run_jobs, synthetic_document


@pytest.fixture
def read_too_fast(patient):
    """Three visits at 0.8 m/s, which an older algorithm put at 1.2."""
    for number, days in enumerate([120, 80, 40]):
        walk = add_walk(patient, 0.8, day=days_ago(days), seed=number)
        run = walk.analyses.get()
        walk.analyses.update(algorithm_version="0", metrics=run.metrics | {"speed_mps": 1.2})
    for session in patient.sessions.all():
        summaries.rebuild(session)
    return patient


def upload(patient, speed_mps):
    uploads.store(patient, synthetic_document(speed_mps, day=days_ago(0), seed=9))
    queue.run_next(analysis_job.KIND)


def test_a_new_walk_brings_the_earlier_ones_along_and_raises_no_false_alert(read_too_fast):
    upload(read_too_fast, 0.8)
    run_jobs()
    assert set(Analysis.objects.filter(is_current=True).values_list("algorithm_version", flat=True)) == {
        ALGORITHM_VERSION
    }
    assert Analysis.objects.filter(algorithm_version="0").count() == 3
    assert not read_too_fast.alerts.exists()


def test_a_true_loss_is_raised_once_they_have_caught_up(read_too_fast):
    upload(read_too_fast, 0.4)
    run_jobs()
    assert read_too_fast.alerts.get().closed_at is None


def test_walks_that_cannot_be_analysed_again_hold_no_alert_back_and_are_tried_once(
    read_too_fast, monkeypatch
):
    def unreadable(recording):
        raise queue.JobFailed("It cannot be read.")

    upload(read_too_fast, 0.4)
    with monkeypatch.context() as patch:
        patch.setattr(analysis_job.storage, "corrected_walk", unreadable)
        run_jobs()
    assert read_too_fast.alerts.get().closed_at is None
    add_walk(read_too_fast, 0.4, day=days_ago(0), seed=10)
    assert Analysis.objects.filter(backlog=True).count() == 3
