"""Compute each measure's retest error: from people after a stroke, and for a pocket from pairs of phones."""

import argparse
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

from analysis.metrics import METRICS
from analysis.recovery import error as retest_errors
from analysis.walk import Array, Site
from benchmarks.corpus import Case, Corpus, NoWalks
from benchmarks.scores import retest_pairs, two_phones

VIEWS: dict[Site, str] = {"foot": "feet", "lower_back": "back"}
MIN_PEOPLE = 10
# These measure the excerpt that was cut from each walk, not the walker.
TOTALS = {"step_count", "distance_m", "walking_time_s"}
# The data set's two foot sensors had no common clock.
BETWEEN_FEET = {"step_time_asymmetry_pct", "swing_time_asymmetry_pct", "double_support_pct"}
# What depends on the pocket. Rhythm does not, and varies less in these walkers than in patients.
POCKETED = ("speed_mps", "stride_length_m")

Row = tuple[str, Site, float, int]  # measure, site, error and the number of people


def retest_error(key: str, pairs: Array) -> float:
    """The standard error of measurement, of absolute agreement: a learning effect counts as noise."""
    differences = np.diff(METRICS[key].scale.to_even(pairs))
    return float(f"{np.sqrt(np.mean(differences**2) / 2):.2g}")


def patient_errors(corpus: Corpus) -> Iterator[Row]:
    for site, view in VIEWS.items():
        cases = corpus.cases("felius_retest", view, group="impaired")
        for key in METRICS:
            pairs = retest_pairs(cases, key)
            pairs = pairs[np.isfinite(pairs).all(axis=1)]
            if (
                len(pairs) >= MIN_PEOPLE
                and key not in TOTALS
                and not (site == "foot" and key in BETWEEN_FEET)
            ):
                yield key, site, retest_error(key, pairs), len(pairs)


def pocket_errors(corpus: Corpus) -> Iterator[Row]:
    """From one phone's walks against each other, but never less than two phones on one walk differ."""
    for key in POCKETED:
        errors = {
            name: retest_error(key, _values(pairs, key)) for name, pairs in pocket_pairs(corpus).items()
        }
        people = {case.reference["subject"] for case in corpus.cases("weallwalk", "pocket")}
        yield key, "thigh", max(errors["another walk"], errors["another pocket"]), len(people)


def pocket_pairs(corpus: Corpus) -> dict[str, list[tuple[Case, Case]]]:
    """Pairs of recordings of one walker, by what differs between them."""
    phones = two_phones(corpus.cases("weallwalk", "pocket"))
    return {
        "another walk": [(a, b) for own in phones for a, b in product(own, own) if _walks_again(a, b)],
        "another pocket": list(zip(*phones, strict=True)),
        "both": [(a, b) for a, b in product(*phones) if _walks_again(a, b)],
    }


def _walks_again(one: Case, other: Case) -> bool:
    same = all(one.reference[key] == other.reference[key] for key in ("subject", "mobility_tool"))
    return same and one.reference["trial"] != other.reference["trial"]


def _values(pairs: Sequence[tuple[Case, Case]], key: str) -> Array:
    return np.array([[case.result.metrics[key] for case in pair] for pair in pairs])


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.retest", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds felius_retest/ and weallwalk/")
    parser.add_argument("--save", action="store_true", help="write them to analysis/recovery/error.py")
    args = parser.parse_args()
    corpus = Corpus(args.folder)
    try:
        rows = [*patient_errors(corpus), *pocket_errors(corpus)]
    except NoWalks as error:
        parser.error(str(error))
    for key, site, sd, people in rows:
        print(f"{site:<12}{key:<30}{sd:>7g}   {people} people")
    for name, pairs in pocket_pairs(corpus).items():
        print(f"Speed from a pocket, {name}: {retest_error('speed_mps', _values(pairs, 'speed_mps')):g}")
    if args.save:
        path = Path(retest_errors.__file__)
        lines = "".join(f'    ("{key}", "{site}", {sd}, {people}),\n' for key, site, sd, people in rows)
        block = re.compile(r"(?<=\] = \(\n).*?(?=^\)$)", re.DOTALL | re.MULTILINE)
        path.write_text(block.sub(lines, path.read_text("utf-8"), count=1), encoding="utf-8")
        print("Saved. Now run: python -m benchmarks.catalogue")
    return 0


if __name__ == "__main__":
    sys.exit(main())
