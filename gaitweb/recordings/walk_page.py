"""What the walk page shows."""

from dataclasses import dataclass
from typing import Any

from analysis.metrics import METRICS, Metric
from analysis.result import ALGORITHM_VERSION
from gaitweb.jobs.models import UNFINISHED, State
from gaitweb.recordings import analyses, dating, labels
from gaitweb.recordings.drawing import pictures
from gaitweb.recordings.drawing.job import drawing_of
from gaitweb.recordings.models import Recording

HEADLINE_KEYS = (
    "tug_duration_s", "six_minute_distance_m", "two_minute_distance_m",
    "speed_mps", "cadence_spm", "stride_length_m", "step_count",
)  # fmt: skip


@dataclass(frozen=True)
class Measure:
    metric: Metric
    value: float
    left: float | None
    right: float | None
    source: str


def context(recording: Recording) -> dict[str, Any]:
    standing = analyses.standing(recording)
    page = {
        "recording": recording,
        "patient": recording.patient,
        "standing": standing,
        "waiting": standing.state in UNFINISHED,
        "on_surgery_day": dating.is_on_surgery_day(recording),
        "placements": labels.placements_label(recording.placements),
    }
    if standing.shown_id is None:
        return page
    result = standing.result or {}
    drawing = drawing_of(standing.shown_id, recording.patient_id, "pictures")
    measures = _measures(result)
    return page | {
        "result": result,
        "headline": [measures[key] for key in HEADLINE_KEYS if key in measures][:4],
        "warnings": _warnings(result),
        "measures": list(measures.values()),
        "has_sides": any(result.get("sides", {}).values()),
        "withheld": _withheld(result),
        "phases": [
            (labels.phase_label(phase["label"]), phase["end_s"] - phase["start_s"])
            for phase in result.get("phases", ())
        ],
        "drawing_state": drawing.state,
        "pictures": pictures.opened(drawing.pictures) if drawing.state == State.DONE else None,
        "older_algorithm": bool(result) and result["algorithm_version"] != ALGORITHM_VERSION,
    }


def _measures(result: dict[str, Any]) -> dict[str, Measure]:
    values, sides, sources = (result.get(part, {}) for part in ("metrics", "sides", "sources"))
    left, right = sides.get("left", {}), sides.get("right", {})
    return {
        key: Measure(
            metric,
            values[key],
            left.get(key),
            right.get(key),
            str(labels.SOURCE_LABELS.get(sources.get(key), "")),
        )
        for key, metric in METRICS.items()
        if key in values
    }


def _warnings(result: dict[str, Any]) -> list[str]:
    """Without one that already stands above them, as the reason for having no speed."""
    no_speed = result.get("withheld", {}).get("speed_mps", "")
    return [warning for warning in result.get("warnings", ()) if not no_speed.startswith(warning)]


def _withheld(result: dict[str, Any]) -> dict[str, list[Metric]]:
    """Measures grouped by their reason, since one missing sensor withholds several."""
    by_reason: dict[str, list[Metric]] = {}
    for key, reason in result.get("withheld", {}).items():
        if key in METRICS:
            by_reason.setdefault(reason, []).append(METRICS[key])
    return by_reason
