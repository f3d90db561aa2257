"""What a check finds, and the groups of measures that stand or fall together."""

from collections.abc import Iterable
from dataclasses import dataclass

from analysis.gait.measures import LENGTHS
from analysis.metrics import METRICS

TOTALS = (
    "step_count",
    "distance_m",
    "walking_time_s",
    "two_minute_distance_m",
    "six_minute_distance_m",
    "rest_time_s",
)
# Steps can be counted on any clock.
TIMED = tuple(key for key in METRICS if key != "step_count")


@dataclass(frozen=True)
class Doubt:
    keys: tuple[str, ...]  # the measures to withhold
    reason: str  # the cause, and what to do
    spoils_methods: bool = False  # they read the signal itself, and not only its steps

    @property
    def of_lengths_alone(self) -> bool:
        """A measured distance makes up for these."""
        return set(self.keys) <= set(LENGTHS)


@dataclass(frozen=True)
class Mismatch:
    """A gyroscope that contradicts its accelerometer."""

    words: str
    turn_error: float | None = None  # how many times too far it turns, where that is the fault
    of_the_clock: bool = False  # the gyroscope is sound, and nothing of the sensor can be timed


def reasons(doubts: Iterable[Doubt]) -> dict[str, str]:
    """For each measure, the first doubt's."""
    return {key: doubt.reason for doubt in reversed(list(doubts)) for key in doubt.keys}
