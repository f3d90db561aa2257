"""A signal stride by stride: its shape, and what repeats in it once, twice or more times a stride."""

import numpy as np
from scipy import ndimage

from analysis.walk import Array

POINTS = 32
_EDGES = np.arange(POINTS + 1) / POINTS


def cycles(values: Array, first: Array, last: Array) -> Array:
    """The mean in each even part of each stride: one stride a row, and any channels last.

    `first` and `last` are in samples, with fractions. Means keep an impact from aliasing.
    """
    edges = first[:, None] + (last - first)[:, None] * _EDGES
    channels = np.atleast_2d(values.T)
    totals = np.cumsum(channels, axis=1) - channels / 2
    rows = np.arange(len(values))
    parts = np.stack([np.diff(np.interp(edges, rows, total)) for total in totals], axis=-1)
    means = parts * (POINTS / (last - first))[:, None, None]
    return means if values.ndim > 1 else means[..., 0]


def harmonics(shapes: Array) -> np.ndarray:
    """Of `cycles`, complex amplitudes: column k repeats k times a stride. Column 0 is twice the mean."""
    return np.fft.rfft(shapes, axis=1) * (2 / POINTS)


def power(amplitudes: np.ndarray) -> Array:
    """The squared amplitudes, summed over the last axis."""
    return (amplitudes.real**2 + amplitudes.imag**2).sum(axis=-1)


def typical(per_stride: Array, count: int = 5) -> Array:
    """The median of the strides around each."""
    return ndimage.median_filter(per_stride, min(count, len(per_stride) | 1), mode="mirror")
