"""Recovery after surgery, from the vertical energy of both legs.

Source: "Evaluating Recovery Process of Neurological Disorder using Ankle-Worn Accelerometers".
Needs acceleration with gravity from both ankles, shanks or feet.

Low-pass, moving average, vertical component, FFT energy over a window divided by its length, then
the Pearson correlation of left and right. Departures:

- The legs alternate, so their energies in the same window correlate negatively, where the paper's are
  positive. The window slides by one sample and the right curve is shifted to fit the left. The shift
  is searched for, because two sensors rarely share a clock; with one clock it is about half a stride.
- Only straight passes count. Turns, starts and stops are uneven in healthy people too.
- The paper's low-pass was inside its sensor. Ours takes out the heel's impact, which says more about
  the shoe, the floor and the sensor's range than about lifting the foot.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from analysis.gait.events import Gait
from analysis.methods.base import (
    NotApplicable,
    Pass,
    acceleration,
    pieces,
    resting_mps2,
    straight_passes,
)
from analysis.signals.filters import RATE_HZ, correlation, lowpass
from analysis.signals.track import Segment, Track
from analysis.walk import Array, Side

WINDOW = 50  # samples; the paper tried 25, 50, 75 and 100
SMOOTHING = 5  # points; the paper tried 3, 5 and 10
CUTOFF_HZ = 3.0
MAX_STRIDES_PER_SHIFT = 12  # two free-running clocks drift apart, so a long pass is aligned in parts
MIN_STRIDES = 1.4  # one stride of each leg, half a stride apart, less their natural variation
TRIMMED_FROM_STRIDES = 3.5  # a pass this long can spare half a stride of speeding up and of slowing down

Curves = dict[Segment, Array]


@dataclass(frozen=True, eq=False)
class Match:
    """A stretch of the left energy curve, and the stretch of the right one that fits it best."""

    start_s: float
    left: Array
    right: Array
    shift_strides: float
    correlation: float


@dataclass(frozen=True, eq=False)
class AnkleEnergy:
    placements: tuple[str, str]
    matches: tuple[Match, ...]
    published_correlation: float | None

    def energy(self, side: Side) -> float:
        curves = [getattr(match, side) for match in self.matches]
        return float(sum(curve.sum() for curve in curves) / sum(map(len, curves)))

    def summary(self) -> dict[str, Any]:
        left, right = self.energy("left"), self.energy("right")
        sizes = np.array([len(match.left) for match in self.matches])
        fits = np.array([(match.correlation, match.shift_strides) for match in self.matches])
        aligned, shift_strides = (sizes @ fits / sizes.sum()).tolist()
        return {
            "placements": list(self.placements),
            "correlation": aligned,
            "mean_energy": (left + right) / 2,
            "left_energy": left,
            "right_energy": right,
            "ratio": min(left, right) / max(left, right, 1e-9),
            "weaker_side": "left" if left < right else "right",
            "shift_strides": shift_strides,
            "as_published": {"correlation": self.published_correlation},
        }

    def metrics(self) -> dict[str, float]:
        summary = self.summary()
        return {
            "ankle_energy_correlation": summary["correlation"],
            "ankle_energy_mean_m2ps4": summary["mean_energy"],
            "ankle_energy_ratio": summary["ratio"],
        }


def run(
    tracks: Sequence[Track],
    gait: Gait,
    *,
    window: int = WINDOW,
    smoothing: int = SMOOTHING,
    cutoff_hz: float = CUTOFF_HZ,
) -> AnkleEnergy:
    if window < 2 or smoothing < 1:
        raise ValueError("The window needs at least two samples, and the smoothing at least one.")
    legs = _pair(tracks)
    passes = straight_passes(gait)
    curves: Curves = {}
    for track in legs:
        for segment, vertical in _verticals(track, passes):
            smooth = ndimage.uniform_filter1d(lowpass(vertical, cutoff_hz), smoothing)
            curves[segment] = energy(smooth, window)
    matches = [
        match
        for one in passes
        for start_s, left, right in _together(legs, curves, one.start_s, one.end_s)
        for match in _align(start_s, left, right, one.stride_s * RATE_HZ)
    ]
    if not matches:
        raise NotApplicable("Needs two straight strides that both sensors recorded.")
    whole = _together(legs, curves, gait.contacts[0].t_s, gait.contacts[-1].t_s)
    left, right = np.hstack([np.array(curves)[:, window // 2 :: window] for _, *curves in whole])
    published = correlation(left, right) if len(left) > 2 else None
    return AnkleEnergy((legs[0].placement, legs[1].placement), tuple(matches), published)


def energy(vertical_mps2: Array, window: int) -> Array:
    """The squared FFT magnitudes of the window around each sample, summed and divided by its length.

    By Parseval's theorem that is the window's sum of squares.
    """
    return ndimage.uniform_filter1d(vertical_mps2**2, window).clip(0) * window


def _pair(tracks: Sequence[Track]) -> tuple[Track, Track]:
    worn = {track.placement: track for track in tracks if track.segments}
    found = [
        (worn[left], worn[right])
        for left, right in (
            ("left_ankle", "right_ankle"),
            ("left_foot", "right_foot"),
            ("left_shank", "right_shank"),
        )
        if left in worn and right in worn
    ]
    if not found:
        raise NotApplicable("Needs a sensor on each ankle, each foot or each shank.")
    for left, right in found:
        if left.has_gravity and right.has_gravity:
            return left, right
    raise NotApplicable("Needs acceleration with gravity from both legs, to find the vertical.")


def _verticals(track: Track, passes: Sequence[Pass]) -> list[tuple[Segment, Array]]:
    """Acceleration along the sensor's own direction of gravity, for each segment that has a pass."""
    walked: dict[Segment, list[Array]] = {}
    for one in passes:
        for segment, rows in pieces(track, one.start_s, one.end_s):
            walked.setdefault(segment, []).append(acceleration(segment)[rows])
    verticals = []
    for segment, parts in walked.items():
        gravity = resting_mps2(np.concatenate(parts))
        strength = max(float(np.linalg.norm(gravity)), 1e-9)
        verticals.append((segment, acceleration(segment) @ (gravity / strength) - strength))
    return verticals


