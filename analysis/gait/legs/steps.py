"""One leg's steps, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from analysis.gait.legs.pieces import Mask
from analysis.signals.filters import norm
from analysis.walk import Array


@dataclass(frozen=True, eq=False)
class Steps:
    """One row for each swing of one leg, in time order. What the sensor cannot give is NaN."""

    segment_s: Array  # when the unbroken stretch of signal that holds the step began
    lift_s: Array
    land_s: Array
    travel_m: Array  # level, from where this foot stood before: x, y, z in a frame fixed for the segment
    rise_m: Array
    heading_deg: Array  # on landing, positive to the left
    slight: Mask  # the foot hardly left its place: a step on the spot, a pivot or a lifted heel
    sound: Mask  # the integration closed well enough for a length
    unclosed_mps: Array  # by how much it did not

    def __len__(self) -> int:
        return len(self.land_s)

    @property
    def length_m(self) -> Array:
        return np.where(self.sound, norm(self.travel_m), np.nan)

    def where(self, kept: Mask) -> Self:
        return type(self)(*(column[kept] for column in vars(self).values()))


_NONE, _NEVER = np.empty(0), np.empty(0, dtype=bool)
NO_STEPS = Steps(_NONE, _NONE, _NONE, np.empty((0, 3)), _NONE, _NONE, _NEVER, _NEVER, _NONE)


def join(parts: Sequence[Steps]) -> Steps:
    columns = ([getattr(part, field.name) for part in (NO_STEPS, *parts)] for field in fields(Steps))
    return Steps(*map(np.concatenate, columns))
