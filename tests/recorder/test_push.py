"""Sensor Logger's HTTP push."""

import random
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from analysis.simulate import Walker, simulate
from analysis.walk import InvalidWalk
from gaitweb.operations import status
from gaitweb.recorder import phones
from gaitweb.recorder.models import Batch, Logger, Push
from gaitweb.recorder.push import assembly, messages, reading
from gaitweb.recordings import analyses
from tests.fixtures import signed_in
from tests.walks import run_jobs

MADE = simulate(Walker(), ["pocket"], duration_s=30, rate_hz=50)
START_NS = 1_750_000_000 * 10**9


def batches():
    """A second each, with a location among the motion."""
    sensor, found = MADE.walk.sensors[0], []
    for number in range(30):
        rows = slice(50 * number, 50 * number + 50)
        payload = [
            {
                "name": "totalacceleration",
                "time": START_NS + round(t * 1e9),
                "values": dict(zip("xyz", acc, strict=True)),
            }
            for t, acc in zip(sensor.time_s[rows].tolist(), sensor.acc_mps2[rows].tolist(), strict=True)
        ]
        payload.append({"name": "location", "time": START_NS, "values": {"latitude": 12.345678}})
        found.append({"messageId": number, "sessionId": "one", "deviceId": "secret", "payload": payload})
    return found


@pytest.fixture
def send(patient):
    address = (
        f"/api/v1/sensor-logger/?token={phones.add_logger(patient)}&placement=left_pocket&platform=android"
    )
    return lambda message: Client().post(address, message, content_type="application/json")


def fall_silent():
    Push.objects.update(last_batch_at=timezone.now() - timedelta(seconds=31))
    assembly.close_idle()
    run_jobs()
    run_jobs()


def test_shuffled_and_repeated_batches_make_one_whole_walk_once_they_stop(send, patient):
    shuffled = random.Random(0).sample(batches() + batches()[:5], 35)
    assert {send(message).status_code for message in shuffled} == {200}
    assembly.close_idle()
    run_jobs()
    assert not patient.recordings.exists()

    fall_silent()
    recording = patient.recordings.get()
    result = analyses.standing(recording).result
    assert result["input"]["sensors"][0]["samples"] == 1500
    assert result["metrics"]["step_count"] == pytest.approx(MADE.truth.step_count, abs=2)
    assert (recording.placements, recording.started_at.year) == (["left_pocket"], 2025)
    assert any("location" in warning for warning in result["warnings"])
    assert not any("12.345678" in repr(messages.unpack(batch.data)) for batch in Batch.objects.all())


def test_a_missing_batch_is_a_gap_and_a_late_one_fills_it(send, patient):
    sent = batches()
    late = sent.pop(14)
    for message in sent:
        send(message)
    fall_silent()
    warnings = " ".join(analyses.standing(patient.recordings.get()).result["warnings"])
    assert "1 of the 30 batches" in warnings
    assert "gap" in warnings

    send(late)
    fall_silent()
    counted = patient.recordings.get(excluded_reason="")
    assert analyses.standing(counted).result["input"]["sensors"][0]["samples"] == 1500


def changed_batches(change):
    sent = batches()
    for number, message in enumerate(sent):
        for row, item in enumerate(message["payload"][:-1]):
            change(item, number, row)
    return sent


def pushed_result(send, patient, sent):
    for message in sent:
        send(message)
    fall_silent()
    return analyses.standing(patient.recordings.get()).result


def test_a_push_without_gravity_has_steps_but_no_speed(send, patient):
    weightless = simulate(Walker(), ["pocket"], duration_s=30, rate_hz=50, gravity=False).walk.sensors[0]

    def without_gravity(item, number, row):
        values = dict(zip("xyz", weightless.acc_mps2[50 * number + row].tolist(), strict=True))
        item.update(name="accelerometer", values=values)

    result = pushed_result(send, patient, changed_batches(without_gravity))
    assert "Gravity" in result["withheld"]["speed_mps"]
    assert result["metrics"]["cadence_spm"] == pytest.approx(MADE.truth.cadence_spm, rel=0.02)


