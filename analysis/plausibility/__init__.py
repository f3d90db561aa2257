"""Holds what was found against itself and against human walking, for the faults that nobody has listed.

Each limit lies well outside what the reference walks show, slow and limping walkers included.
"""

from collections.abc import Sequence

from analysis.gait.events import Gait
from analysis.plausibility import coverage, human, sensors
from analysis.plausibility.doubt import Doubt
from analysis.signals.track import Track
from analysis.walk import Walk

CHECKS = (
    human.cadence,
    sensors.clock,
    sensors.sampling_rate,
    sensors.gravity,
    sensors.clipping,
    human.lengths,
    human.distance,
    coverage.losses,
    coverage.missed_rhythm,
)


def doubts(walk: Walk, tracks: Sequence[Track], gait: Gait) -> list[Doubt]:
    """About one site's gait, whose steady strides are marked. The likelier causes come first."""
    return [doubt for check in CHECKS for doubt in check(walk, tracks, gait)]
