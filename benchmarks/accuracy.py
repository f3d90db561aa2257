"""Score the engine on a folder of reference walks, beside the figures in docs/accuracy.md."""

import argparse
import json
import math
import sys
from pathlib import Path

from benchmarks.corpus import Corpus, NoWalks
from benchmarks.figures import Figure, figures
from benchmarks.pages import DOCS, read_table, table, write_table

PAGE = DOCS / "accuracy.md"
HEAD = ("Figure", "Gaitweb", "Open peers", "Walks")


def fell_back(figure: Figure, value: float, published: float) -> bool:
    """True too when either number is missing: a figure that cannot be compared is not known to hold."""
    return not figure.kind.sign * (value - published) >= -figure.kind.slack


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds DATASET/NAME.walk.json.gz and NAME.ref.json")
    parser.add_argument(
        "groups", nargs="*", help="tables of docs/accuracy.md, such as clinic or feet (default: all)"
    )
    action = parser.add_mutually_exclusive_group()
    action.add_argument("--check", action="store_true", help="fail if a figure is worse than published")
    action.add_argument("--save", action="store_true", help="publish the figures in docs/accuracy.md")
    args = parser.parse_args()
    if not args.folder.is_dir():
        parser.error(f"no such folder: {args.folder}")
    corpus = Corpus(args.folder)
    every = figures(corpus)
    known = list(dict.fromkeys(figure.group for figure in every))
    if unknown := set(args.groups) - set(known):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    peers_file = args.folder / "peers.json"
    peers = json.loads(peers_file.read_text()) if peers_file.exists() else {}

    problems = []
    for group in args.groups or known:
        problems += _run([figure for figure in every if figure.group == group], peers, save=args.save)
    problems += corpus.faults()
    if problems and not args.save:
        print("\nWorse than published, or failed:", *problems, sep="\n  ")
    return int(args.check and bool(problems))


def _run(group: list[Figure], peers: dict[str, str], *, save: bool) -> list[str]:
    """Print one group's figures, and return those that fell back."""
    published = {row[0]: float(row[1]) for row in read_table(PAGE, group[0].group)}
    rows, worse = [], []
    for figure in group:
        try:
            value = figure.compute()
        except NoWalks:
            value = math.nan
        name, shown = f"{figure.group}: {figure.name}", f"{value:.{figure.kind.decimals}f}"
        before = published.get(figure.name, math.nan)
        others = (
            peers.get(name) or peers.get(f"core: {figure.name}") or peers.get(f"clinic: {figure.name}", "")
        )
        print(f"{name:<76}{shown:>8}   published {before:<7g}{others}", flush=True)
        rows.append((figure.name, shown, others, figure.dataset))
        if fell_back(figure, value, before):
            worse.append(f"{name}: {'no walks or no answer' if math.isnan(value) else shown}, was {before:g}")
    if save:
        write_table(PAGE, group[0].group, table(HEAD, rows))
    return worse


if __name__ == "__main__":
    sys.exit(main())
