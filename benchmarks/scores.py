"""Figures from analysed walks. A missing answer counts as a wrong one."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from analysis.walk import Array
from benchmarks import references
from benchmarks.corpus import Case

Cases = Sequence[Case]
Event = tuple[float, str | None]
Truth = Callable[[dict[str, Any]], float]


def pair(wanted: Sequence[Event], found: Sequence[Event], tolerance_s: float) -> dict[int, int]:
    """Indices of events matched one to one, closest first. A wanted side of None matches either."""
    close = sorted(
        (abs(t - u), i, j)
        for i, (t, side) in enumerate(wanted)
        for j, (u, other) in enumerate(found)
        if abs(t - u) <= tolerance_s and side in (None, other)
    )
    pairs: dict[int, int] = {}
    for _, i, j in close:
        if i not in pairs and j not in pairs.values():
            pairs[i] = j
    return pairs


def _matches(cases: Cases, tolerance_s: float, sided: bool) -> tuple[list[tuple[Event, Event]], int]:
    """Matched true and found contacts, and how many there are in all, where the reference covers the walk."""
    hits, total = [], 0
    for case in (case for case in cases if "initial_contacts" in case.reference):
        truth: list[Event] = [(c["t"], c["side"]) for c in case.reference["initial_contacts"]]
        spans = [(b["start_s"] - tolerance_s, b["end_s"] + tolerance_s) for b in case.reference["bouts"]]
        found: list[Event] = [
            (c.t_s, c.side) for c in case.result.contacts if any(a <= c.t_s <= b for a, b in spans)
        ]
        pairs = pair([(t, side if sided else None) for t, side in truth], found, tolerance_s)
        hits += [(truth[i], found[j]) for i, j in pairs.items()]
        total += len(truth) + len(found)
    return hits, total


def contact_f1(cases: Cases, tolerance_s: float = 0.1, sided: bool = True) -> float:
    hits, total = _matches(cases, tolerance_s, sided)
    return 2 * len(hits) / total


def timing_ms(cases: Cases, tolerance_s: float = 0.1, sided: bool = True) -> float:
    hits, _ = _matches(cases, tolerance_s, sided)
    return 1000 * float(np.median([abs(a[0] - b[0]) for a, b in hits] or [np.nan]))


def right_side_pct(cases: Cases) -> float:
    hits, _ = _matches(cases, 0.25, sided=False)
    return _pct([a[1] == b[1] for a, b in hits])


def footsteps_found_pct(cases: Cases) -> float:
    """Marked foot movements that hold exactly one contact of that foot."""

    def count(case: Case, span: dict[str, Any]) -> int:
        own_s = (c.t_s for c in case.result.contacts if c.side == span["side"])
        return sum(span["start_s"] + 0.1 <= t <= span["end_s"] + 0.1 for t in own_s)

    return _pct([count(case, span) == 1 for case in cases for span in case.reference["foot_activity"]])


def _stride_errors_m(cases: Cases) -> Array:
    errors = []
    for case in cases:
        truth = case.reference["strides"]
        found = [stride for stride in case.result.strides if stride.length_m is not None]
        pairs = pair([(s["end_s"], s["side"]) for s in truth], [(s.end_s, s.side) for s in found], 0.25)
        errors += [
            found[pairs[i]].length_m - s["length_m"] if i in pairs else np.nan for i, s in enumerate(truth)
        ]
    return np.array(errors)


def stride_error_cm(cases: Cases) -> float:
    return 100 * float(np.nanmean(np.abs(_stride_errors_m(cases))))


def strides_found_pct(cases: Cases) -> float:
    return _pct(np.isfinite(_stride_errors_m(cases)).tolist())


def bout_speed_error_mps(cases: Cases) -> float:
    errors = []
    for case in cases:
        for bout in (bout for bout in case.reference["bouts"] if bout.get("speed_mps")):
            speeds = [
                s.length_m / (s.end_s - s.start_s)
                for s in case.result.strides
                if s.length_m is not None and bout["start_s"] <= (s.start_s + s.end_s) / 2 <= bout["end_s"]
            ]
            errors.append(abs(np.mean(speeds or [0]) - bout["speed_mps"]))
    return float(np.mean(errors))


def about_turn_found(case: Case) -> bool:
    """The one turn of an out-and-back walk is found, and no other large one."""
    (turn,), (bout,) = case.reference["turns"], case.reference["bouts"]
    large = [
        t for t in case.result.turns if abs(t.angle_deg) > 90 and bout["start_s"] < t.end_s < bout["end_s"]
    ]
    return len(large) == 1 and large[0].start_s < turn["end_s"] and large[0].end_s > turn["start_s"]


def error(cases: Cases, key: str, truth: Truth) -> float:
    return float(np.mean([abs(case.result.metrics.get(key, 0) - truth(case.reference)) for case in cases]))


def error_pct(cases: Cases, key: str | tuple[str, str], truth: Truth) -> float:
    """`key` is a metric's, or a method's name and the name of one of its values."""

    def value(case: Case) -> float:
        if isinstance(key, str):
            return case.result.metrics.get(key, 0)
        return case.result.methods.get(key[0], {}).get(key[1], 0)

    return 100 * float(np.mean([abs(value(case) / truth(case.reference) - 1) for case in cases]))


def timed(cases: Cases) -> list[Case]:
    """The walks with a true speed. MR007's listed belt speed is doubtful: feet and shanks read more."""
    known = (case for case in cases if np.isfinite(references.speed_mps(case.reference)))
    return [case for case in known if case.reference["subject"] != "MR007"]


