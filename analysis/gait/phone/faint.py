"""Steps too faint to show as a swing or a bounce: a frail walker's, with a phone that rides on the hips.

The lower back's detector finds them by their jolts and their sway.
"""

import numpy as np

from analysis.gait.phone.bouts import Bout
from analysis.gait.phone.motion import Motion
from analysis.gait.phone.pace import Pace
from analysis.gait.phone.steps import Steps
from analysis.gait.trunk import bouts as trunk
from analysis.gait.trunk.activity import is_pedalling
from analysis.gait.trunk.motion import body_motion
from analysis.signals.filters import median
from analysis.signals.track import Segment, Track

CLEAR_BOUNCE_MPS2 = 0.6
MIN_GAIN = 1.4  # times as many steps
MIN_STEPS = 8
MIN_IMPACTS_MPS2 = 3.5  # in all: the fainter the steps, the more of them it takes
MAX_BEND_DEG = 3.0


def with_faint_steps(bouts: list[Bout], track: Track, segment: Segment, motion: Motion) -> list[Bout]:
    """The segment's bouts, or those of its faint steps where these are many more."""
    if any(bout.swing or median(bout.steps.size) > CLEAR_BOUNCE_MPS2 for bout in bouts):
        return bouts
    found = trunk.find_bouts(body_motion(segment, has_gravity=True))
    faint = [_as_phone(bout, motion) for bout in found if _walks(bout) and not is_pedalling(bout, track)]
    return faint if _step_count(faint) > MIN_GAIN * _step_count(bouts) else bouts


def _walks(bout: trunk.Bout) -> bool:
    """Someone who stands and fidgets also sways and jolts, but neither for long nor in one posture."""
    return (
        len(bout.steps) >= MIN_STEPS
        and len(bout.steps) * median(bout.steps.impact_mps2) >= MIN_IMPACTS_MPS2
        and median(trunk.bend_deg(bout.motion, bout.steps)) < MAX_BEND_DEG
    )


def _as_phone(bout: trunk.Bout, motion: Motion) -> Bout:
    stride_s = np.interp(np.arange(motion.size), bout.steps.index, bout.usual_stride_s)
    steps = Steps(bout.steps.index.astype(float), bout.steps.impact_mps2)
    return Bout(motion, Pace(stride_s, np.ones(motion.size)), steps)


def _step_count(bouts: list[Bout]) -> int:
    return sum(len(bout.steps) for bout in bouts)
