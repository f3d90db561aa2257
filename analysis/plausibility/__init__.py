"""Holds what was found against itself and against human walking, for the faults that nobody has listed.

Each limit lies well outside what the reference walks show, slow and limping walkers included.
"""

from collections.abc import Sequence

from analysis.gait.events import Gait
from analysis.plausibility import coverage, human, sensors
from analysis.plausibility.doubt import Doubt
from analysis.result import Span
from analysis.signals.track import Track
from analysis.walk import Walk

CHECKS = (
    human.cadence,
    sensors.clock,
    sensors.sampling_rate,
    sensors.gravity,
    sensors.gyroscope,
    sensors.clipping,
    human.lengths,
    human.distance,
    coverage.losses,
    coverage.missed_rhythm,
)


def doubts(walk: Walk, tracks: Sequence[Track], gait: Gait, witnessed: Sequence[Span]) -> list[Doubt]:
    """About one site's gait, whose steady strides are marked. The likelier causes come first.

    `witnessed` are the bouts that any sensor saw.
    """
    found = [doubt for check in CHECKS for doubt in check(walk, tracks, gait)]
    return [*found, *coverage.absence(tracks, gait, witnessed)]
