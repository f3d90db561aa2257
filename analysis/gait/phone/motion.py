"""The signals that steps are read from. None depends on how the phone is held or pocketed."""

from dataclasses import dataclass, fields, replace

import numpy as np

from analysis.signals.filters import RATE_HZ, lowpass, norm
from analysis.signals.orientation import upright
from analysis.signals.track import Segment
from analysis.walk import Array

BODY_HZ = 3.0  # the body's own motion is slower than this; impacts and rattle are faster
BOUNCE_HZ = 5.0


@dataclass(frozen=True, eq=False)
class Motion:
    """One row per sample."""

    start_s: float
    has_gravity: bool
    acc_mps2: Array
    smooth_mps2: Array
    bounce_mps2: Array  # upwards, about zero at rest
    tilt_rate_dps: Array | None = None  # smoothed rotation, without the part about the vertical
    heading_deg: Array | None = None
    # These need gravity and a gyroscope, like the heading.
    gyr_dps: Array | None = None
    vertical_mps2: Array | None = None

    @property
    def size(self) -> int:
        return len(self.acc_mps2)

    def part(self, first: int, end: int) -> "Motion":
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        rows = {name: value[first:end] for name, value in values.items() if isinstance(value, np.ndarray)}
        return replace(self, start_s=self.start_s + first / RATE_HZ, **rows)  # type: ignore[arg-type]


def to_motion(segment: Segment, has_gravity: bool) -> Motion:
    acc = segment.acc_mps2
    if acc is None:
        raise ValueError("Steps cannot be found without acceleration.")
    seen = upright(segment, has_gravity) if segment.gyr_dps is not None or not has_gravity else None
    if seen is None or has_gravity:
        # The magnitude needs no vertical, so it survives a phone that shifts or swings.
        bounce = norm(lowpass(acc, BOUNCE_HZ))
    else:
        bounce = lowpass(seen.vertical_mps2, BOUNCE_HZ)
    motion = Motion(segment.start_s, has_gravity, acc, lowpass(acc, BODY_HZ), bounce - bounce.mean())
    if seen is None or seen.gyr_dps is None or seen.heading_rate_dps is None:
        return motion
    if not has_gravity:  # the vertical is a guess, and a wrong one would remove the swing
        return replace(motion, tilt_rate_dps=lowpass(seen.gyr_dps, BODY_HZ))
    tilt_rate = lowpass(seen.gyr_dps - seen.heading_rate_dps[:, None] * seen.up, BODY_HZ)
    return replace(
        motion,
        tilt_rate_dps=tilt_rate,
        heading_deg=seen.heading_deg,
        gyr_dps=seen.gyr_dps,
        vertical_mps2=seen.vertical_mps2,
    )
