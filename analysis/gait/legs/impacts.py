"""Steps from a sensor without a gyroscope: one burst of acceleration for each swing, ended by an impact."""

from itertools import pairwise

import numpy as np
from scipy import fft, signal

from analysis.gait.legs.pieces import argmax, last_true, peak, spread
from analysis.gait.legs.steps import NO_STEPS, Steps
from analysis.signals.filters import RATE_HZ, lowpass, moving_mean, norm, samples
from analysis.walk import Array

STRIDE_S = (0.55, 6.0)
BLOCK_S = 20.0  # the pace is taken to be even for this long
MOVING_MPS2 = 0.6
SWING_HZ = 3.0
MIN_REPEAT = 0.2  # autocorrelation at one stride
NEAR_BEST = 0.7  # a shorter period wins if it repeats this nearly as well


def find_impacts(acc_mps2: Array, start_s: float) -> Steps:
    size = len(acc_mps2)
    unrest = moving_mean(norm(acc_mps2 - moving_mean(acc_mps2, 0.25)), 0.1)
    level = np.sqrt(np.maximum(unrest, 0))  # so that a hard impact does not outweigh the rest of the swing
    slow = lowpass(acc_mps2, SWING_HZ)
    edges = np.linspace(0, size, max(1, round(size / samples(BLOCK_S))) + 1).astype(int)
    burst, stride = np.zeros(size), np.zeros(size)
    for first, end in pairwise(edges):
        margin = min(first, samples(STRIDE_S[1]))
        around = slice(first - margin, end + samples(STRIDE_S[1]))
        wider = level[around]
        if stride_s := _stride_s(level[first:end], slow[first:end]) or _stride_s(wider, slow[around]):
            smooth = moving_mean(moving_mean(wider, 0.45 * stride_s), 0.35 * stride_s)
            burst[first:end], stride[first:end] = smooth[margin : margin + end - first], stride_s * RATE_HZ
    tops, found = signal.find_peaks(
        burst, np.sqrt(MOVING_MPS2) / 2, prominence=0.03, wlen=samples(STRIDE_S[1])
    )
    tops = _one_per_stride(tops, found["peak_heights"], stride[tops])
    if not len(tops):
        return NO_STEPS
    reach = (0.4 * stride[tops]).astype(int)
    starts, ends = np.maximum(tops - reach, 0), np.minimum(tops + reach, size)
    jolt = moving_mean(norm(np.diff(acc_mps2, axis=0, prepend=acc_mps2[:1])), 0.03)
    strength = unrest[argmax(unrest, starts, ends)]
    # Push-off can jolt as hard as landing does, so only the end of the burst is searched.
    index, owner, offsets = spread(starts, ends)
    fading = index[last_true(unrest[index] >= 0.5 * strength[owner], offsets)]
    land = peak(jolt, np.maximum(fading - samples(0.25), 0), fading + 1) - 2
    kept = strength > max(MOVING_MPS2, 0.2 * np.median(strength))
    kept &= np.diff(land, prepend=-np.inf) > 0.3 * stride[tops]
    land_s = start_s + land[kept] / RATE_HZ
    unknown = np.full(len(land_s), np.nan)
    never = np.zeros(len(land_s), dtype=bool)
    nowhere = np.full((len(land_s), 3), np.nan)
    segment_s = np.full(len(land_s), start_s)
    return Steps(segment_s, unknown, land_s, nowhere, unknown, unknown, never, never, unknown)


def _stride_s(level: Array, slow_mps2: Array) -> float | None:
    """The shortest period at which the motion repeats about as well as at any.

    Push-off and landing make bursts of like size, half a stride apart. Their directions tell them apart.
    """
    shortest, longest = map(samples, STRIDE_S)
    moving = np.flatnonzero(level > np.sqrt(MOVING_MPS2))
    if len(moving) < 2 or moving[-1] - moving[0] < 2 * shortest:
        return None
    walked = slice(moving[0], moving[-1] + 1)
    repeat = (_repeats(level[walked, None]) + _repeats(slow_mps2[walked]))[:longest]
    lags = signal.find_peaks(repeat, MIN_REPEAT * repeat[0])[0]
    lags = lags[lags >= shortest]
    if not len(lags):
        return None
    return float(lags[np.argmax(repeat[lags] >= NEAR_BEST * repeat[lags].max())] / RATE_HZ)


def _repeats(columns: Array) -> Array:
    """The autocorrelation of all columns together, from 1 at no lag."""
    size = fft.next_fast_len(2 * len(columns), real=True)
    power = np.abs(fft.rfft(columns - columns.mean(axis=0), size, axis=0)) ** 2
    sums = fft.irfft(power.sum(axis=1), size)[: len(columns)]
    return sums / max(sums[0], 1e-12)


def _one_per_stride(tops: np.ndarray, heights: Array, strides: Array) -> np.ndarray:
    """Drop the lower of two bursts that are less than 0.6 strides apart."""
    close = np.diff(tops) < 0.6 * strides[1:]
    lower = np.zeros(len(tops), dtype=bool)
    lower[:-1] = close & (heights[:-1] < heights[1:])
    lower[1:] |= close & (heights[:-1] >= heights[1:])
    return tops[~lower]
