"""Reductions over consecutive pieces of a signal, without a Python loop over the pieces."""

import numpy as np
from numpy.typing import NDArray

from analysis.signals.filters import peak_offset
from analysis.walk import Array

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def spread(starts: Indices, ends: Indices) -> tuple[Indices, Indices, Indices]:
    """Every index in the ranges [start, end), its range, and where each range begins in that list."""
    sizes = np.maximum(ends - starts, 1)
    offsets = sizes.cumsum() - sizes
    owner = np.arange(len(starts)).repeat(sizes)
    return np.arange(len(owner)) + (starts - offsets)[owner], owner, offsets


def first_true(mask: Mask, offsets: Indices) -> Indices:
    """The position of each piece's first True, or of its last sample if it has none."""
    ending = mask.copy()
    ending[offsets - 1] = True
    found = ending.nonzero()[0]
    return found[found.searchsorted(offsets)]


def last_true(mask: Mask, offsets: Indices) -> Indices:
    """The position of each piece's last True, or of its first sample if it has none."""
    return np.maximum(np.maximum.reduceat(np.where(mask, np.arange(len(mask)), 0), offsets), offsets)


def argmax(values: Array, starts: Indices, ends: Indices) -> Indices:
    """The index of the largest value in each range."""
    index, owner, offsets = spread(starts, ends)
    inside = values[index]
    return index[first_true(inside == np.maximum.reduceat(inside, offsets)[owner], offsets)]


def peak(values: Array, starts: Indices, ends: Indices) -> Array:
    """As `argmax`, refined to a fraction of a sample by a parabola through the top."""
    top = argmax(values, starts, ends)
    return top + peak_offset(values, top)


def cumulate(values: Array, owner: Indices, offsets: Indices) -> Array:
    """A running sum that begins anew, at zero, in each piece."""
    total = np.cumsum(values)
    return total - total[offsets][owner]
