"""The stretches in which the foot stands on the ground."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from analysis.gait.legs.motion import Motion
from analysis.gait.legs.pieces import Indices, Mask, first_true, last_true, spread
from analysis.signals.filters import median, moving_mean, norm, samples
from analysis.signals.vectors import dot, rows
from analysis.walk import Array, Site

# Unrest adds rotation to acceleration. A shank keeps turning over the standing foot, so there it counts less.
DPS_PER_MPS2 = {"foot": 25.0, "shank": 40.0}
GRAVITY_WINDOW_S = 1.5
WINDOW_S = 0.15  # a foot is flat this long even in brisk walking
FLOOR_MPS2 = 0.3  # sensor noise and sway
MOVING_MPS2 = 1.2
CONTRAST = 1.5  # between a movement and the lulls beside it
DEEP_SHARE = 0.2  # a lull this much quieter than its neighbours is in doubt only within a single swing
MAX_LULL_S = 0.6
ONE_SWING_S = 1.3
MAX_MOVE_S = 3.5
COASTING_MPS = 0.15
COASTING_SHARE = 0.3  # of the movement's top speed


@dataclass(frozen=True, eq=False)
class Rests:
    """One row for each rest. The leg moves between one rest and the next."""

    firsts: Indices
    lasts: Indices

    @property
    def middles(self) -> Indices:
        return (self.firsts + self.lasts) // 2

    def edges(self, inset_s: float) -> tuple[Indices, Indices]:
        """A sample this far into each rest from its start, and one from its end; the middle at most."""
        inset = samples(inset_s)
        return np.minimum(self.firsts + inset, self.middles), np.maximum(self.lasts - inset, self.middles)


def unrest_mps2(motion: Motion, site: Site) -> Array:
    """How far from standing still the sensor is at each sample."""
    gravity = moving_mean(moving_mean(motion.force_mps2, GRAVITY_WINDOW_S), GRAVITY_WINDOW_S)
    pushed, turned = motion.force_mps2 - gravity, motion.gyr_dps / DPS_PER_MPS2[site]
    return moving_mean(np.sqrt(dot(pushed, pushed) + dot(turned, turned)), WINDOW_S)


def find_rests(motion: Motion, unrest: Array) -> Rests:
    """Valleys of unrest. Each is judged against its own surroundings, so no pace has to be assumed."""
    level = np.log(unrest + FLOOR_MPS2)
    height = np.log(MOVING_MPS2 + FLOOR_MPS2)
    peaks = signal.find_peaks(level, height, prominence=np.log(CONTRAST), wlen=samples(2 * MAX_MOVE_S))[0]
    _, owner, offsets = spread(np.append(0, peaks), np.append(peaks, len(unrest)))
    lowest = np.minimum.reduceat(unrest, offsets)
    quiet = unrest <= (1.15 * lowest + FLOOR_MPS2)[owner]
    firsts, lasts = first_true(quiet, offsets), last_true(quiet, offsets)
    tops = np.concatenate([[0], unrest[peaks], [0]])
    deep = lowest < DEEP_SHARE * np.minimum(tops[:-1], tops[1:])
    for _ in range(3):
        kept = ~_coasting(motion.velocity_mps, firsts, lasts, lowest, deep)
        if kept.all():
            break
        firsts, lasts, lowest, deep = firsts[kept], lasts[kept], lowest[kept], deep[kept]
    # A recording that begins or ends in mid-swing has no rest there.
    whole = np.ones(len(firsts), dtype=bool)
    whole[[0, -1]] = lowest[[0, -1]] < 2 * median(lowest) + MOVING_MPS2
    return Rests(firsts[whole], lasts[whole])


def _coasting(velocity_mps: Array, firsts: Indices, lasts: Indices, lowest: Array, deep: Mask) -> Mask:
    """Lulls in mid-swing: as quiet as a rest, but at speed when seen from the quieter rests around them."""
    coasting = np.zeros(len(firsts), dtype=bool)
    inner = np.arange(1, len(firsts) - 1)
    before = np.where(lowest[inner - 1] <= lowest[inner], inner - 1, np.maximum(inner - 2, 0))
    after = np.where(lowest[inner + 1] < lowest[inner], inner + 1, np.minimum(inner + 2, len(firsts) - 1))
    starts, ends = lasts[before], firsts[after]
    doubted = (
        (lowest[inner] > np.maximum(lowest[before], lowest[after]))
        & ((lasts - firsts < samples(MAX_LULL_S)) | (lowest > MOVING_MPS2))[inner]
        & (ends - starts < np.where(deep[inner], samples(ONE_SWING_S), samples(MAX_MOVE_S)))
    )
    if not doubted.any():
        return coasting
    inner, starts, ends = inner[doubted], starts[doubted], ends[doubted]
    index, owner, offsets = spread(starts, ends)
    slope = (velocity_mps[ends] - velocity_mps[starts]) / (ends - starts)[:, None]
    drift = rows(velocity_mps[starts], owner) + rows(slope, owner) * (index - starts[owner])[:, None]
    speed = norm(rows(velocity_mps, index) - drift)
    own = speed[offsets + (firsts + lasts)[inner] // 2 - starts]
    coasting[inner] = own > np.maximum(COASTING_MPS, COASTING_SHARE * np.maximum.reduceat(speed, offsets))
    return coasting
