"""Which steps belong to a bout, and which are fidgets or handling of the phone."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.gait.cycles import cycles, harmonics
from analysis.gait.phone.bounce import bounce_steps
from analysis.gait.phone.motion import Motion
from analysis.gait.phone.pace import SLOW_STRIDE_S, Pace
from analysis.gait.phone.steps import Steps
from analysis.gait.phone.swing import Swing, find_swing, swing_steps
from analysis.signals.filters import RATE_HZ, median, norm, runs
from analysis.signals.rhythm import local_mean
from analysis.walk import Array

MIN_STEPS = 4
REACH_STRIDES = 4  # starts, stops and turns have no rhythm, but lie this close to some
MAX_STEP_STRIDES = 1.15  # a longer wait for the next step ends a bout
MAX_TILT_DEG = 30.0  # from one stride to the next; more is handling, rising or sitting down
CLEAR_SWING_DEG = 15.0  # a thigh that swings less is read by its bounce, if it has one
MIN_SWING_DEG = 6.0
MIN_BOUNCE_MPS2 = 0.2  # root mean square; the slowest walkers after a stroke have 0.35
LASTING_STEPS, MIN_LASTING_BOUNCE_MPS2 = 10, 0.08  # a long run of swings needs less proof
MIN_STRIDE_SHARE = 0.7  # of the rhythm's
MIN_SLOW_REGULAR_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Bout:
    """Steps without a pause, and the stretch of signal around them that their indices refer to."""

    motion: Motion
    pace: Pace
    steps: Steps
    swing: Swing | None = None  # if the steps were read from it
    ragged_swing: Swing | None = None  # if they could not be, as when running down stairs

    @property
    def time_s(self) -> Array:
        return self.motion.start_s + self.steps.index / RATE_HZ

    @property
    def stride_s(self) -> Array:
        """From each contact to the next but one."""
        return (self.steps.index[2:] - self.steps.index[:-2]) / RATE_HZ

    def cycles(self, values: Array) -> Array:
        return cycles(values, self.steps.index[:-2], self.steps.index[2:])

    def harmonics(self, values: Array) -> np.ndarray:
        return harmonics(self.cycles(values))

    @cached_property
    def acceleration(self) -> np.ndarray:
        """Its harmonics, by stride, multiple and the sensor's axis."""
        return self.harmonics(self.motion.acc_mps2)

    @cached_property
    def bounce(self) -> np.ndarray:
        """Its harmonics, by stride and multiple."""
        return self.harmonics(self.motion.bounce_mps2)


def find_bouts(motion: Motion, pace: Pace, on_thigh: bool) -> Iterator[Bout]:
    near = local_mean((pace.regularity > 0).astype(float), 2 * REACH_STRIDES * pace.stride_s) > 0
    settled = _settled(motion, pace)
    swings = on_thigh and motion.tilt_rate_dps is not None
    # A phone that was handled may sit another way, so its swing is looked for afresh.
    for first, end in runs(near & settled if swings else near).tolist():
        if end - first > RATE_HZ and pace.regularity[first:end].any():
            yield from _read(motion.part(first, end), pace.part(first, end), settled[first:end], swings)


def _settled(motion: Motion, pace: Pace) -> np.ndarray:
    """Where gravity points the same way in the stride before and the stride after."""
    if not motion.has_gravity:
        return np.ones(motion.size, bool)
    thinning = 10
    total = np.cumsum(motion.smooth_mps2[::thinning], axis=0)
    rows = np.arange(len(total))
    reach = np.rint(pace.stride_s[::thinning] * RATE_HZ / thinning).astype(int)
    middle = np.clip(rows, reach, len(total) - 1 - reach).clip(0)
    before = total[middle] - total.take(middle - reach, axis=0, mode="clip")
    after = total.take(middle + reach, axis=0, mode="clip") - total[middle]
    alike = np.einsum("ij,ij->i", before, after) >= np.cos(np.radians(MAX_TILT_DEG)) * norm(before) * norm(
        after
    )
    return np.repeat(alike, thinning)[: motion.size]


def _read(motion: Motion, pace: Pace, settled: np.ndarray, swings: bool) -> list[Bout]:
    by_swing = []
    if swing := find_swing(motion, pace) if swings else None:
        chains = _chains(swing_steps(swing, pace), pace)
        by_swing = list(filter(_strides, (Bout(motion, pace, s, swing) for s in chains)))
        if by_swing and median(np.concatenate([bout.steps.size for bout in by_swing])) >= CLEAR_SWING_DEG:
            return by_swing
    steps = bounce_steps(motion, pace)
    chains = _chains(steps.take(settled[steps.rows] | _on_beat(steps, pace)), pace)
    by_bounce = [Bout(motion, pace, s, ragged_swing=swing) for s in chains if _bounces(s)]
    return by_bounce or by_swing


def _on_beat(steps: Steps, pace: Pace) -> np.ndarray:
    """Steps in time with two neighbours on either side: people walk on while they pocket a phone."""
    if len(steps) < 5:
        return np.zeros(len(steps), bool)
    timely = np.abs(np.diff(steps.index) / RATE_HZ * 2 / pace.stride_s[steps.rows[1:]] - 1) < 0.25
    return np.convolve(timely, np.ones(4))[1:-1] == 4


def _chains(steps: Steps, pace: Pace) -> Iterator[Steps]:
    linked = np.diff(steps.index) < MAX_STEP_STRIDES * RATE_HZ * pace.stride_s[steps.rows[1:]]
    for first, last in runs(linked).tolist():
        chain = steps.take(slice(first, last + 1))
        if len(chain) >= MIN_STEPS and _rhythmic(pace.part(chain.rows[0], chain.rows[-1] + 1)):
            yield chain


def _rhythmic(pace: Pace) -> bool:
    """Fidgeting falls into a slow rhythm now and then by chance, so a slow one must last."""
    share = np.mean(pace.regularity > 0)
    return bool(share > (MIN_SLOW_REGULAR_SHARE if pace.stride_s.mean() >= SLOW_STRIDE_S else 0))


def _strides(bout: Bout) -> bool:
    """Not swaying on the spot, which moves no weight, nor a phone that rocks faster than the legs."""
    steps = bout.steps
    least_mps2 = MIN_BOUNCE_MPS2 if len(steps) < LASTING_STEPS else MIN_LASTING_BOUNCE_MPS2
    return bool(
        median(steps.size) >= MIN_SWING_DEG
        and bout.motion.bounce_mps2[steps.rows[0] : steps.rows[-1]].std() >= least_mps2
        and median(bout.stride_s) >= MIN_STRIDE_SHARE * median(bout.pace.stride_s[steps.rows])
    )


def _bounces(steps: Steps) -> bool:
    """Quick steps that hardly lift the body are a tremor or a jiggled leg."""
    step_hz = RATE_HZ / median(np.diff(steps.index))
    return bool(median(steps.size) >= 0.03 + 0.04 * step_hz**2)
