"""A device's allowance of pushing, in seconds. Requests and bytes spend it, and time gives it back.

The app never sends a batch again, and after a stall it delivers all that it held at once. So the allowance
covers the longest recording with some to spare, and comes back faster than the app can spend it.
"""

import threading
import time

from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle
from rest_framework.views import APIView

from gaitweb.patients.models import Device
from gaitweb.recorder.push.limits import MAX_BATCHES, MAX_SAMPLES

REQUESTS_PER_S = 20  # the app sends up to ten
BYTES_PER_S = 1_000_000  # unpacked; six sensors at 400 Hz make half of that
_SAMPLE_BYTES = 200  # at most, in the app's JSON
_LONGEST_RECORDING_S = MAX_BATCHES / REQUESTS_PER_S + MAX_SAMPLES * _SAMPLE_BYTES / BYTES_PER_S
ALLOWANCE_S = 1.1 * _LONGEST_RECORDING_S

_spending = threading.Lock()  # each web process counts for itself, as with every throttle


class PushThrottle(BaseThrottle):
    def allow_request(self, request: Request, view: APIView) -> bool:
        device = request.auth
        if not isinstance(device, Device):
            return True
        self.overdrawn_s = _spent_s(device) - ALLOWANCE_S
        if self.overdrawn_s > 0:
            return False
        _spend(device, 1 / REQUESTS_PER_S)
        return True

    def wait(self) -> float:
        return self.overdrawn_s


def spend_bytes(device: Device, size_bytes: int) -> None:
    _spend(device, size_bytes / BYTES_PER_S)


def _spend(device: Device, cost_s: float) -> None:
    with _spending:
        spent_s = _spent_s(device) + cost_s
        cache.set(_key(device), time.monotonic() + spent_s, timeout=spent_s + 1)


def _spent_s(device: Device) -> float:
    whole_again_at_s: float = cache.get(_key(device), 0)
    return max(0, whole_again_at_s - time.monotonic())


def _key(device: Device) -> str:
    return f"pushes:{device.pk}"
