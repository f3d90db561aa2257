"""Steps from the body's rise and fall, which reaches a phone wherever it is carried."""

import numpy as np
from scipy import signal

from analysis.gait.phone.motion import Motion
from analysis.gait.phone.pace import Pace
from analysis.gait.phone.steps import Steps
from analysis.signals.filters import RATE_HZ, median, peak_offset
from analysis.signals.rhythm import local_mean
from analysis.walk import Array

MIN_SHARE = 0.15  # of the usual bounce: first and last steps are small
MIN_SPACING = 0.55  # of a step time
SWAMPED = 1.6  # over the step wave; a pure swing, with no bounce at all, reaches 2.1
PEAK_DELAY_S = 0.06  # the body is lowest, and pushed up hardest, this long after a contact


def step_wave(bounce_mps2: Array, stride_s: Array) -> Array:
    """The bounce with one crest a step: without what is slower, and without the impacts' echoes."""
    wave = bounce_mps2 - local_mean(bounce_mps2, stride_s / 2)
    return local_mean(local_mean(wave, stride_s / 4), stride_s / 6)


def bounce_steps(motion: Motion, pace: Pace) -> Steps:
    wave = step_wave(motion.bounce_mps2, pace.stride_s)
    if not motion.has_gravity:
        once_a_stride = local_mean(motion.bounce_mps2, pace.stride_s / 2)
        if once_a_stride.std() > SWAMPED * wave.std():
            # The guessed vertical lies along a limb's swing. A foot lands at each end of that.
            wave = step_wave(np.abs(once_a_stride), pace.stride_s)
    # Spacing is judged on a clock that counts steps, so that it follows changes of pace.
    per_step = 20
    count = np.cumsum(2 * per_step / RATE_HZ / pace.stride_s)
    peaks = signal.find_peaks(wave, height=0)[0]
    on_step_clock = np.zeros(int(count[-1]) + 3)
    ticks = count[peaks].astype(int) + 1
    np.maximum.at(on_step_clock, ticks, wave[peaks])
    spaced = np.zeros(len(on_step_clock), bool)
    spaced[signal.find_peaks(on_step_clock, distance=MIN_SPACING * per_step)[0]] = True
    peaks = peaks[spaced[ticks] & (wave[peaks] == on_step_clock[ticks])]
    regular = pace.regularity[peaks] > 0
    if regular.any():
        peaks = peaks[wave[peaks] > MIN_SHARE * median(wave[peaks[regular]])]
    index = peaks + peak_offset(wave, peaks) - PEAK_DELAY_S * RATE_HZ
    return Steps(index.clip(0), wave[peaks])
