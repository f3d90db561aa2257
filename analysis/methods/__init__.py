"""The published methods, a module each. To add one, give its module a `run` and list it in `METHODS`."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from analysis.gait.events import Gait
from analysis.methods import ankle_energy, autocorrelation, foot_angle, foot_peaks, phase_clusters
from analysis.methods.base import NotApplicable, Outcome
from analysis.signals.track import Track

logger = logging.getLogger(__name__)

METHODS: dict[str, Callable[[Sequence[Track], Gait], Outcome]] = {
    "ankle_energy": ankle_energy.run,
    "autocorrelation": autocorrelation.run,
    "foot_peaks": foot_peaks.run,
    "phase_clusters": phase_clusters.run,
    "foot_angle": foot_angle.run,
}
BETWEEN_SENSORS = ("phase_clusters",)  # these take one sensor's angle from another's at the same instant


@dataclass(frozen=True)
class Findings:
    """What the methods add to a result; all fields but `outcomes` mirror `Result`'s."""

    methods: dict[str, dict[str, Any]] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)
    outcomes: dict[str, Outcome] = field(default_factory=dict)  # with the curves for their pictures


def run_methods(tracks: Sequence[Track], gait: Gait, *, common_clock: bool = True) -> Findings:
    """Run every method that the sensors allow. `gait` has no contacts when no sensor has acceleration."""
    findings = Findings()
    for name, run in METHODS.items():
        try:
            if name in BETWEEN_SENSORS and not common_clock:
                raise NotApplicable("Needs sensors that share a clock. Synchronise them before recording.")
            outcome = run(tracks, gait)
            summary, metrics = outcome.summary(), outcome.metrics()
        except NotApplicable as lack:
            findings.skipped[name] = str(lack)
        except Exception as error:  # a fault in one method must not cost the walk its other results
            logger.exception("The method %s failed.", name)
            findings.failed[name] = f"The calculation failed ({type(error).__name__})."
        else:
            findings.methods[name], findings.outcomes[name] = summary, outcome
            findings.metrics.update((key, value) for key, value in metrics.items() if math.isfinite(value))
    return findings