def _together(
    legs: tuple[Track, Track], curves: Curves, start_s: float, end_s: float
) -> list[tuple[float, Array, Array]]:
    """The parts of a span that both sensors recorded: the start, and the left and right curves."""
    parts = []
    for left, _ in pieces(legs[0], start_s, end_s):
        for right, rows in pieces(legs[1], max(start_s, left.start_s), min(end_s, left.end_s)):
            if left in curves and right in curves:
                from_s = right.start_s + rows.start / RATE_HZ
                first = max(round((from_s - left.start_s) * RATE_HZ), 0)
                own = curves[left][first : first + rows.stop - rows.start]
                parts.append((from_s, own, curves[right][rows][: len(own)]))
    return parts


def _align(start_s: float, left: Array, right: Array, stride: float) -> list[Match]:
    """Fit the right curve to the left at every shift from none to one stride (in samples)."""
    if len(left) < MIN_STRIDES * stride:
        return []
    half = round(stride / 2)
    trim = half if len(left) >= TRIMMED_FROM_STRIDES * stride else 0
    first, last = trim, len(left) - half - trim
    right = np.concatenate([right, np.full(half, right[-1])])
    parts = int(np.ceil((last - first) / (MAX_STRIDES_PER_SHIFT * stride)))
    matches = []
    for part in range(parts):
        a, b = (first + (last - first) * i // parts for i in (part, part + 1))
        fits = _sliding_correlation(left[a:b], right[a : b + 2 * half])
        shift = int(fits.argmax())
        own, other = left[a:b], right[a + shift : b + shift]
        matches.append(Match(start_s + a / RATE_HZ, own, other, shift / stride, float(fits[shift])))
    return matches


def _sliding_correlation(short: Array, long: Array) -> Array:
    """Pearson's correlation of `short` with every stretch of `long` that is as long as it."""
    size = len(short)
    short, long = short - short.mean(), long - long.mean()
    sums, squares = (np.concatenate([[0], np.cumsum(values)]) for values in (long, long**2))
    spread = squares[size:] - squares[:-size] - (sums[size:] - sums[:-size]) ** 2 / size
    return np.correlate(long, short) / np.sqrt(np.maximum(spread * (short @ short), 1e-12))
