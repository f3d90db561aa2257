"""Phones that upload, Sensor Logger apps that push, and an admin who erases. All data is synthetic."""

import http.client
import random
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from analysis.simulate import Walker, simulate
from benchmarks.soak.ledger import Ledger, Patient, Push, Upload
from benchmarks.speed import as_file
from benchmarks.stack import Browser, wait_for
from gaitweb.recorder.push.limits import IDLE

RATE_HZ = 50
BATCH_SAMPLES = 50
BATCHES = 12
UPLOAD_PAUSE_S = 0.25
BATCH_PAUSE_S = 0.1
REPEATED_SHARE = 0.1  # of uploads and batches, which are sent again although they were acknowledged
LATE_SHARE = 0.3  # of pushes, which hold a batch back until the rest has become a walk
LATE_S = IDLE.total_seconds() + 15


@dataclass(frozen=True)
class Traffic:
    ledger: Ledger
    stopping: threading.Event = field(default_factory=threading.Event)
    erasures_due: threading.Semaphore = field(default_factory=lambda: threading.Semaphore(0))


def upload_walks(traffic: Traffic, chance: random.Random, name: str) -> None:
    bodies = [_walk(seed) for seed in range(4)]
    for number in count():
        if traffic.stopping.wait(UPLOAD_PAUSE_S):
            return
        patient, body = chance.choice(traffic.ledger.kept()), chance.choice(bodies)
        for _ in range(2 if chance.random() < REPEATED_SHARE else 1):
            _upload(traffic.ledger, patient, f"{name} {number}", body)


def push_recordings(traffic: Traffic, chance: random.Random) -> None:
    """Like the app, it gives up on a batch that gets no answer. Only a late one waits for the server."""
    late: deque[tuple[float, Callable[[], bool]]] = deque()
    while not traffic.stopping.is_set():
        seed = len(traffic.ledger.pushes)
        push = Push(chance.choice(traffic.ledger.kept()), f"recording {seed}")
        traffic.ledger.pushes.append(push)
        sends = [partial(_push, traffic.ledger, push, message) for message in _messages(push, seed)]
        chance.shuffle(sends)
        if chance.random() < LATE_SHARE:
            late.append((time.monotonic() + LATE_S, sends.pop()))
        for send in sends + [send for send in sends if chance.random() < REPEATED_SHARE]:
            send()
            time.sleep(BATCH_PAUSE_S)
        while late and late[0][0] < time.monotonic():
            _, send_late = late.popleft()
            wait_for(send_late, "an answer to a late batch")
    for _, send_late in late:
        send_late()


def erase_patients(traffic: Traffic, chance: random.Random, admin: Browser) -> None:
    """Each just after an upload, so that the erasure meets the worker."""
    body = _walk(0)
    while True:
        if traffic.erasures_due.acquire(timeout=0.2):
            patient = chance.choice(traffic.ledger.kept())
            _upload(traffic.ledger, patient, "before the erasure", body)
            time.sleep(chance.uniform(0, 0.1))
            _erase(traffic.ledger, patient, admin)
        elif traffic.stopping.is_set():
            return


def _walk(seed: int) -> bytes:
    return as_file(simulate(Walker(0.8 + seed / 10), ["pocket"], duration_s=30, seed=seed).walk)


def _upload(ledger: Ledger, patient: Patient, upload_id: str, walk: bytes) -> None:
    body = b'{"upload_id": "%s", ' % upload_id.encode() + walk[1:]
    status, answer = _until_answered(lambda: patient.phone.send("POST", "recordings/", body))
    if status in (200, 201):
        ledger.uploads.append(Upload(patient, upload_id, answer["id"]))
    elif patient not in ledger.erased:
        ledger.wrong_answers.append(f"Upload {upload_id} was answered {status}: {answer}")


def _messages(push: Push, seed: int) -> list[dict[str, Any]]:
    duration_s = BATCHES * BATCH_SAMPLES / RATE_HZ
    (sensor,) = simulate(Walker(), ["pocket"], duration_s=duration_s, rate_hz=RATE_HZ, seed=seed).walk.sensors
    start_ns = time.time_ns()
    items = [
        {
            "name": "totalacceleration",
            "time": start_ns + row * 10**9 // RATE_HZ,
            "values": dict(zip("xyz", acc, strict=True)),
        }
        for row, acc in enumerate(np.asarray(sensor.acc_mps2).tolist())
    ]
    payloads = (items[number * BATCH_SAMPLES :][:BATCH_SAMPLES] for number in range(BATCHES))
    return [
        {"sessionId": push.session_id, "messageId": number, "payload": payload}
        for number, payload in enumerate(payloads)
    ]


def _push(ledger: Ledger, push: Push, message: dict[str, Any]) -> bool:
    """Whether the server answered."""
    with suppress(OSError, http.client.HTTPException):
        status, answer = push.patient.logger.send("POST", "sensor-logger/?platform=android", message)
        if status == 200:
            push.acknowledged.add(message["messageId"])
        elif status < 500 and push.patient not in ledger.erased:
            ledger.wrong_answers.append(f"A batch of {push.session_id} was answered {status}: {answer}")
        return status < 500
    return False


def _erase(ledger: Ledger, patient: Patient, admin: Browser) -> None:
    ledger.erased.add(patient)
    status, target = _until_answered(lambda: admin.post(f"/patients/{patient.id}/erase/", name=patient.name))
    if (status, target) not in ((302, "/"), (404, "")):  # 404: an earlier try did it, and its answer was lost
        ledger.wrong_answers.append(f"The erasure of {patient.id} was answered {status} {target}")


def _until_answered(send: Callable[[], tuple[int, Any]]) -> tuple[int, Any]:
    def answer() -> tuple[int, Any] | None:
        status, content = send()
        return None if status == 429 or status >= 500 else (status, content)

    return wait_for(answer, "an answer")
