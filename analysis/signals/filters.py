"""Zero-phase filters along the first axis, for signals on the common grid."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from scipy import ndimage, signal

from analysis.walk import Array

RATE_HZ = 100.0  # the common grid; the published methods are defined at this rate


def samples(duration_s: float) -> int:
    return max(1, round(duration_s * RATE_HZ))


@cache
def _butterworth(cutoff_hz: float, order: int) -> list[tuple[Array, Array, Array]]:
    """Numerator, denominator and steady state of each second-order section."""
    sections = signal.butter(order, cutoff_hz, fs=RATE_HZ, output="sos")
    return [(b, a, signal.lfilter_zi(b, a)) for b, a in sections.reshape(-1, 2, 3)]


def lowpass(values: Array, cutoff_hz: float, order: int = 2) -> Array:
    """Butterworth, forwards and backwards. Designs are cached, so keep to a few fixed cut-offs."""
    pad = min(len(values) - 1, samples(1.5 / cutoff_hz))
    rows = values.T
    rows = np.concatenate([rows[..., pad:0:-1], rows, rows[..., -2 : -pad - 2 : -1]], axis=-1)
    # On a walk's few thousand samples, sosfilt's checks cost more than its filtering.
    for _ in range(2):
        for b, a, steady in _butterworth(cutoff_hz, order):
            rows = signal.lfilter(b, a, rows, zi=steady * rows[..., :1])[0]
        rows = rows[..., ::-1]
    return rows[..., pad : pad + len(values)].T


def bandpass(values: Array, low_hz: float, high_hz: float, order: int = 2) -> Array:
    return lowpass(values - lowpass(values, low_hz, order), high_hz, order)


def moving_mean(values: Array, window_s: float) -> Array:
    """Centred, over an odd number of samples."""
    # An output of our own keeps the columns contiguous, where scipy's would interleave them.
    return ndimage.uniform_filter1d(values, samples(window_s) | 1, 0, np.empty_like(values), "nearest")


def blurred(values: Array, sigma_s: float, slope: bool = False) -> Array:
    """One channel under a Gaussian, or that curve's slope per sample."""
    return ndimage.correlate1d(values, _gaussian(sigma_s * RATE_HZ, slope), output=np.empty_like(values))


@cache
def _gaussian(sigma: float, slope: bool) -> Array:
    offsets = np.arange(-round(4 * sigma), round(4 * sigma) + 1)
    weights = np.exp(-0.5 * (offsets / sigma) ** 2)
    return weights / weights.sum() * (offsets / sigma**2 if slope else 1)


def norm(vectors: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def median(values: Array | Iterable[float]) -> float:
    """Of values with no NaN. On a walk's few values, `np.median` spends most of its time on checks."""
    ordered = np.sort(values) if isinstance(values, np.ndarray) else sorted(values)
    return float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def runs(mask: np.ndarray) -> np.ndarray:
    """The start and (exclusive) end index of every run of True, one run a row."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def lasting(mask: np.ndarray, shortest: int, longest: int | None = None) -> np.ndarray:
    """The mask with only its runs of these lengths."""
    kept = np.zeros(len(mask), bool)
    for first, end in runs(mask).tolist():
        kept[first:end] = shortest <= end - first <= (longest or len(mask))
    return kept


def peak_offset(values: Array, peaks: np.ndarray) -> Array:
    """How far each peak lies from its sample, by a parabola through the neighbours."""
    before, at, after = (values.take(peaks + shift, mode="clip") for shift in (-1, 0, 1))
    return np.clip((after - before) / np.maximum(2 * (2 * at - before - after), 1e-12), -0.5, 0.5)


def correlation(a: Array, b: Array) -> float:
    """Pearson's; 0 where either is constant."""
    a, b = a - a.mean(), b - b.mean()
    scale = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / scale) if scale > 0 else 0.0
