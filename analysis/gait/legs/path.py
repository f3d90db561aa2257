"""The foot's path from one rest to the next, by zero-velocity integration."""

from dataclasses import dataclass

import numpy as np

from analysis.gait.legs.lever import SHANK_INSET_S, ankle_velocity_mps
from analysis.gait.legs.motion import Motion
from analysis.gait.legs.pieces import Indices, cumulate, spread
from analysis.gait.legs.stance import Rests
from analysis.signals.filters import RATE_HZ, median, norm, samples
from analysis.signals.vectors import dot, rows, unit
from analysis.walk import Array, Site

INSET_S = 0.1  # how far into a rest the velocity is taken to be zero
LEVELLING_S = (0.04, 0.3)  # gravity is read from this little to this much of a rest, either side of that
TILT_ERROR_MPS2 = 0.1  # about half a degree
IMPACT_ERROR = 0.3  # the share of a jump between two samples that sampling gets wrong


@dataclass(frozen=True, eq=False)
class Moves:
    """One row for each movement between two rests. Vectors are in the fixed frame."""

    starts: Indices
    ends: Indices
    up: Array
    shift_m: Array
    rise_m: Array
    drift_mps: Array  # the velocity that was left over at the end, and taken out
    speed_mps: Array  # one value for each sample of the signal

    @property
    def travel_m(self) -> Array:
        return self.shift_m - dot(self.shift_m, self.up)[:, None] * self.up


def integrate(motion: Motion, rests: Rests, site: Site, has_gravity: bool) -> Moves:
    """Between two rests the velocity returns to zero, so the mean reading is gravity and needs no filter."""
    on_shank = site == "shank"
    velocity = ankle_velocity_mps(motion, rests) if on_shank and has_gravity else motion.velocity_mps
    arrived, leaving = rests.edges(SHANK_INSET_S if on_shank else INSET_S)
    starts, ends = leaving[:-1], arrived[1:]
    sizes = ends - starts
    gained = velocity[ends] - velocity[starts]
    index, owner, offsets = spread(starts, ends)
    elapsed = (index - starts[owner]) / sizes[owner]
    own = rows(velocity, index) - rows(velocity[starts], owner) - rows(gained, owner) * elapsed[:, None]
    up = unit(gained)
    rise_m = dot(np.add.reduceat(own, offsets), up) / RATE_HZ
    drift = np.zeros_like(gained)
    if not on_shank:
        # A flat foot also shows gravity directly. What then remains of the velocity arose either evenly,
        # from tilt, or at the impact, and is shared between the two by their expected variances.
        drift = _foot_drift_mps(velocity, rests, starts, ends)
        shaken = cumulate((IMPACT_ERROR * motion.jolt_mps2[index]) ** 2, owner, offsets)
        total = shaken[offsets + sizes - 1]
        blame = (total[owner] * elapsed - shaken) / (total + (TILT_ERROR_MPS2 * sizes) ** 2)[owner]
        own += rows(drift, owner) * blame[:, None]
    speed_mps = np.zeros(len(velocity))
    speed_mps[index] = norm(own)
    return Moves(starts, ends, up, np.add.reduceat(own, offsets) / RATE_HZ, rise_m, norm(drift), speed_mps)


def unclosed_mps(velocity_mps: Array, rests: Rests, site: Site) -> Array:
    """For each movement, the velocity that gravity does not account for. A sound sensor leaves next to none.

    A shank never stands still enough to show which way is down, so that is taken from the stride before.
    """
    arrived, leaving = rests.edges(SHANK_INSET_S if site == "shank" else INSET_S)
    starts, ends = leaving[:-1], arrived[1:]
    if site == "foot":
        return norm(_foot_drift_mps(velocity_mps, rests, starts, ends))
    gained = velocity_mps[ends] - velocity_mps[starts]
    size = median(norm(_gravity(velocity_mps, rests.middles, rests.firsts, rests.lasts)))
    up_before = unit(gained[(np.arange(len(gained)) - 1).clip(0)])
    return norm(gained - up_before * size * (ends - starts)[:, None])


def _foot_drift_mps(velocity: Array, rests: Rests, starts: Indices, ends: Indices) -> Array:
    before = _gravity(velocity, starts, rests.firsts[:-1], rests.lasts[:-1])
    after = _gravity(velocity, ends, rests.firsts[1:], rests.lasts[1:])
    return velocity[ends] - velocity[starts] - (before + after) / 2 * (ends - starts)[:, None]


def _gravity(velocity: Array, at: Indices, firsts: Indices, lasts: Indices) -> Array:
    """The velocity gained each sample, in the part of each rest that is near `at`."""
    least, most = map(samples, LEVELLING_S)
    first = np.maximum(np.clip(firsts, at - most, at - least), 0)
    last = np.minimum(np.clip(lasts, at + least, at + most), len(velocity) - 1)
    return (velocity[last] - velocity[first]) / (last - first)[:, None]
