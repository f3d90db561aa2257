"""Steps and toe angles as they happen, by the rules of `analysis.methods.foot_angle`."""

import math

import numpy as np

from analysis.methods.attitude import from_euler
from analysis.methods.foot_angle.device import REFERENCE_AT_S
from analysis.methods.foot_angle.pose import FootPose
from analysis.methods.foot_angle.steps import STOP_S, SwingCounter, ToeJudge
from analysis.readers.vendors.lines import Triple
from analysis.walk import Array, Side

FLAT_S = 0.08  # the foot has landed when it turns by less than FLAT_DEG in this time
FLAT_DEG = 2.0


class ToeFeedback:
    """The walker stands for the first two seconds, as with the paper's device."""

    def __init__(self, side: Side, rate_hz: float) -> None:
        self.own_steps = 0
        self.toe_deg = math.nan  # of the last step; NaN before the first, and in a turn
        self._rate_hz = rate_hz
        self._seen = self._last_swing = self._judged = 0
        self._pose: FootPose | None = None
        self._counter = SwingCounter(rate_hz)
        self._judge = ToeJudge(side, 0.0)
        self._recent: list[Array] = []

    @property
    def ready(self) -> bool:
        return self._pose is not None

    @property
    def walking(self) -> bool:
        return self.own_steps > 0 and self._seen - self._last_swing < STOP_S * self._rate_hz

    @property
    def direction_changes(self) -> int:
        return self._judge.direction_changes

    def feed(self, orientation_deg: Triple) -> bool:
        """Take one sample, and say whether it ended a step."""
        attitude = from_euler(np.array([orientation_deg]))
        self._seen += 1
        if self._pose is None:
            if self._seen >= REFERENCE_AT_S * self._rate_hz:
                self._pose = FootPose(attitude[0])
            return False
        roll_deg, yaw_deg = self._pose.feed(attitude)
        if self._counter.feed(roll_deg) and (swings := len(self._counter.swings())) > self.own_steps:
            self.own_steps, self._last_swing = swings, self._seen
        self._recent = [*self._recent[-max(1, round(FLAT_S * self._rate_hz)) :], attitude[0]]
        if self._judged >= self.own_steps or not self._flat(float(roll_deg[0])):
            return False
        self._judged, self.toe_deg = self.own_steps, self._judge.judge(float(yaw_deg[0]))
        return True

    def _flat(self, roll_deg: float) -> bool:
        cosines = np.abs(np.array(self._recent) @ self._recent[-1])
        return abs(roll_deg) < 5 * FLAT_DEG and bool(cosines.min() > np.cos(np.radians(FLAT_DEG / 2)))
