"""Metrics from the gait events of one site."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from analysis.gait.events import STEPPING, Gait
from analysis.result import Contact
from analysis.signals.filters import median
from analysis.walk import Array, Side

SIDES: tuple[Side, ...] = ("left", "right")
MIN_VARIABILITY_STRIDES = 6
MIN_SIDE_STRIDES = 2
MAX_SWING_PCT = 60.0  # even a leg that is spared stands for longer than this leaves

RHYTHM = ("cadence_spm", "stride_time_s", "step_time_s")
LENGTHS = ("speed_mps", "stride_length_m", "distance_m")
PHASES = ("stance_pct", "swing_pct", "double_support_pct", "swing_time_asymmetry_pct")
BETWEEN_FEET = ("step_time_asymmetry_pct", "double_support_pct")
FINE_TIMING = ("stride_time_cv_pct", "step_time_asymmetry_pct", *PHASES)

NEEDS_FOOT = "Needs a sensor on a foot or ankle."
NEEDS_BOTH_FEET = "Needs a sensor on each foot or ankle."
NEEDS_SIDES = "Needs a sensor on each foot or ankle, or one on the lower back with gyroscope and gravity."
NEEDS_GRAVITY = (
    "Needs acceleration with gravity. Switch on Gravity, g-force or Acceleration with g in the recording "
    "app, or enter the length of the whole walk."
)
TOO_FEW_STRIDES = "Too few steady strides. Walk at least 10 m in a straight line."
ON_STAIRS = "The walk was on stairs. Record it on level ground."
LIKE_STAIRS = "The walk looks like stairs. If it was on the level, choose its test or enter its length."


@dataclass(frozen=True)
class Measures:
    """Values and the reasons for absent ones, by catalogue key."""

    values: dict[str, float] = field(default_factory=dict)
    sides: dict[Side, dict[str, float]] = field(default_factory=dict)
    withheld: dict[str, str] = field(default_factory=dict)

    def __or__(self, other: "Measures") -> "Measures":
        """The other's values and reasons take precedence."""
        kept = self.without(other.withheld)
        sides = {side: kept.sides.get(side, {}) | other.sides.get(side, {}) for side in SIDES}
        return Measures(
            kept.values | other.values,
            {side: values for side, values in sides.items() if values},
            {key: reason for key, reason in kept.withheld.items() if key not in other.values},
        )

    def without(self, reasons: dict[str, str]) -> "Measures":
        def keep(values: dict[str, float]) -> dict[str, float]:
            return {key: value for key, value in values.items() if key not in reasons}

        sides = {side: keep(values) for side, values in self.sides.items()}
        return Measures(keep(self.values), sides, self.withheld | reasons)


def withhold(keys: Iterable[str], reason: str) -> Measures:
    return Measures(withheld=dict.fromkeys(keys, reason))


def asymmetry_pct(left: float, right: float) -> float:
    """The size of the symmetry index: the difference over the mean."""
    return 200 * abs(left - right) / (left + right)


def measure(gait: Gait) -> Measures:
    """Counts over the whole walk, and everything else over its steady strides."""
    totals = {
        "step_count": len(gait.contacts) * (1 if gait.both_feet else 2),
        "walking_time_s": sum(bout.end_s - bout.start_s for bout in gait.bouts if bout.label in STEPPING),
    }
    found = Measures(totals | ({"distance_m": gait.distance_m} if gait.distance_m else {}))
    steady = [stride for stride in gait.strides if stride.steady]
    if not steady:
        reason = TOO_FEW_STRIDES
        if any(bout.label == "stairs" for bout in gait.bouts):
            reason = ON_STAIRS if gait.site in ("foot", "shank") else LIKE_STAIRS
        return (withhold((*RHYTHM, *LENGTHS, *FINE_TIMING), reason) | found).without(gait.withheld)
    start_s, end_s, length_m = np.array([(s.start_s, s.end_s, s.length_m) for s in steady], float).T
    labels = np.array([stride.side or "" for stride in steady])
    legs = {side: own for side in SIDES if (own := labels == side).sum() >= MIN_SIDE_STRIDES}
    found = _lengths(end_s - start_s, length_m, legs) | found | _rhythm(end_s - start_s, legs)
    found |= _step_times(gait, start_s, end_s, legs) | _phases(gait, start_s, end_s, labels)
    return found.without(gait.withheld)


