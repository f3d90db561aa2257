"""Fit the constants of the length models, and score each person with constants fitted without them."""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from analysis.gait.body import USUAL_HEIGHT_M
from analysis.gait.cycles import cycles, harmonics
from analysis.gait.phone import length as pocket_length
from analysis.gait.trunk import length as back_length
from analysis.gait.trunk.motion import body_motion, stride_harmonics
from analysis.signals.filters import RATE_HZ
from analysis.signals.track import Segment, to_track
from analysis.walk import Array
from benchmarks import references, scores
from benchmarks.corpus import Case, Corpus, NoWalks
from benchmarks.pages import DOCS, table, write_table

PAGE = DOCS / "accuracy.md"
HEAD = ("Sensor", "Walkers", "People", "Speed error, m/s", "Too fast by, m/s", "Walks")
STRIDES = 31  # evenly chosen, they stand for a walk
SLOW_MPS = 0.6
OUTLIER_MPS = 0.05  # beyond this an error counts by its size, not by its square

Timed = tuple[Case, float]  # with its true speed


@dataclass(frozen=True)
class Source:
    """Walks with a true speed. Its people share its weight evenly."""

    walkers: str
    dataset: str
    weight: float
    timed: Sequence[Timed]


@dataclass(frozen=True)
class Model:
    sensor: str
    shipped: Any  # the module's `Constants`
    read_cues: Callable[[Segment, Array, Array], Any]
    stride_lengths_m: Callable[[Any, Array, Any], Array]
    sources: Sequence[Source]


@dataclass(frozen=True, eq=False)
class Fit:
    constants: Any  # from everyone
    true_mps: Array  # one value per walk, in the order of the sources
    left_out_mps: Array


def models(corpus: Corpus) -> list[Model]:
    w = corpus.cases

    def measured(dataset: str, view: str, **wanted: Any) -> list[Timed]:
        cases = scores.timed(w(dataset, view, **wanted))
        return [(case, references.speed_mps(case.reference)) for case in cases]

    def by_feet(dataset: str, view: str, **wanted: Any) -> list[Timed]:
        pairs = zip(w(dataset, view, **wanted), w(dataset, "feet", **wanted), strict=True)
        return [(case, feet.result.metrics["speed_mps"]) for case, feet in pairs]

    belt, mat, thigh = "maartens_treadmill", "uniss_gaitrite", "marpino_thigh"
    retest, recovery = "felius_retest", "felius_recovery"
    course = [(case, scores.course_speed_mps(case)) for case in w("sle_distance", "pocket")]
    back = [
        Source("older and stroke", mat, 1, measured(mat, "back")),
        Source("stroke on a treadmill", belt, 1, measured(belt, "back")),
        Source("stroke, against the feet", retest, 1, by_feet(retest, "back", group="impaired")),
        Source("rehabilitation, against the feet", recovery, 1, by_feet(recovery, "back")),
        Source("healthy, against the feet", "voisard_healthy", 1, by_feet("voisard_healthy", "back")),
    ]
    # Only one data set has a real pocket and a true length, and only the waist has slow patients.
    pocket = [
        Source("healthy, in a pocket", "sle_distance", 4, course),
        Source("older, on the thigh", thigh, 1, measured(thigh, "pocket", condition="elderly")),
        Source("young, on the thigh", thigh, 1, measured(thigh, "pocket", condition="young")),
        Source("stroke, at the waist", retest, 0.5, by_feet(retest, "back as pocket", group="impaired")),
        Source("rehabilitation, at the waist", recovery, 0.5, by_feet(recovery, "back as pocket")),
    ]
    return [
        Model("Lower back", back_length.FITTED, _back_cues, back_length.stride_lengths_m, _answered(back)),
        Model(
            "Pocket", pocket_length.FITTED, _pocket_cues, pocket_length.stride_lengths_m, _answered(pocket)
        ),
    ]


def _answered(sources: Sequence[Source]) -> list[Source]:
    """A walk without a speed says nothing of the constants. The accuracy benchmark counts it as wrong."""
    return [
        Source(
            s.walkers, s.dataset, s.weight, [one for one in s.timed if "speed_mps" in one[0].result.metrics]
        )
        for s in sources
    ]


def _back_cues(segment: Segment, first: Array, last: Array) -> back_length.Cues:
    motion = body_motion(segment, has_gravity=True)
    return back_length.read_cues(stride_harmonics(motion, first, last), (last - first) / RATE_HZ)


def _pocket_cues(segment: Segment, first: Array, last: Array) -> pocket_length.Cues:
    acc, gyr = (
        None if c is None else harmonics(cycles(c, first, last)) for c in (segment.acc_mps2, segment.gyr_dps)
    )
    assert acc is not None
    return pocket_length.read_cues(acc, gyr, (last - first) / RATE_HZ)


