"""Toe-in, toe-out and steps, from the orientation of a shoe.

Source: Kim, Lee, Woo and Lee, "A Detachable and Wearable Walking Care (Checking Gait Device) using
AHRS Sensor". Needs a foot sensor with its own orientation, or with a gyroscope and acceleration.

`device` is the paper's recipe, reported under `as_published`. Departures:

- Each step is judged once, in stance, as the paper proposes. In swing healthy toes point out too.
- The reference is the last standing before the walk, not the yaw at 2 s, when a foot may be moving.
- A turn does not zero the angle. With acceleration the path's own direction is taken out, and with it
  the yaw's drift; with orientation alone the angle is carried over each change of direction.
- The roll leaves its band once or twice in a stride, so strides are counted (see `SwingCounter`).
- With `forward_axis`, the clinical foot progression angle is given too, under its own name.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.gait.events import Gait
from analysis.methods.attitude import has_attitude
from analysis.methods.base import NotApplicable
from analysis.methods.foot_angle.device import classify, shares_pct
from analysis.methods.foot_angle.foot import Footsteps, follow_foot
from analysis.signals.filters import median
from analysis.signals.track import Track
from analysis.walk import Array, Side

MIN_STEPS = 2  # of one foot; a single movement is a fidget


@dataclass(frozen=True, eq=False)
class Foot:
    stretches: tuple[Footsteps, ...]

    def joined(self, name: str) -> Array:
        return np.concatenate([getattr(stretch, name) for stretch in self.stretches])

    def middle_deg(self, name: str) -> float | None:
        angles_deg = self.joined(name)
        judged = angles_deg[np.isfinite(angles_deg)]
        return median(judged.tolist()) if len(judged) else None

    def summary(self) -> dict[str, Any]:
        toe_deg = self.middle_deg("toe_deg")
        devices = [stretch.device for stretch in self.stretches]
        return {
            "orientation_from": self.stretches[0].source,
            "own_steps": len(self.joined("time_s")),
            "stood_first": any(stretch.stood_first for stretch in self.stretches),
            "toe_angle_change_deg": toe_deg,
            "verdict": None if toe_deg is None else classify(toe_deg),
            "shares_pct": shares_pct(self.joined("toe_deg")),
            "foot_progression_deg": self.middle_deg("progression_deg"),
            "direction_changes": sum(stretch.direction_changes for stretch in self.stretches),
            "stops": sum(stretch.stops for stretch in self.stretches),
            "as_published": {
                "step_count": sum(device.step_count for device in devices),
                "shares_pct": shares_pct(self.joined("cycle_toe_deg")),
                "direction_changes": sum(len(device.direction_changes_s) for device in devices),
                "stops": sum(len(device.stops_s) for device in devices),
            },
        }


@dataclass(frozen=True, eq=False)
class FootAngle:
    feet: dict[Side, Foot]

    def summary(self) -> dict[str, Any]:
        feet = {side: foot.summary() for side, foot in self.feet.items()}
        published = sum(foot["as_published"]["step_count"] for foot in feet.values())
        return {
            "step_count": 2 * sum(foot["own_steps"] for foot in feet.values()) // len(feet),
            "direction_changes": min(foot["direction_changes"] for foot in feet.values()),
            "stops": min(foot["stops"] for foot in feet.values()),
            "feet": feet,
            "as_published": {"step_count": round(published / len(feet))},
        }

    def metrics(self) -> dict[str, float]:
        metrics = {}
        for key, name in (("toe_angle_change_deg", "toe_deg"), ("foot_progression_deg", "progression_deg")):
            angles_deg = [deg for foot in self.feet.values() if (deg := foot.middle_deg(name)) is not None]
            if angles_deg:
                metrics[key] = sum(angles_deg) / len(angles_deg)
        return metrics


def run(tracks: Sequence[Track], gait: Gait) -> FootAngle:
    shoes = [track for track in tracks if track.site == "foot" and track.segments]
    if not shoes:
        raise NotApplicable("Needs a sensor on a foot.")
    oriented = {track.side: track for track in shoes if track.side and has_attitude(track)}
    if not oriented:
        raise NotApplicable(
            "Needs the foot sensor's orientation, or its gyroscope and acceleration with gravity."
        )
    feet = {}
    for side, track in sorted(oriented.items()):
        found = (follow_foot(track, side, segment, gait) for segment in track.segments)
        stretches = tuple(stretch for stretch in found if stretch)
        if sum(len(stretch.time_s) for stretch in stretches) >= MIN_STEPS:
            feet[side] = Foot(stretches)
    if not feet:
        raise NotApplicable("Needs steps in which the heel lifts, and the foot stayed flat.")
    return FootAngle(feet)
