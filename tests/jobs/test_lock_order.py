"""An erasure and the queue meet on PostgreSQL. Both lock the patient first, so they never deadlock."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from benchmarks.stack import wait_for
from gaitweb.jobs import queue
from gaitweb.operations import erasure
from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Assembly, Push
from gaitweb.recorder.push import assembly, batches, limits, messages
from gaitweb.recordings import uploads
from gaitweb.recovery import analysis_job, corrections
from tests.fixtures import pair_device
from tests.walks import synthetic_document

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def elsewhere():
    """Starts a function on a connection of its own."""

    def closing(function):
        try:
            return function()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as threads:
        yield lambda function: threads.submit(closing, function)


def waiting_count():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def silent_push(patient):
    sensor = synthetic_document(placements=["pocket"]).sensors[0]
    rows = enumerate(zip(sensor.acc.x, sensor.acc.y, sensor.acc.z, strict=True))
    samples = [("totalacceleration", 1_750_000_000 * 10**9 + n * 10**7, *map(float, row)) for n, row in rows]
    batches.store(pair_device(patient)[0], "one", messages.Motion(0, samples, []), {"placement": "pocket"})
    Push.objects.update(last_batch_at=timezone.now() - limits.IDLE)


@pytest.fixture(params=["analysis", "push"])
def kind(request, patient):
    """The kind of the patient's one waiting job."""
    if request.param == "analysis":
        uploads.store(patient, synthetic_document())
    else:
        silent_push(patient)
        assembly.close_idle()
    return queue.KINDS[request.param]


def done(kind):
    queue.run_next(kind)


def failed(kind):
    def refuse(job):
        raise queue.JobFailed("It cannot be read.")

    queue.run_next(replace(kind, work=refuse))


def taken_back_for_the_last_time(kind):
    kind.jobs.update(state="running", attempts=queue.MAX_ATTEMPTS, lease_until=timezone.now())
    queue.take_back(kind)


@pytest.mark.parametrize("ending", [done, failed, taken_back_for_the_last_time])
def test_a_job_that_ends_during_an_erasure_waits_for_it_and_ends_quietly(
    patient, kind, ending, elsewhere, caplog
):
    with transaction.atomic():
        lock(patient.pk)
        worker = elsewhere(lambda: ending(kind))
        wait_for(lambda: waiting_count() or worker.done(), "the worker")
        assert not worker.done()
        erasure.erase(patient, "admin")
    worker.result()
    assert (Patient.objects.count(), kind.jobs.count(), caplog.messages) == (0, 0, [])


@pytest.mark.parametrize("step", ["closing", "forgetting"])
def test_the_sweep_changes_no_push_during_an_erasure(patient, step, elsewhere):
    silent_push(patient)
    if step == "forgetting":
        assembly.close_idle()
        queue.run_next(assembly.KIND)
        Push.objects.update(last_batch_at=timezone.now() - timedelta(days=2))
    with transaction.atomic():
        lock(patient.pk)
        sweep = elsewhere(assembly.close_idle)
        wait_for(lambda: waiting_count() or sweep.done(), "the sweep")
        assert not sweep.done()
        erasure.erase(patient, "admin")
    sweep.result()
    assert (Push.objects.count(), Assembly.objects.count()) == (0, 0)


def test_a_worker_lets_go_of_a_moved_walks_old_patient_before_it_locks_the_new_one(clinic, elsewhere, caplog):
    patients = [Patient.objects.create(clinic=clinic, name=name) for name in ("Synthetic A", "Synthetic B")]
    first, second = sorted(patients, key=lambda patient: patient.pk)
    recording = uploads.store(second, synthetic_document()).recording
    has_first, may_go_on = threading.Event(), threading.Event()

    def lock_both_in_order():
        with transaction.atomic():
            lock(first.pk)
            has_first.set()
            may_go_on.wait(60)
            lock(second.pk)

    with transaction.atomic():
        corrections.refile(recording, first)
        worker = elsewhere(lambda: done(analysis_job.KIND))
        other = elsewhere(lock_both_in_order)
        wait_for(lambda: waiting_count() == 2, "both to wait for the move")
    has_first.wait(60)
    wait_for(lambda: waiting_count() == 1 or worker.done(), "the worker to follow the walk")
    may_go_on.set()
    other.result()
    worker.result()
    assert (recording.analyses.earliest("pk").state, caplog.messages) == ("done", [])