def speed_error_mps(cases: Cases) -> float:
    return error(timed(cases), "speed_mps", references.speed_mps)


def course_speed_mps(case: Case) -> float:
    """The steady speed that the measured length of the course implies."""
    metrics = case.result.metrics
    return metrics["speed_mps"] * case.reference["distance_m"] / metrics["distance_m"]


def change_shown(cases: Cases, true_mps: Sequence[float]) -> float:
    """The slope of the speed found against the true one, within each person: 1 shows a change in full."""
    people = np.array([case.reference["subject"] for case in cases])
    speeds = np.column_stack([[case.result.metrics["speed_mps"] for case in cases], true_mps])
    found, true = (speeds - [speeds[people == person].mean(axis=0) for person in people]).T
    return float(found @ true / (true @ true))


def two_phones(cases: Cases) -> tuple[list[Case], list[Case]]:
    """The first and the second phone of each walk that had two. Their names differ only in the last part."""
    walks = defaultdict(list)
    for case in cases:
        walks[case.name.rpartition("_")[0]].append(case)
    pairs = [both for both in walks.values() if len(both) == 2]
    return [first for first, _ in pairs], [second for _, second in pairs]


def swapped_pct(cases: Cases) -> float:
    """Walks in which most of the contacts that were given a side have the wrong one."""

    def swapped(case: Case) -> bool:
        right = [a[1] == b[1] for a, b in _matches([case], 0.25, sided=False)[0] if b[1]]
        return bool(right) and sum(right) < len(right) / 2

    return share_pct(cases, swapped)


def share_pct(cases: Cases, holds: Callable[[Case], bool]) -> float:
    return _pct([holds(case) for case in cases])


def _beside(cases: Cases, others: Cases, key: str) -> Array:
    pairs = zip(cases, others, strict=True)
    return np.array([[case.result.metrics.get(key, np.nan) for case in both] for both in pairs]).T


def agree_pct(cases: Cases, others: Cases, keys: Sequence[str], within: float) -> float:
    """Walks whose two results both give every metric, and differ by no more than `within` of it."""
    ratios = np.array([np.divide(*_beside(cases, others, key)) for key in keys])
    return _pct((np.abs(ratios - 1) <= within).all(axis=0).tolist())


def speed_gap_mps(cases: Cases, others: Cases) -> float:
    return float(np.nan_to_num(np.abs(np.subtract(*_beside(cases, others, "speed_mps"))), nan=1).mean())


def by_person(cases: Cases, key: str) -> list[dict[str, float]]:
    """Each person's values by visit, or by walk where there are no visits; NaN where withheld."""
    people: dict[str, dict[str, float]] = defaultdict(dict)
    for case in cases:
        visit = case.reference.get("visit", case.name)
        people[case.reference["subject"]][visit] = case.result.metrics.get(key, np.nan)
    return list(people.values())


def auc(healthy: Cases, patients: Cases, key: str) -> float:
    """The chance that a healthy person's mean exceeds a patient's."""
    a, b = (np.array([np.mean(list(v.values())) for v in by_person(g, key)]) for g in (healthy, patients))
    return float((a[:, None] > b).mean() + (a[:, None] == b).mean() / 2)


def retest_pairs(cases: Cases, key: str) -> Array:
    """A row of test and retest for each person who did both."""
    return np.array([[v["test"], v["retest"]] for v in by_person(cases, key) if len(v) == 2])


def icc(pairs: Array) -> float:
    """ICC(2,1): the absolute agreement of single walks (Shrout and Fleiss 1979)."""
    n = len(pairs)
    people, visits = 2 * pairs.mean(axis=1).var(ddof=1), n * pairs.mean(axis=0).var(ddof=1)
    noise = np.diff(pairs).var(ddof=1) / 2
    return float((people - noise) / (people + noise + 2 * (visits - noise) / n))


def retest_icc(cases: Cases, key: str) -> float:
    """The ICC, times the share of people with both answers."""
    pairs = retest_pairs(cases, key)
    answered = np.isfinite(pairs).all(axis=1)
    return icc(pairs[answered]) * float(answered.mean()) if answered.sum() > 2 else np.nan


def responsiveness(cases: Cases, key: str) -> float:
    """The mean change from first to last visit, over its standard deviation."""
    change = np.nan_to_num([v[max(v)] - v[min(v)] for v in by_person(cases, key)])
    return float(change.mean() / change.std(ddof=1))


def follows_course_pct(cases: Cases, key: str) -> float:
    """People whose value rises after surgery, or falls as multiple sclerosis advances."""
    return _pct([v["post"] > v["pre"] if "pre" in v else v["M6"] < v["M0"] for v in by_person(cases, key)])


def _pct(flags: Sequence[bool]) -> float:
    return 100 * sum(flags) / max(1, len(flags))
