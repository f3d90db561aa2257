"""What each site's sensors can support, and the best source for each measure."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis import plausibility
from analysis.gait.course import fit_to_course, timed_walk
from analysis.gait.events import Gait
from analysis.gait.measures import BETWEEN_FEET, LENGTHS, SIDES, Measures, measure
from analysis.gait.regularity import regularity
from analysis.gait.steady import mark_steady
from analysis.gait.synchrony import feet_out_of_step
from analysis.metrics import METRICS
from analysis.plausibility.doubt import Doubt, reasons
from analysis.result import Contact, Span, SpeedSource
from analysis.signals.track import Track
from analysis.walk import LEGS, Walk

FEW_STRIDES = 3  # of each leg

DISTANCES = ("distance_m", "two_minute_distance_m", "six_minute_distance_m")
COURSE = ("speed_mps", "stride_length_m", "ten_metre_time_s", *DISTANCES)
OTHER_ACTIVITIES = {"stairs": "stairs", "running": "running", "exercise": "cycling or an exercise machine"}
NO_COMMON_CLOCK = "The sensors do not share a clock, so the time from one foot to the other is unknown."


@dataclass(frozen=True)
class Reading:
    """One site's account of the walk."""

    gait: Gait
    measures: Measures
    warnings: tuple[str, ...]
    speed_source: SpeedSource
    measured: tuple[str, ...]  # the keys whose values rest on a measured distance
    doubts: tuple[Doubt, ...]

    def source_of(self, key: str) -> str:
        return "measured" if key in self.measured else self.gait.site

    @property
    def step_count(self) -> int:
        return len(self.gait.contacts) * (1 if self.gait.both_feet else 2)


def read_site(
    walk: Walk, tracks: Sequence[Track], gait: Gait, witnessed: Sequence[Span], *, common_clock: bool
) -> Reading:
    """Measure a site's gait, and withhold what its signal cannot support."""
    tracks = [track for track in tracks if track.placement in gait.placements]
    gait = mark_steady(_without_withheld_lengths(gait))
    doubts = plausibility.doubts(walk, tracks, gait, witnessed)
    final = reasons(doubt for doubt in doubts if not doubt.of_lengths_alone)
    whole = not {"step_count", "speed_mps"} & final.keys()
    gait = _without_doubted_lengths(gait, doubts, whole=whole)
    fit = fit_to_course(gait, walk, tracks, whole=whole)
    gait = fit.gait
    measured = COURSE if fit.measured else DISTANCES if walk.distance_m else ()
    final = {key: why for key, why in final.items() if key not in measured}
    gait = replace(gait, withheld={key: why for key, why in gait.withheld.items() if key not in measured})

    warnings = [*gait.warnings, *_left_out(gait)]
    if len({track.side for track in tracks}) > 1 and (not common_clock or _slipping(gait)):
        final |= dict.fromkeys(BETWEEN_FEET, NO_COMMON_CLOCK)
        warnings.append(
            "The left and right sensors do not seem to share a clock. Synchronise them before recording, "
            "and export them with that clock's times, or in one table."
        )
    found = (measure(gait) | regularity(tracks, gait)).without(gait.withheld)
    found |= timed_walk(walk, gait, tracks, found)
    found = found.without({key: why for key, why in final.items() if key in found.values | found.withheld})
    if "step_time_asymmetry_pct" in found.withheld:
        for values in found.sides.values():
            values.pop("step_time_s", None)

    steady = sum(stride.steady for stride in gait.strides)
    if 0 < steady < FEW_STRIDES * (1 + gait.both_feet) and walk.test != "tug":
        strides = "1 stride" if steady == 1 else f"{steady} strides"
        warnings.append(f"Cadence and speed rest on only {strides}. A longer walk gives surer values.")
    source: SpeedSource = "measured" if fit.measured else "integrated" if gait.integrated else "modelled"
    # These say that something is wrong with the sensor, and must be seen without opening a measure.
    warnings += [doubt.reason for doubt in doubts if doubt.spoils_methods][:1]
    return Reading(gait, found, (*warnings, *fit.warnings), source, measured, tuple(doubts))


def combine(readings: Sequence[Reading]) -> tuple[Measures, dict[str, Reading]]:
    """Each measure from the best reading that has it, and which that was. `readings` come best first."""
    # Lengths come from one site, so that they agree with each other.
    for_lengths = min(
        readings,
        key=lambda r: (
            "speed_mps" not in r.measures.values,
            not r.gait.integrated,
            r.gait.site != "lower_back",
        ),
    )
    preferred: dict[str, Sequence[Reading]] = dict.fromkeys(COURSE, (for_lengths,))
    preferred["step_count"] = tuple(sorted(readings, key=lambda r: not r.gait.both_feet))
    best, sources = Measures(), {}
    for key in {key: None for r in readings for key in (*r.measures.values, *r.measures.withheld)}:
        ranked = preferred.get(key) or sorted(readings, key=lambda r: r.gait.site != METRICS[key].best_site)
        if source := next((r for r in ranked if key in r.measures.values), None):
            best.values[key], sources[key] = source.measures.values[key], source
        elif reason := next((r.measures.withheld[key] for r in ranked if key in r.measures.withheld), None):
            best.withheld[key] = reason
    for side in SIDES:
        own = {
            key: r.measures.sides[side][key]
            for key, r in sources.items()
            if key in r.measures.sides.get(side, {})
        }
        if own:
            best.sides[side] = own
    return best, sources


def all_contacts(readings: Sequence[Reading]) -> tuple[Contact, ...]:
    """The best site's contacts. Where it saw one leg, the other leg's come from the next site that saw it."""
    best = readings[0].gait
    if best.both_feet or (seen := best.contacts[0].side) is None:
        return best.contacts
    others = ([c for c in reading.gait.contacts if c.side not in (seen, None)] for reading in readings[1:])
    return tuple(sorted([*best.contacts, *next(filter(None, others), [])], key=lambda contact: contact.t_s))


def _left_out(gait: Gait) -> list[str]:
    """A word on each other activity beside the walk."""
    times_s: dict[str, float] = defaultdict(float)
    for bout in gait.bouts:
        times_s[bout.label] += bout.end_s - bout.start_s
    if "walking" not in times_s:
        return []
    return [
        f"{time_s:.0f} s looked like {OTHER_ACTIVITIES[label]}, and were left out of speed and cadence."
        for label, time_s in times_s.items()
        if label != "walking"
    ]


def _slipping(gait: Gait) -> bool:
    return gait.site in LEGS and feet_out_of_step(gait)


def _without_doubted_lengths(gait: Gait, doubts: Sequence[Doubt], *, whole: bool) -> Gait:
    """`whole` says that all steps were seen, so that a measured distance could be shared out over them."""
    advice = " Entering the distance walked gives this too." if whole else ""
    doubted = {key: reason + advice for key, reason in reasons(doubts).items() if key in LENGTHS}
    if not doubted:
        return gait
    return mark_steady(_without_withheld_lengths(replace(gait, withheld=gait.withheld | doubted)))


def _without_withheld_lengths(gait: Gait) -> Gait:
    if not {"speed_mps", "distance_m"} <= gait.withheld.keys():
        return gait
    return replace(gait, distance_m=None, strides=tuple(replace(s, length_m=None) for s in gait.strides))
