"""Whether the trunk's motion tells left from right."""

from collections.abc import Sequence

import numpy as np

from analysis.gait.cycles import power
from analysis.gait.measures import NEEDS_SIDES, TOO_FEW_STRIDES
from analysis.gait.trunk.bouts import Bout

MIN_SWAY_SHARE = 0.12  # of the trunk's acceleration; most walkers have 0.15 to 0.5
HARMONICS = 9
FAINT_SWAY = "The trunk swayed too little to tell left from right. Use a sensor on each foot or ankle."


def doubt_of_sides(bouts: Sequence[Bout], has_gravity: bool) -> str:
    """Why no side can be named; empty if it can. The side shows in the sway towards the landing foot."""
    # Without a gyroscope, the gravity that a rolling pelvis tips into the sideways axis can outweigh the
    # sway. Without gravity, up and with it left are guesses.
    if bouts[0].motion.roll_dps is None or not has_gravity:
        return NEEDS_SIDES
    # In the median of one leg's strides, turns and whatever else does not repeat are gone.
    lefts = np.concatenate([bout.harmonics[bout.whole & bout.steps.is_left[:-2]] for bout in bouts])
    if not len(lefts):
        return TOO_FEW_STRIDES
    usual = np.median(lefts.real, axis=0) + 1j * np.median(lefts.imag, axis=0)
    everything = np.sqrt(power(usual[1 : HARMONICS + 1]).sum())
    return "" if abs(usual[1, 2]) > MIN_SWAY_SHARE * everything else FAINT_SWAY
