"""Damage real walks in every listed way, and count the speeds that come out wrong."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis import Walk, analyse, read_path
from benchmarks.accuracy import PAGE
from benchmarks.corpus import blind, walk_paths
from benchmarks.damages import DAMAGES, Damage, applies, damaged, rows
from benchmarks.pages import table, write_table

WRONG_MPS = 0.12  # from the undamaged walk's speed
LONGEST_S = 40.0
# By site: the data sets, and the view of each.
WALKS = {
    "Foot": (
        *(
            (name, "one foot")
            for name in ("truong2019", "felius_retest", "geronimo_als", "maartens_treadmill")
        ),
        *((name, "feet") for name in ("voisard_healthy", "felius_recovery")),
    ),
    "Ankles": tuple((name, "ankles") for name in ("zju_shank", "uniss_gaitrite", "maartens_treadmill")),
    "Lower back": tuple(
        (name, "back") for name in ("voisard_healthy", "uniss_gaitrite", "felius_retest", "pires_10mwt")
    ),
    "Pocket": tuple(
        (name, "pocket")
        for name in ("weallwalk", "sle_distance", "oxford_steps", "marpino_thigh", "ryu_stroke_thigh")
    ),
}


@dataclass(frozen=True)
class Trial:
    site: str
    damage: Damage
    error_mps: float | None  # None where the speed was withheld


def trials(folder: Path, count: int, seed: int) -> Iterator[Trial]:
    """Each damage once on each of `count` walks of every data set."""
    random = np.random.default_rng(seed)
    for site, sources in WALKS.items():
        for dataset, view in sources:
            paths = walk_paths(folder, dataset)
            for number in random.permutation(len(paths))[:count]:
                walk = _opening(blind(read_path(paths[number]), view))
                if not (clean_mps := analyse(walk).metrics.get("speed_mps")):
                    continue
                for damage in (damage for damage in DAMAGES if applies(damage, walk)):
                    result = analyse(damaged(walk, damage, int(random.integers(2**32))))
                    speed_mps = result.metrics.get("speed_mps")
                    yield Trial(site, damage, None if speed_mps is None else abs(speed_mps - clean_mps))


def _opening(walk: Walk) -> Walk:
    return replace(walk, sensors=tuple(rows(s, s.time_s < s.time_s[0] + LONGEST_S) for s in walk.sensors))


def wrong_pct(found: Sequence[Trial]) -> float:
    return 100 * sum((trial.error_mps or 0) > WRONG_MPS for trial in found) / len(found)


def _cell(found: Sequence[Trial]) -> str:
    given_pct = 100 * sum(trial.error_mps is not None for trial in found) / len(found)
    return f"{wrong_pct(found):.0f} / {given_pct:.0f}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.robustness", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds DATASET/NAME.walk.json.gz")
    parser.add_argument("--walks", type=int, default=20, help="of each data set")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--save", action="store_true", help="publish the figures in docs/accuracy.md")
    args = parser.parse_args()
    found = list(trials(args.folder, args.walks, args.seed))
    if {trial.site for trial in found} != set(WALKS):
        parser.error(f"{args.folder} lacks the reference walks")
    by_damage = {
        d.__name__.replace("_", " ").capitalize(): [t for t in found if t.damage is d] for d in DAMAGES
    }
    by_damage[f"All {len(found):,}: {wrong_pct(found):.1f}% wrong"] = found
    lines = [
        (name, *(_cell([trial for trial in own if trial.site == site]) for site in WALKS))
        for name, own in by_damage.items()
    ]
    text = table(("Damage", *WALKS), lines)
    print(text)
    if args.save:
        write_table(PAGE, "damage", text)
    return 0


if __name__ == "__main__":
    sys.exit(main())