def _walk_cues(model: Model, case: Case) -> Any:
    segment = max(to_track(case.walk.sensors[0]).segments, key=lambda segment: segment.size)
    steady_s = np.array([(stride.start_s, stride.end_s) for stride in case.result.strides if stride.steady])
    steady_s = steady_s[(steady_s[:, 0] >= segment.start_s) & (steady_s[:, 1] <= segment.end_s)]
    chosen_s = steady_s[np.arange(STRIDES) * len(steady_s) // STRIDES]
    return model.read_cues(segment, *((chosen_s - segment.start_s) * RATE_HZ).T)


def speeds_with(model: Model, cases: Sequence[Case]) -> Callable[[Sequence[float]], Array]:
    """The speeds that the engine would give with other constants, without finding the steps again."""
    each = [_walk_cues(model, case) for case in cases]
    cues = type(each[0])(*np.array([astuple(one) for one in each]).swapaxes(0, 1))
    heights_m = np.array([[case.walk.height_m or USUAL_HEIGHT_M] for case in cases])

    def modelled_mps(values: Sequence[float]) -> Array:
        lengths_m = model.stride_lengths_m(cues, heights_m, type(model.shipped)(*values))
        return np.median(lengths_m / cues.stride_s, axis=1)

    found_mps = np.array([case.result.metrics["speed_mps"] for case in cases])
    scale = found_mps / modelled_mps(astuple(model.shipped))
    return lambda values: scale * modelled_mps(values)


def fit(model: Model) -> Fit:
    timed = [one for source in model.sources for one in source.timed]
    true_mps = np.array([speed_mps for _, speed_mps in timed])
    people = np.array([_person(case) for case, _ in timed])
    # An error matters more to a slow walker.
    weights = np.array([weight for source in model.sources for weight in _weights(source)]) / true_mps
    speeds_mps = speeds_with(model, [case for case, _ in timed])

    def best(used: np.ndarray) -> Array:
        def costs(values: Array) -> Array:
            errors_mps = speeds_mps(values.tolist()) - true_mps
            return (np.sqrt(weights) * errors_mps / np.sqrt(np.hypot(errors_mps, OUTLIER_MPS)))[used]

        return least_squares(costs, astuple(model.shipped), diff_step=1e-3, ftol=1e-5).x

    left_out_mps = np.zeros(len(timed))
    for person in set(people):
        own = people == person
        left_out_mps[own] = speeds_mps(best(~own).tolist())[own]
    return Fit(type(model.shipped)(*best(np.ones(len(timed), bool)).tolist()), true_mps, left_out_mps)


def _person(case: Case) -> str:
    """Data sets of one origin share the first part of their names, and may share people."""
    return f"{case.reference['dataset'].partition('_')[0]} {case.reference['subject']}"


def _weights(source: Source) -> list[float]:
    walks = Counter(_person(case) for case, _ in source.timed)
    return [source.weight / len(walks) / walks[_person(case)] for case, _ in source.timed]


def rows(model: Model, found: Fit) -> Iterator[tuple[str, ...]]:
    people = np.array([_person(case) for source in model.sources for case, _ in source.timed])
    origins = np.repeat(np.arange(len(model.sources)), [len(source.timed) for source in model.sources])
    parts = [(source.walkers, source.dataset, origins == i) for i, source in enumerate(model.sources)]
    for walkers, dataset, own in [
        *parts,
        (f"all of these under {SLOW_MPS} m/s", "", found.true_mps < SLOW_MPS),
    ]:
        errors_mps = (found.left_out_mps - found.true_mps)[own]
        figures = f"{np.abs(errors_mps).mean():.3f}", f"{errors_mps.mean():+z.2f}"
        yield model.sensor, walkers, str(len(set(people[own]))), *figures, dataset


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.leave_out", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds DATASET/NAME.walk.json.gz and NAME.ref.json")
    parser.add_argument("--save", action="store_true", help="publish the figures in docs/accuracy.md")
    args = parser.parse_args()
    try:
        every = models(Corpus(args.folder))
    except NoWalks as error:
        parser.error(str(error))
    published: list[tuple[str, ...]] = []
    for model in every:
        found = fit(model)
        published += rows(model, found)
        for field in fields(model.shipped):
            best, shipped = (getattr(constants, field.name) for constants in (found.constants, model.shipped))
            print(f"{model.sensor:<12}{field.name:<14}{best:.3f}   shipped {shipped:g}")
    print(table(HEAD, published))
    if args.save:
        write_table(PAGE, "left out", table(HEAD, published))
    return 0


if __name__ == "__main__":
    sys.exit(main())
