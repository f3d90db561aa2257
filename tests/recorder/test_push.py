"""Sensor Logger's HTTP push."""

import random
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from analysis.simulate import Walker, simulate
from gaitweb.recorder import phones
from gaitweb.recorder.models import Batch, Logger, Push
from gaitweb.recorder.push import assembly, messages
from gaitweb.recordings import analyses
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
    assert (answers[-1].status_code, "Accelerometer" in answers[-1].json()["detail"]) == (499, True)
    fall_silent()
    assert "no acceleration" in Logger.objects.get().problem


def test_a_revoked_logger_is_refused(send, patient):
    phones.revoke(patient.devices.get())
    assert send(batches()[0]).status_code == 401
