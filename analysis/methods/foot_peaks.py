"""A normal or abnormal pattern, from how often a foot's forward (X) and vertical (Z) acceleration peak.

Source: Hong, Han and Kim, "Walking Pattern Analysis Using an Acceleration Sensor Device".
Needs acceleration with gravity from one foot.

First-order low-pass, a baseline from standing, peaks above a threshold on each axis, a reference rate
from 10 s of walking, then a verdict for each 30 s. Departures:

- The thresholds are in volts of a sensor whose gain is not stated. Ours keep their 2:3 ratio, at a
  level where healthy walkers give one peak a stride on each axis.
- So healthy counts are equal, and the verdict compares them directly. A 10 s reference holds about
  nine peaks: one more or less moves it by over 10%, and it makes a steady fault the walker's own norm.
  The verdict against the reference is given under `as_published`, for walks of 40 s or more.
- The 10% is taken of X, which reproduces the paper's 90% on its table 1; its equation 1 takes it of Z.
- One peak of difference is always allowed, and no peaks at all is abnormal.
- Only straight walking counts: healthy people lift their feet less in a turn.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from scipy import signal

from analysis.gait.events import Gait
from analysis.methods.base import (
    NotApplicable,
    Pass,
    acceleration,
    pieces,
    resting_mps2,
    straight_passes,
)
from analysis.signals.filters import RATE_HZ, median
from analysis.signals.track import Track
from analysis.walk import Array, Side

Verdict = Literal["normal", "abnormal"]

CUTOFF_HZ = 5.0
MPS2_PER_VOLT = 20 / 3
X_THRESHOLD_MPS2 = 0.6 * MPS2_PER_VOLT
Z_THRESHOLD_MPS2 = 0.9 * MPS2_PER_VOLT
TOLERANCE_PCT = 10.0
STANDING_S = 3.0
REFERENCE_S = 10.0
WINDOW_S = 30.0

MIN_WALKING_S = 1.5
STILL_MPS2 = 0.3  # the spread of acceleration in a standing foot
SAME_POSTURE_MPS2 = 2.0  # about 12° between the standing foot and the foot in stance
MIN_STRIDE_S, USUAL_STRIDE_S = 0.6, 1.1
DEAD_STRIDES = 0.7  # an axis peaks at push-off and again at landing; both belong to one stride
FOOT_FLAT_STRIDES = 0.25  # after the contact


@dataclass(frozen=True)
class Count:
    """The peaks in a stretch of walking time."""

    start_s: float
    end_s: float
    x: int
    z: int

    def mismatch_pct(self, reference: "Count | None" = None) -> float:
        """Equation 1: how far Z's count over its reference is from X's over its own."""
        x_usual, z_usual = (reference.x, reference.z) if reference else (1, 1)
        if not (self.x and x_usual and z_usual):
            return 100.0
        return min(100 * abs(self.z * x_usual - self.x * z_usual) / (self.x * z_usual), 100.0)

    def verdict(self) -> Verdict:
        close = self.x and self.z and (abs(self.x - self.z) <= 1 or self.mismatch_pct() <= TOLERANCE_PCT)
        return "normal" if close else "abnormal"

    def published_verdict(self, reference: "Count") -> Verdict:
        return "normal" if self.mismatch_pct(reference) <= TOLERANCE_PCT else "abnormal"


@dataclass(frozen=True, eq=False)
class Peaks:
    """Both axes above their baseline, and the samples at which each rose past its threshold."""

    x_mps2: Array
    z_mps2: Array
    x_rises: list[int]
    z_rises: list[int]
    rate_hz: float

    @property
    def duration_s(self) -> float:
        return len(self.x_mps2) / self.rate_hz

    def count(self, start_s: float, end_s: float) -> Count:
        first, last = start_s * self.rate_hz, end_s * self.rate_hz
        x, z = (bisect_left(at, last) - bisect_left(at, first) for at in (self.x_rises, self.z_rises))
        return Count(start_s, end_s, x, z)


@dataclass(frozen=True, eq=False)
class Foot:
    """Times count straight walking only, with the turns and rests cut out."""

    peaks: Peaks
    baseline: Literal["standing", "stance"]

    @property
    def total(self) -> Count:
        return self.peaks.count(0, self.peaks.duration_s)

    @property
    def reference(self) -> Count | None:
        return self.peaks.count(0, REFERENCE_S) if self.peaks.duration_s >= REFERENCE_S + WINDOW_S else None

    @property
    def windows(self) -> list[Count]:
        if self.reference is None:
            return [self.total]
        end_s = self.peaks.duration_s
        starts_s = np.arange(REFERENCE_S, end_s - REFERENCE_S, WINDOW_S).tolist()
        return [self.peaks.count(start_s, min(start_s + WINDOW_S, end_s)) for start_s in starts_s]

    def summary(self) -> dict[str, Any]:
        total, reference, windows = self.total, self.reference, self.windows
        return {
            "verdict": total.verdict(),
            "x_peaks": total.x,
            "z_peaks": total.z,
            "mismatch_pct": total.mismatch_pct(),
            "walking_s": total.end_s,
            "baseline": self.baseline,
            "window_verdicts": [window.verdict() for window in windows],
            "as_published": reference
            and {
                "reference_x_per_s": reference.x / REFERENCE_S,
                "reference_z_per_s": reference.z / REFERENCE_S,
                "window_verdicts": [window.published_verdict(reference) for window in windows],
            },
        }


@dataclass(frozen=True, eq=False)
class FootPeaks:
    feet: dict[Side, Foot]

    def summary(self) -> dict[str, Any]:
        feet = {side: foot.summary() for side, foot in self.feet.items()}
        return {
            "verdict": "normal" if all(foot["verdict"] == "normal" for foot in feet.values()) else "abnormal",
            "mismatch_pct": max(foot["mismatch_pct"] for foot in feet.values()),
            "feet": feet,
        }

    def metrics(self) -> dict[str, float]:
        return {"foot_peaks_mismatch_pct": max(foot.total.mismatch_pct() for foot in self.feet.values())}


def run(tracks: Sequence[Track], gait: Gait) -> FootPeaks:
    shoes = {track.side: track for track in tracks if track.site == "foot" and track.side and track.segments}
    if not shoes:
        raise NotApplicable("Needs a sensor on a foot.")
    if not any(track.has_gravity for track in shoes.values()):
        raise NotApplicable("Needs the foot sensor's acceleration with gravity, to find the vertical.")
    passes = straight_passes(gait)
    feet = {}
    for side, track in sorted(shoes.items()):
        parts = _strides_mps2(track, gait, passes) if track.has_gravity else []
        if sum(map(len, parts)) >= MIN_WALKING_S * RATE_HZ:
            walking = np.concatenate(parts)
            stance = resting_mps2(walking)
            standing = _standing_mps2(track, gait.bouts[0].start_s, stance)
            peaks = find_peaks(walking, stance if standing is None else standing)
            feet[side] = Foot(peaks, "stance" if standing is None else "standing")
    if not feet:
        raise NotApplicable("Needs two straight strides of the foot that wears the sensor.")
    return FootPeaks(feet)


def find_peaks(acc_mps2: Array, baseline_mps2: Array, rate_hz: float = RATE_HZ) -> Peaks:
    """Z is along gravity in standing. X is level and along the swing, positive when the foot brakes."""
    gain = 1 - np.exp(-2 * np.pi * CUTOFF_HZ / rate_hz)
    moving = signal.lfilter([gain], [1, gain - 1], acc_mps2.T - baseline_mps2[:, None])
    up = baseline_mps2 / np.linalg.norm(baseline_mps2)
    level = np.eye(3) - np.outer(up, up)
    z, x = up @ moving, np.linalg.eigh(level @ (moving @ moving.T) @ level)[1][:, -1] @ moving
    # Braking before the contact is the sharpest thing on this axis, and happens once a stride.
    x = x if (x * x) @ x >= 0 else -x
    x_rises, z_rises = _rises(x, X_THRESHOLD_MPS2), _rises(z, Z_THRESHOLD_MPS2)
    brakes = _apart(x_rises, MIN_STRIDE_S * rate_hz)
    stride = median(b - a for a, b in pairwise(brakes)) if len(brakes) > 2 else USUAL_STRIDE_S * rate_hz
    dead = DEAD_STRIDES * stride
    return Peaks(x, z, _apart(x_rises, dead), _apart(z_rises, dead), rate_hz)


def _rises(values: Array, threshold: float) -> list[int]:
    above = values > threshold
    return (np.flatnonzero(above[1:] > above[:-1]) + 1).tolist()


def _apart(rises: list[int], gap: float) -> list[int]:
    kept = rises[:1]
    for rise in rises:
        if rise - kept[-1] > gap:
            kept.append(rise)
    return kept


def _strides_mps2(track: Track, gait: Gait, passes: Sequence[Pass]) -> list[Array]:
    """The passes, cut while this foot is flat so that no stride's X and Z peaks are parted."""
    side = track.side
    own_s = [contact.t_s for contact in gait.contacts if contact.side == side]
    parts = []
    for one in passes:
        inside_s = own_s[bisect_left(own_s, one.start_s) : bisect_left(own_s, one.end_s + 1 / RATE_HZ)]
        start_s, end_s = (inside_s[0], inside_s[-1]) if inside_s else (one.start_s, one.end_s)
        flat_s = FOOT_FLAT_STRIDES * one.stride_s
        parts += [acceleration(s)[rows] for s, rows in pieces(track, start_s + flat_s, end_s + flat_s)]
    return parts


def _standing_mps2(track: Track, setting_off_s: float, stance_mps2: Array) -> Array | None:
    """The mean of the seconds before the walk, if the foot stood still and flat in them."""
    end_s = setting_off_s - USUAL_STRIDE_S
    for segment, rows in pieces(track, end_s - STANDING_S, end_s):
        acc = acceleration(segment)[rows]
        mean = np.einsum("ij->j", acc) / len(acc)
        still = np.einsum("ij,ij->", acc, acc) / len(acc) - mean @ mean < STILL_MPS2**2
        if len(acc) >= RATE_HZ / 2 and still and np.linalg.norm(mean - stance_mps2) < SAME_POSTURE_MPS2:
            return mean
    return None
