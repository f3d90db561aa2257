"""How well acceleration repeats from step to step and from stride to stride.

Regularity is the autocorrelation at one step and at one stride (Moe-Nilssen and Helbostad 2004).
The harmonic ratio is the even over the odd amplitudes of a stride's first 20 harmonics (Menz et al. 2003).
Both use the vertical at the trunk; elsewhere, stride regularity uses all three axes.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import fft

from analysis.gait.events import Gait
from analysis.gait.measures import TOO_FEW_STRIDES, Measures, withhold
from analysis.signals.filters import RATE_HZ
from analysis.signals.track import Track
from analysis.walk import Array

TRUNK_ONLY = ("step_regularity", "harmonic_ratio")
REGULARITY = ("stride_regularity", *TRUNK_ONLY)
HARMONICS, POINTS_PER_STRIDE = 20, 128
MIN_PASS_STRIDES = 2.4
MAX_PASS_STRIDES = 12  # so that a slow drift in cadence does not count as irregularity
BAND_HZ = 10.0  # above this lies the ringing of the strap, which differs between devices


def regularity(tracks: Sequence[Track], gait: Gait) -> Measures:
    strides_s = np.array([(s.start_s, s.end_s) for s in gait.strides if s.steady]).reshape(-1, 2)
    trunk = gait.site == "lower_back" and tracks[0].has_gravity
    scores, weights, ratios = [], [], []
    for acc, strides in _passes(tracks, strides_s):
        rows = acc.T - (mean := acc.mean(axis=0))[:, None]
        if trunk:
            rows = (mean @ rows)[None]
            ratios.append(_harmonic_ratios(rows[0], strides))
        scores.append(_peaks(rows, float(np.diff(strides).mean())))
        weights.append(len(acc))
    found = withhold(REGULARITY, TOO_FEW_STRIDES)
    if scores:
        step, stride = (np.dot(weights, scores) / sum(weights)).tolist()
        found = Measures({"stride_regularity": stride})
        if trunk:
            found |= Measures(
                {"step_regularity": step, "harmonic_ratio": float(np.median(np.hstack(ratios)))}
            )
    if not trunk:
        found |= withhold(TRUNK_ONLY, "Needs a sensor on the lower back that records gravity.")
    return found


def _passes(tracks: Sequence[Track], strides_s: Array) -> Iterator[tuple[Array, Array]]:
    """The acceleration of each unbroken run of steady strides, and those strides as sample positions."""
    if not len(strides_s):
        return
    strides_s = strides_s[np.argsort(strides_s[:, 0])]
    stride_s = float(np.diff(strides_s).mean())
    breaks = np.flatnonzero(strides_s[1:, 0] > strides_s[:-1, 1] + 0.05) + 1
    starts_s = [np.array([segment.start_s for segment in track.segments]) for track in tracks]
    for run in np.split(strides_s, breaks):
        length = (run[-1, 1] - run[0, 0]) / stride_s
        if length < MIN_PASS_STRIDES:
            continue
        for part in np.array_split(run, min(len(run), int(length // MAX_PASS_STRIDES) + 1)):
            for track, begins_s in zip(tracks, starts_s, strict=True):
                segment = track.segments[np.searchsorted(begins_s, part[0, 0], side="right") - 1]
                if (
                    segment.acc_mps2 is not None
                    and segment.start_s <= part.min() < part.max() <= segment.end_s
                ):
                    at = (part - segment.start_s) * RATE_HZ
                    first = round(at[0, 0])
                    yield segment.acc_mps2[first : round(at.max()) + 1], at - first


def _peaks(rows: Array, stride: float) -> tuple[float, float]:
    """The highest correlation of the signal with itself about a step later, and about a stride later."""
    count = rows.shape[1]
    size = fft.next_fast_len(count + int(1.2 * stride), real=True)
    spectrum = fft.rfft(rows.astype(np.float32), size)  # ample for a correlation, and faster
    spectrum[:, int(BAND_HZ * size / RATE_HZ) :] = 0
    products = fft.irfft((spectrum.real**2 + spectrum.imag**2).sum(axis=0), size)
    energy = np.cumsum((fft.irfft(spectrum, size)[:, :count] ** 2).sum(axis=0), dtype=float)
    lags = np.arange(1, min(int(1.15 * stride), count - 1))
    shared = np.sqrt(energy[-1 - lags] * (energy[-1] - energy[lags - 1]))
    correlation = (products[lags] / (shared + 1e-12)).clip(0, 1)
    step = correlation[int(0.4 * stride) : int(0.6 * stride)]
    return step.max(initial=0), correlation[int(0.85 * stride) :].max(initial=0)


def _harmonic_ratios(vertical: Array, strides: Array) -> Array:
    at = strides[:, :1] + np.diff(strides) * np.arange(POINTS_PER_STRIDE) / POINTS_PER_STRIDE
    amplitudes = np.abs(fft.rfft(np.interp(at, np.arange(len(vertical)), vertical))[:, 1 : HARMONICS + 1])
    return amplitudes[:, 1::2].sum(axis=1) / (amplitudes[:, ::2].sum(axis=1) + 1e-12)
