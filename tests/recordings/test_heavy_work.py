"""Large uploads take turns, and small ones pass them."""

import gzip
import json
import threading
import weakref
from contextlib import ExitStack

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.readers import walk_json
from gaitweb.recordings.models import Recording
from gaitweb.web import heavy
from tests.walks import standing_json

SMALL = json.dumps(standing_json()).encode()
LARGE = SMALL + b" " * heavy.LIGHT_BYTES


@pytest.fixture(params=["phone", "files", "drop zone"])
def send(request, phone, api, pages, patient):
    def file(body):
        return {"file": SimpleUploadedFile("walk.json.gz", gzip.compress(body))}

    return {
        "phone": lambda body: phone.post(
            "/api/v1/recordings/",
            gzip.compress(body),
            "application/json",
            headers={"Content-Encoding": "gzip"},
        ),
        "files": lambda body: api.post(f"/api/v1/patients/{patient.pk}/recordings/", file(body)),
        "drop zone": lambda body: pages.post(
            f"/patients/{patient.pk}/upload/", file(body), headers={"Accept": "application/json"}
        ),
    }[request.param]


def test_a_large_upload_waits_its_turn_and_a_small_one_does_not(send, monkeypatch):
    with heavy.heavy_work():
        monkeypatch.setattr(heavy, "TURN_WAIT_S", 0.01)
        refused = send(LARGE)
        assert (refused.status_code, Recording.objects.count()) == (503, 0)
        assert "Try again in a minute" in refused.json()["detail"]
        assert send(SMALL).status_code < 300
    assert send(LARGE).status_code == 200


def test_only_so_many_hold_a_thread_while_they_wait(monkeypatch):
    monkeypatch.setattr(heavy, "PLACE_WAIT_S", 0.01)
    monkeypatch.setattr(heavy, "_turn", threading.RLock())  # lets this one thread stand for several
    with ExitStack() as waiting:
        for _ in range(heavy.MOST_REQUESTS):
            waiting.enter_context(heavy.heavy_work())
        with pytest.raises(heavy.Busy):
            waiting.enter_context(heavy.heavy_work())


def test_want_of_memory_is_named_and_the_sender_keeps_the_walk(send, monkeypatch):
    monkeypatch.setattr(walk_json, "decode", lambda _: np.empty(2**58))
    answer = send(LARGE)
    assert (answer.status_code, "too little memory" in answer.json()["detail"]) == (503, True)


def test_a_refusal_lets_go_of_its_memory_before_the_next_turn():
    held = []

    def refuse():
        samples = np.zeros(10)
        held.append(weakref.ref(samples))
        raise ValueError

    with pytest.raises(ValueError) as refusal, heavy.heavy_work():
        refuse()
    assert refusal.value.__traceback__
    assert held[0]() is None
