"""One leg's gait cycles: from heel strike to heel strike, each with its share of stance."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal

from analysis.gait.events import Gait
from analysis.methods.base import straight_strides
from analysis.methods.phase_clusters.limbs import Limb, left_axis, mean_up, segment_angles_rad
from analysis.signals.filters import RATE_HZ, median, samples
from analysis.walk import Array, Side

POINTS = 100  # for each stride; the paper's power thresholds depend on this number
USUAL_STANCE = 0.6
MIN_STRIDE_S, MAX_STRIDE_S = 0.6, 6.0
MIN_SWING_DEG = 10.0
MAX_TURN_DEG = 20.0
MAX_UNEVENNESS = 0.3  # of the median stride's time


@dataclass(frozen=True, eq=False)
class Cycles:
    spans_s: list[tuple[float, float]]
    stance: float | None  # the share of a stride; None where toe-off was not seen

    @property
    def time_s(self) -> Array:
        """A row of `POINTS` times for each stride."""
        start_s, end_s = np.array(self.spans_s).T
        return np.linspace(start_s, end_s, POINTS, endpoint=False, axis=1)

    @property
    def toe_off(self) -> int:
        """The first point of the swing."""
        return min(max(round((self.stance or USUAL_STANCE) * POINTS), 1), POINTS - 1)


def find_cycles(side: Side, limbs: Sequence[Limb], gait: Gait) -> Cycles:
    """The straight strides that all of the leg's sensors recorded. The lowest sensor comes last."""
    strides = [stride for stride in gait.strides if stride.steady and stride.side == side]
    strides = strides or [stride for stride in straight_strides(gait) if stride.side == side]
    if strides:
        off_s = [*(contact.t_s for contact in gait.final_contacts if contact.side == side), np.inf]
        found = [(s.start_s, s.end_s, off_s[bisect_right(off_s, s.start_s)]) for s in strides]
    else:
        found = _from_pitch(limbs[-1])
    found = [cycle for cycle in found if all(limb.recorded(*cycle[:2]) for limb in limbs)]
    stances = [(off - start) / (end - start) for start, end, off in found if off < end]
    return Cycles([cycle[:2] for cycle in found], median(stances) if stances else None)


def _from_pitch(limb: Limb) -> list[tuple[float, float, float]]:
    """Without contacts: a segment is furthest forward at heel strike, and a foot furthest back at toe-off."""
    walking = limb.moving()
    if len(walking) < 2 * RATE_HZ:
        return []
    angles = segment_angles_rad(limb, left_axis(limb, walking), mean_up(limb, walking), limb.time_s)
    yaw_deg, _, pitch_deg = np.degrees(angles.T)
    swing_deg = max(MIN_SWING_DEG, float(np.std(pitch_deg[walking])))
    lows = signal.find_peaks(-pitch_deg, prominence=swing_deg, distance=samples(MIN_STRIDE_S))[0].tolist()
    if len(lows) < 3:
        return []
    usual = min(median(b - a for a, b in pairwise(lows)), samples(MAX_STRIDE_S))
    strikes = [low + int(pitch_deg[low : low + round(USUAL_STANCE * usual)].argmax()) for low in lows]
    time_s, foot = limb.time_s.tolist(), limb.track.site == "foot"
    return [
        (time_s[start], time_s[end], time_s[low] if foot else np.inf)
        for (start, end), low in zip(pairwise(strikes), lows[1:], strict=True)
        if abs((end - start) / usual - 1) < MAX_UNEVENNESS
        and abs(yaw_deg[end] - yaw_deg[start]) < MAX_TURN_DEG
    ]
