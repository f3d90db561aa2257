"""Time the engine on a folder of walks, reading and printing included, alone or beside another analyser."""

import argparse
import json
import resource
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analysis import Walk, read_path
from analysis.readers import walk_json
from benchmarks.corpus import blind, walk_paths
from benchmarks.pages import DOCS, read_table, table, write_table

PAGE = DOCS / "accuracy.md"
HEAD = ("Sensors", "Gaitweb, ms", "Peer", "Peer, ms", "Times faster", "Walks")
WORK = {"feet": "voisard_healthy", "back": "voisard_healthy", "pocket": "sle_distance"}
ENGINE = (sys.executable, "-m", "analysis", "--json")
OWN_ROUNDS, PEER_ROUNDS = 20, 4
RUNS = 3


def warm_s(command: Sequence[str], paths: Sequence[Path], rounds: int) -> float:
    """The processor time of one more round over the walks, so that starting up does not count."""
    return (_run_s(command, [*paths] * (1 + rounds)) - _run_s(command, paths)) / rounds


def _run_s(command: Sequence[str], paths: Sequence[Path]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*command, *paths], capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    analysed = sum(json.loads(line)["status"] == "ok" for line in done.stdout.splitlines())
    if analysed < 0.8 * len(paths):
        sys.exit(f"{done.stderr[-1500:]}\n{shlex.join(command)} analysed {analysed} of {len(paths)} walks.")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def as_file(walk: Walk) -> bytes:
    """The walk as a device would send it: an even clock as a rate, and four decimals."""
    document = json.loads(walk_json.encode(walk_json.to_document(walk)), parse_float=_four_decimals)
    for sensor, written in zip(walk.sensors, document["sensors"], strict=True):
        if np.ptp(steps_s := np.diff(sensor.time_s)) < 1e-6:
            del written["time_s"]
            written |= {"rate_hz": round(1 / steps_s.mean(), 6), "start_s": sensor.time_s[0]}
    return json.dumps(document).encode()


def _four_decimals(text: str) -> float:
    return round(float(text), 4)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("folder", type=Path, help="holds DATASET/NAME.walk.json.gz")
    parser.add_argument("views", nargs="*", help=f"{', '.join(WORK)} (default: all)")
    parser.add_argument("--dataset", help="time this data set instead of the published one")
    parser.add_argument(
        "--peer",
        metavar="COMMAND",
        help="prints a JSON line with a status for each gait-walk/1 file; its last word is its name",
    )
    parser.add_argument("--save", action="store_true", help="publish the times in docs/accuracy.md")
    args = parser.parse_args()
    if unknown := set(args.views) - set(WORK):
        parser.error(f"no such view: {', '.join(sorted(unknown))}")
    if args.save and not args.peer:
        parser.error("--save needs --peer: the published times are from one run on one machine")
    for view in args.views or WORK:
        dataset = args.dataset or WORK[view]
        walks = [
            w for path in walk_paths(args.folder, dataset) if (w := blind(read_path(path), view)).sensors
        ]
        if not walks:
            parser.error(f"{args.folder / dataset} has no walks for: {view}")
        row = (view, *_time(walks, shlex.split(args.peer or "")), dataset)
        print(", ".join(f"{name}: {cell}" for name, cell in zip(HEAD, row, strict=True) if cell), flush=True)
        if args.save:
            rows = {old[0]: tuple(old) for old in read_table(PAGE, "speed")} | {view: row}
            write_table(PAGE, "speed", table(HEAD, rows.values()))
    return 0


def _time(walks: Sequence[Walk], peer: Sequence[str]) -> tuple[str, str, str, str]:
    """Milliseconds for each minute of one sensor, the median of the runs."""
    minutes = sum(float(np.ptp(sensor.time_s)) for walk in walks for sensor in walk.sensors) / 60
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.json") for number in range(len(walks))]
        for path, walk in zip(paths, walks, strict=True):
            path.write_bytes(as_file(walk))
        commands = [(ENGINE, OWN_ROUNDS), (peer, PEER_ROUNDS)] if peer else [(ENGINE, OWN_ROUNDS)]
        # In turns, so that a machine whose speed wanders slows both alike.
        runs_s = [[warm_s(command, paths, rounds) for command, rounds in commands] for _ in range(RUNS)]
    own_ms, *others_ms = 1000 * np.median(runs_s, axis=0) / minutes
    if not peer:
        return f"{own_ms:.1f}", "", "", ""
    (peer_ms,) = others_ms
    return f"{own_ms:.1f}", peer[-1], f"{peer_ms:.0f}", f"{peer_ms / own_ms:.1f}"


if __name__ == "__main__":
    sys.exit(main())
