"""What one device can make the server hold and do."""

import gzip
import json
import tracemalloc
from types import SimpleNamespace

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitweb.patients.models import Device
from gaitweb.recorder import phones
from gaitweb.recorder.models import Batch
from gaitweb.recorder.push import counting, limits, messages, reading, throttle

TEST_MESSAGE = b'{"payload": [{"name": "test"}]}'


def sender(patient):
    address = f"/api/v1/sensor-logger/?token={phones.add_logger(patient)}"
    return lambda body: Client().post(
        address, gzip.compress(body, 1), content_type="application/json", headers={"Content-Encoding": "gzip"}
    )


@pytest.fixture
def send(patient):
    return sender(patient)


def with_peak_mb(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("item", [b"0", b"{}", b"[[]]", b'"\\""', b'{"name":"gravity"}'])
def test_a_message_past_the_sample_limit_is_refused_before_it_is_decoded(send, item):
    items = (item + b",") * (49_000_000 // (len(item) + 1))
    body = b'{"sessionId": "one", "messageId": 0, "payload": [' + items + item + b"]}"
    answer, peak_mb = with_peak_mb(lambda: send(body))
    assert (answer.status_code, "1,000,000 readings" in answer.json()["detail"]) == (413, True)
    assert peak_mb < 150


_TEXT = st.text('"\\,[]{}é', max_size=4)
_VALUES = st.recursive(st.integers() | _TEXT, lambda inner: st.lists(inner) | st.dictionaries(_TEXT, inner))


@settings(derandomize=True, database=None, deadline=None)
@given(session_id=_TEXT, payload=st.lists(_VALUES, min_size=2, max_size=6))
def test_items_are_counted_exactly_whatever_they_hold(session_id, payload):
    body = json.dumps({"sessionId": session_id, "payload": payload}, ensure_ascii=False).encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counting, "_PART_BYTES", 7)
        assert counting.has_more_items(body, len(payload) - 1)
        assert not counting.has_more_items(body, len(payload))


def test_a_push_is_read_in_a_few_hundred_bytes_a_sample():
    def batch(number):
        times = range(1_750_000_000 * 10**9 + number * 10**10, 2 * 10**18, 10**7)[:1000]
        samples = [("totalacceleration", time, row % 7 / 10, 0.0, 9.8) for row, time in enumerate(times)]
        return messages.pack(messages.Motion(number, samples, []))

    packed = [batch(number) for number in range(100)]
    walk, peak_mb = with_peak_mb(lambda: reading.read(packed, {"placement": "pocket"}))
    assert len(walk.sensors[0].time_s) == 100_000
    assert peak_mb < 40


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now_s=0.0, monotonic=lambda: clock.now_s)
    monkeypatch.setattr(throttle, "time", clock)
    return clock


def is_let_in(device, size_bytes):
    is_allowed = throttle.PushThrottle().allow_request(SimpleNamespace(auth=device), None)
    throttle.spend_bytes(device, size_bytes)
    return is_allowed


def test_the_app_is_never_throttled_even_when_a_whole_recording_comes_at_once(clock):
    device = Device()
    for _ in range(36_000):  # an hour of six sensors at 400 Hz
        clock.now_s += 0.1
        assert is_let_in(device, 240 * 200)
    samples_each = limits.MAX_SAMPLES // limits.MAX_BATCHES
    assert all(is_let_in(device, samples_each * 200) for _ in range(limits.MAX_BATCHES))


def test_a_flood_is_throttled_for_that_device_alone_and_until_it_has_waited(send, patient, clock):
    device = patient.devices.get()
    assert not all(is_let_in(device, 0) for _ in range(40_000))
    answer = send(b'{"sessionId": "one", "messageId": 0, "payload": []}')
    assert (answer.status_code, Batch.objects.count()) == (429, 0)
    assert sender(patient)(TEST_MESSAGE).status_code == 200
    clock.now_s += int(answer["Retry-After"])
    assert send(TEST_MESSAGE).status_code == 200


@pytest.mark.parametrize(("size_bytes", "status"), [(49_000_000, 200), (51_000_000, 413)])
def test_a_large_body_spends_the_allowance_by_its_unpacked_size(send, patient, clock, size_bytes, status):
    throttle.spend_bytes(patient.devices.get(), (throttle.ALLOWANCE_S - 40) * throttle.BYTES_PER_S)
    assert send(TEST_MESSAGE.ljust(size_bytes)).status_code == status
    assert send(TEST_MESSAGE).status_code == 429
