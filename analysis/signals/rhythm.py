"""How a signal repeats itself over time, and filters that follow that rhythm.

The period comes from the normalised difference function of the YIN pitch tracker (de Cheveigné and
Kawahara, 2002), taken over all channels at once so that it does not depend on the mounting. Each lag
is judged over a window in proportion to it, so a short brisk walk and a long slow one are both seen.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from analysis.signals.filters import RATE_HZ
from analysis.walk import Array

MIN_PERIOD_S = 0.3
MAX_PERIOD_S = 5.6

_THINNING = 5  # 20 Hz is ample for a signal smoothed to a few hertz
_FRAME = 10  # thinned samples from one estimate to the next
_THIN_HZ = RATE_HZ / _THINNING
_LAGS = np.arange(1, round(MAX_PERIOD_S * _THIN_HZ) + 2)
_MIN_WINDOW_S = 2.0
_DOUBLING_COST = 0.1  # a period's multiples fit as well as the period, so a longer one must fit better


@dataclass(frozen=True, eq=False)
class Rhythm:
    """One estimate every half second."""

    index: np.ndarray  # the sample that each estimate is centred on
    period_s: Array  # of the whole pattern: a stride, or a step where left and right look alike
    regularity: Array  # 1 for an exact repeat, about 0 for noise
    activity: Array  # root mean square of the motion in the 1.5 s around the estimate

    def per_sample(self, values: Array, trusted: np.ndarray, size: int) -> Array:
        """The trusted estimates (one at least) on every sample, with lone outliers removed."""
        steady = ndimage.median_filter(values[trusted], 7, mode="mirror")
        return np.interp(np.arange(size), self.index[trusted], steady)


def track_rhythm(smooth: Array, noise: float) -> Rhythm:
    """The period of channels (one a column) that hold nothing above about 5 Hz.

    Motion no larger than `noise`, a root mean square in the signal's unit, does not count as regular.
    """
    thin = smooth[::_THINNING]
    fit = _fit(_differences(thin), len(thin), floor=2 * noise**2 * _FRAME)
    before, at, after = fit[:, :-2], fit[:, 1:-1], fit[:, 2:]
    lags = _LAGS[1:-1]
    # A period must be seen nearly twice to be seen at all.
    allowed = (lags >= MIN_PERIOD_S * _THIN_HZ) & (1.8 * lags * _THINNING <= len(smooth))
    peak = (at > before) & (at >= after) & allowed
    offset = np.divide(after - before, 2 * (2 * at - before - after), out=np.zeros_like(at), where=peak)
    height = np.where(peak, at + (after - before) * offset / 4, -1.0)
    frames = np.arange(len(fit))
    best = np.argmax(height - _DOUBLING_COST * np.log2(lags), axis=1)
    return Rhythm(
        index=np.minimum((frames * _FRAME + _FRAME // 2) * _THINNING, len(smooth) - 1),
        period_s=(lags[best] + offset[frames, best]) / _THIN_HZ,
        regularity=np.clip(height[frames, best], 0, 1),
        activity=_activity(thin)[np.minimum(frames * _FRAME + _FRAME // 2, len(thin) - 1)],
    )


def _activity(thin: Array) -> Array:
    mean, square = (ndimage.uniform_filter1d(v, 3 * _FRAME + 1, axis=0) for v in (thin, thin**2))
    return np.sqrt(np.maximum((square - mean**2).sum(axis=1), 0))


def _differences(thin: Array) -> Array:
    """Per frame and lag, the squared distance between the signal and itself a lag later."""
    channels, frames = thin.shape[1], -(-len(thin) // _FRAME)
    padded = np.pad(thin - thin.mean(axis=0), ((0, _FRAME + len(_LAGS)), (0, 0)), mode="edge")
    blocks = sliding_window_view(padded.ravel(), _FRAME * channels)[::channels]
    energy = np.einsum("ij,ij->i", blocks, blocks)
    starts = np.arange(frames) * _FRAME
    later = sliding_window_view(blocks[1:], len(_LAGS), axis=0)[::_FRAME][:frames]
    products = np.einsum("ij,ijk->ik", blocks[starts], later)
    return np.maximum(energy[starts, None] + energy[starts[:, None] + _LAGS] - 2 * products, 0)


def _fit(differences: Array, size: int, floor: float) -> Array:
    """Per frame and lag, one minus the difference over its mean at all shorter lags.

    The pairs compared are centred on the frame, and slide inwards at the ends of the signal.
    """
    frames = len(differences)
    lag = _LAGS / _FRAME
    limit = np.maximum(size / _FRAME - lag, 0.5)
    width = np.minimum(np.maximum(1.5 * lag, _MIN_WINDOW_S * _THIN_HZ / _FRAME), limit)
    first = np.clip(np.arange(frames)[:, None] + 0.5 - (lag + width) / 2, 0, limit - width)
    edges = np.stack([first, first + width])
    whole = np.minimum(edges.astype(int), frames - 1)
    cells, part = whole * len(_LAGS) + _LAGS - 1, edges - whole

    def in_window(values: Array) -> Array:
        totals = (np.cumsum(values, axis=0) - values).take(cells) + part * values.take(cells)
        return totals[1] - totals[0] + floor * width

    return 1 - in_window(differences) / in_window(np.cumsum(differences, axis=1) / _LAGS)


def local_mean(values: Array, window_s: Array, rate_hz: float = RATE_HZ) -> Array:
    """A centred moving mean of one channel, with a window length of its own for every sample.

    A window of one period removes that period and all its harmonics.
    """
    total = np.concatenate([[0], np.cumsum(values)])
    edges = np.arange(len(total))
    centre, reach = edges[:-1] + 0.5, window_s * rate_hz / 2
    first, last = np.maximum(centre - reach, 0), np.minimum(centre + reach, len(values))
    return (np.interp(last, edges, total) - np.interp(first, edges, total)) / (last - first)


def harmonic_power(smooth: Array, rhythm: Rhythm, harmonics: int) -> Array:
    """Mean square of each channel at the first multiples of the rhythm: frames x harmonics x channels.

    Taken over the two periods around each estimate.
    """
    points = 24
    turns = (np.arange(points) + 0.5) / points * 2 - 1
    rows = rhythm.index[:, None] + np.rint(rhythm.period_s[:, None] * RATE_HZ * turns).astype(int)
    pieces = smooth[np.clip(rows, 0, len(smooth) - 1)]
    angles = 2 * np.pi * np.arange(1, harmonics + 1)[:, None] * turns
    taper = np.cos(np.pi * turns / 2) ** 2
    taper /= taper.sum()
    return 2 * (((np.cos(angles) * taper) @ pieces) ** 2 + ((np.sin(angles) * taper) @ pieces) ** 2)