@pytest.mark.parametrize("apart_ns", [0, 300_000])
def test_a_push_that_is_stamped_in_bursts_loses_no_sample(send, patient, apart_ns):
    def on_delivery(item, number, row):
        item["time"] = START_NS + number * 10**9 + row // 10 * 200_000_000 + row % 10 * apart_ns

    result = pushed_result(send, patient, changed_batches(on_delivery))
    assert result["input"]["sensors"][0]["samples"] == 1500
    assert result["metrics"]["step_count"] == pytest.approx(MADE.truth.step_count, abs=2)
    assert result["metrics"]["stride_time_cv_pct"] < 4


def test_the_test_ping_is_answered_and_stores_nothing(send):
    assert send({"payload": [{"name": "test", "time": START_NS}]}).status_code == 200
    assert not Push.objects.exists()


def test_a_push_without_motion_tells_the_user_and_the_clinician(send):
    answers = [send(message | {"payload": message["payload"][-1:]}) for message in batches()[:5]]
    assert (answers[-1].status_code, "Accelerometer" in answers[-1].text) == (499, True)
    fall_silent()
    assert "no acceleration" in Logger.objects.get().problem


def a_day_later():
    Push.objects.update(last_batch_at=timezone.now() - timedelta(days=1, seconds=1))
    assembly.close_idle()


@contextmanager
def assemblies_failing():
    def refuse(*arguments):
        raise InvalidWalk("It could not be read <today>.")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "read", refuse)
        yield


def test_a_failed_assembly_keeps_its_batches_and_an_admin_can_retry_it(send, patient, admin, outsider):
    for message in batches():
        send(message)
    with assemblies_failing():
        fall_silent()
    a_day_later()
    assert Batch.objects.count() == 30
    page = signed_in(admin).get(reverse("operations:status")).text
    assert ("be read &lt;today&gt;" in page, patient.get_absolute_url() in page) == (True, True)
    assert "be read" not in signed_in(outsider).get(reverse("operations:status")).text

    for user, walks in (outsider, 0), (admin, 1):
        signed_in(user).post(reverse("operations:retry", args=["push"]))
        run_jobs()
        assert patient.recordings.count() == walks
    assert Logger.objects.get().problem == ""
    a_day_later()
    assert (Batch.objects.count(), patient.recordings.count()) == (0, 1)


def test_late_batches_are_kept_until_they_too_are_in_a_walk(send, patient):
    for message in batches()[:20]:
        send(message)
    fall_silent()
    send(batches()[20])
    with assemblies_failing():
        fall_silent()
    a_day_later()
    assert Batch.objects.count() == 21


def test_a_failure_leaves_the_status_page_once_a_later_assembly_has_made_the_walk(send, patient):
    send(batches()[0])
    with assemblies_failing():
        fall_silent()
    assert status.failures(assembly.KIND, patient.clinic_id).count() == 1
    pushed_result(send, patient, batches())
    assert status.failures(assembly.KIND, patient.clinic_id).count() == 0


def test_pushes_that_are_kept_do_not_count_against_a_later_day(send):
    def start_recording(number):
        return send({"messageId": 0, "sessionId": str(number), "payload": []})

    assert {start_recording(number).status_code for number in range(100)} == {200}
    assert "too many recordings" in start_recording(100).text
    fall_silent()
    a_day_later()
    assert (start_recording(100).status_code, Push.objects.count()) == (200, 101)


@pytest.mark.parametrize(("platform", "sign"), [("android", 1), ("ios", -1), ("ios_standardised", 1)])
def test_an_iphones_acceleration_is_turned_round_and_a_repeated_sample_is_read_once(platform, sign):
    samples = [("accelerometer", START_NS + n * 10**7, n % 7 / 10, 0.5, 0.0) for n in range(300)]
    samples += [("gravity", time, 0.0, 0.0, 9.8) for _, time, *_ in samples]
    packed = [messages.pack(messages.Motion(n, part, [])) for n, part in enumerate([samples, samples[:9]])]
    (sensor,) = reading.read(packed, {"placement": "pocket", "platform": platform}).sensors
    assert sensor.acc_mps2.tolist() == [[sign * (n % 7 / 10), sign * 0.5, sign * 9.8] for n in range(300)]


@pytest.mark.parametrize(("light_samples", "is_heavy"), [(1500, False), (1499, True)])
def test_only_a_long_push_is_heavy_work(send, patient, monkeypatch, light_samples, is_heavy):
    monkeypatch.setattr(assembly, "LIGHT_SAMPLES", light_samples)
    pushed_result(send, patient, batches())
    assert assembly.KIND.is_heavy(assembly.KIND.jobs.get()) == is_heavy
