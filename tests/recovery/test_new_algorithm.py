"""A new algorithm can shift every value, which must not pass for a change in the patient."""

import pytest

from analysis.result import ALGORITHM_VERSION
from gaitweb.jobs import queue
from gaitweb.operations import reanalysis
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.recordings.models import Analysis
from gaitweb.recovery import alerts, analysis_job, summaries
from gaitweb.recovery.models import PatientStatus
from tests.recovery.made_up import days_ago, refresh
from tests.walks import add_walk, run_jobs, synthetic_document


def add_older_walks(patient, speeds_mps):
    """Visits 40 days apart, which an older algorithm read 0.4 m/s too fast."""
    walks = [add_walk(patient, v, day=days_ago(120 - 40 * i), seed=i) for i, v in enumerate(speeds_mps)]
    for walk, speed_mps in zip(walks, speeds_mps, strict=True):
        metrics = walk.analyses.get().metrics | {"speed_mps": speed_mps + 0.4}
        walk.analyses.update(algorithm_version="0", metrics=metrics)
        summaries.rebuild(walk.session)
    refresh(patient)


@pytest.fixture
def read_too_fast(patient):
    add_older_walks(patient, [0.8, 0.8, 0.8])
    return patient


def upload(patient, speed_mps):
    uploads.store(patient, synthetic_document(speed_mps, day=days_ago(0), seed=9))
    queue.run_next(analysis_job.KIND)


def test_a_new_walk_brings_the_earlier_ones_along_and_raises_no_false_alert(read_too_fast):
    upload(read_too_fast, 0.8)
    assert PatientStatus.objects.get().trend == "stable"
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
    def unreadable(*_):
        raise queue.JobFailed("It cannot be read.")

    upload(read_too_fast, 0.4)
    with monkeypatch.context() as patch:
        patch.setattr(analysis_job.storage, "corrected_walk", unreadable)
        run_jobs()
    assert read_too_fast.alerts.get().closed_at is None
    add_walk(read_too_fast, 0.4, day=days_ago(0), seed=10)
    assert Analysis.objects.filter(backlog=True).count() == 3


def test_a_patient_who_has_just_walked_goes_ahead_in_a_reanalysis_of_everyone(read_too_fast):
    other = Patient.objects.create(clinic=read_too_fast.clinic, name="Synthetic Other")
    add_older_walks(other, [0.8, 0.8, 0.8])
    reanalysis.request(every_walk=False)
    upload(read_too_fast, 0.4)
    for _ in range(3):
        queue.run_next(analysis_job.KIND)
    assert read_too_fast.alerts.get().closed_at is None


def test_a_seen_loss_is_no_further_loss_under_the_new_algorithm_until_it_deepens(patient, clinician):
    add_older_walks(patient, [1.2, 1.2, 0.7])
    alerts.respond(patient.alerts.get(), clinician, "Seen.")
    reanalysis.request(every_walk=False)
    run_jobs()
    assert patient.alerts.get().closed_at is None
    add_walk(patient, 0.35, day=days_ago(0), seed=9)
    assert alerts.standing(patient).is_further_loss


def test_a_deeper_loss_that_sets_off_the_catching_up_is_a_further_loss(patient, clinician):
    add_older_walks(patient, [1.2, 1.2, 0.7])
    alerts.respond(patient.alerts.get(), clinician, "Seen.")
    add_walk(patient, 0.35, day=days_ago(0), seed=9)
    assert alerts.standing(patient).is_further_loss
