"""A run of steps as one sensor saw it."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.walk import Array


@dataclass(frozen=True, eq=False)
class Steps:
    """One row per initial contact, of either foot."""

    index: Array  # in samples of the motion they were found in, with fractions
    size: Array  # degrees of thigh swing if `own` is given, or else m/s² of bounce
    own: np.ndarray | None = None  # the leg that carries the sensor landed
    sure_of_leg: bool = False  # `own` is not just alternating, but the right way round

    def __len__(self) -> int:
        return len(self.index)

    @property
    def rows(self) -> np.ndarray:
        return self.index.astype(int)

    def take(self, chosen: slice | np.ndarray) -> "Steps":
        own = None if self.own is None else self.own[chosen]
        return replace(self, index=self.index[chosen], size=self.size[chosen], own=own)
