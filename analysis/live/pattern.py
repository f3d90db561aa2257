"""The 30 s verdict as it falls due, by the rules of `analysis.methods.foot_peaks`."""

import numpy as np

from analysis.methods.foot_peaks import (
    REFERENCE_S,
    STANDING_S,
    WINDOW_S,
    X_THRESHOLD_MPS2,
    Count,
    find_peaks,
)
from analysis.readers.vendors.lines import Triple
from analysis.walk import GRAVITY_MPS2, Array

MOVING_MPS2 = X_THRESHOLD_MPS2 / 4  # a shuffle passes this, though it makes no peak
PAUSE_S = 2.5  # longer than the slowest stance


class PatternFeedback:
    """Standing gives the baseline, 10 s of walking the reference, and then each 30 s a verdict."""

    def __init__(self, rate_hz: float) -> None:
        self.reference: Count | None = None
        self.lacks_gravity = False
        self._rate_hz = rate_hz
        self._baseline_mps2: Array | None = None
        self._kept: list[Triple] = []
        self._quiet_s = PAUSE_S

    def feed(self, acc_mps2: Triple) -> Count | None:
        """Take one sample. Returns a window's peaks when it is full; time spent standing does not count."""
        if self._baseline_mps2 is None:
            self._kept.append(acc_mps2)
            if len(self._kept) >= STANDING_S * self._rate_hz:
                self._baseline_mps2, self._kept = np.median(self._kept, axis=0), []
                self.lacks_gravity = bool(np.linalg.norm(self._baseline_mps2) < GRAVITY_MPS2 / 2)
            return None
        moving = np.linalg.norm(acc_mps2 - self._baseline_mps2) > MOVING_MPS2
        self._quiet_s = 0.0 if moving else self._quiet_s + 1 / self._rate_hz
        if self.lacks_gravity or self._quiet_s >= PAUSE_S:
            return None
        self._kept.append(acc_mps2)
        due_s = WINDOW_S if self.reference else REFERENCE_S
        if len(self._kept) < due_s * self._rate_hz:
            return None
        count = find_peaks(np.array(self._kept), self._baseline_mps2, self._rate_hz).count(0, due_s)
        self._kept = []
        if self.reference:
            return count
        self.reference = count
        return None