def _rhythm(time_s: Array, legs: dict[Side, np.ndarray]) -> Measures:
    stride_s = float(time_s.mean())
    found = Measures(
        {"cadence_spm": 120 / stride_s, "stride_time_s": stride_s, "step_time_s": stride_s / 2},
        {side: {"stride_time_s": float(time_s[own].mean())} for side, own in legs.items()},
    )
    if len(time_s) < MIN_VARIABILITY_STRIDES:
        reason = f"Needs at least {MIN_VARIABILITY_STRIDES} steady strides. Record a longer walk."
        return found | withhold(["stride_time_cv_pct"], reason)
    return found | Measures({"stride_time_cv_pct": 100 * float(time_s.std(ddof=1)) / stride_s})


def _lengths(time_s: Array, length_m: Array, legs: dict[Side, np.ndarray]) -> Measures:
    unknown = withhold(LENGTHS, "The sensors gave no stride lengths. Enter the distance walked.")
    if not (known := length_m > 0).any():
        return unknown
    # Medians, so that slowing for a doorway or a turn does not count against the walker.
    by_leg = {side: length_m[own & known] for side, own in legs.items()}
    return unknown | Measures(
        {"stride_length_m": median(length_m[known]), "speed_mps": median((length_m / time_s)[known])},
        {side: {"stride_length_m": median(own)} for side, own in by_leg.items() if len(own)},
    )


def _step_times(gait: Gait, start_s: Array, end_s: Array, legs: dict[Side, np.ndarray]) -> Measures:
    """A step is named after the foot that lands. Each stride holds one step of each foot."""
    key = "step_time_asymmetry_pct"
    if not gait.both_feet or not any(contact.side for contact in gait.contacts):
        return withhold([key], NEEDS_SIDES)
    steps_s: dict[Side, list[float]] = {"left": [], "right": []}
    for side, own in legs.items():
        other: Side = "right" if side == "left" else "left"
        middle_s = _only_event(gait.contacts, other, start_s[own], end_s[own])
        whole = np.isfinite(middle_s)
        steps_s[other] += (middle_s - start_s[own])[whole].tolist()
        steps_s[side] += (end_s[own] - middle_s)[whole].tolist()
    if (count := len(steps_s["left"])) < 2 * MIN_SIDE_STRIDES:
        return withhold([key], TOO_FEW_STRIDES)
    means_s = {side: sum(times_s) / count for side, times_s in steps_s.items()}
    return Measures(
        {key: asymmetry_pct(*means_s.values())}, {side: {"step_time_s": s} for side, s in means_s.items()}
    )


def _phases(gait: Gait, start_s: Array, end_s: Array, labels: np.ndarray) -> Measures:
    if not gait.final_contacts:
        return withhold(PHASES[:2], NEEDS_FOOT) | withhold(PHASES[2:], NEEDS_BOTH_FEET)
    sides: dict[Side, dict[str, float]] = {}
    swings_s = []
    for side in SIDES:
        begin_s, finish_s = start_s[labels == side], end_s[labels == side]
        off_s = _only_event(gait.final_contacts, side, begin_s, finish_s)
        if (whole := np.isfinite(off_s)).any():
            swings_s.append(float((finish_s - off_s)[whole].mean()))
            swing_pct = 100 * swings_s[-1] / float((finish_s - begin_s)[whole].mean())
            sides[side] = {"stance_pct": 100 - swing_pct, "swing_pct": swing_pct}
    if not sides:
        return withhold(PHASES, TOO_FEW_STRIDES)
    swing_pct = sum(values["swing_pct"] for values in sides.values()) / len(sides)
    if swing_pct > MAX_SWING_PCT:
        return withhold(PHASES, "The foot's time on the ground could not be told. Check how the sensor sits.")
    found = Measures({"stance_pct": 100 - swing_pct, "swing_pct": swing_pct}, sides)
    if len(sides) < 2:
        return found | withhold(PHASES[2:], TOO_FEW_STRIDES if gait.both_feet else NEEDS_BOTH_FEET)
    found |= Measures({"swing_time_asymmetry_pct": asymmetry_pct(*swings_s)})
    if swing_pct >= 50:
        return found | withhold(["double_support_pct"], "No time was found with both feet on the ground.")
    # In walking, whatever is not one foot's swing is double support.
    return found | Measures({"double_support_pct": 100 - 2 * swing_pct})


def _only_event(events: Iterable[Contact], side: Side, start_s: Array, end_s: Array) -> Array:
    """The time of this side's event within each stride; NaN unless there is exactly one."""
    times_s = np.array([*(event.t_s for event in events if event.side == side), np.inf])
    first = np.searchsorted(times_s, start_s, side="right")
    return np.where(np.searchsorted(times_s, end_s) - first == 1, times_s[first], np.nan)
