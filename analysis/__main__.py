"""Analyse each path (a file, an archive or a folder) as one walk, with no database."""

import argparse
import io
import json
import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import msgspec
from threadpoolctl import threadpool_limits

from analysis import InvalidWalk, ReadOptions, Result, analyse, read_path
from analysis.metrics import METRICS
from analysis.readers.options import CHOICES, Ambiguous, split_list

logger = logging.getLogger(__name__)

_ABOUT_THE_WALK = {
    "placement": "where the sensor was worn; for several sensors, a list with commas, in the file's order",
    "height_m": "the person's height",
    "test": "the test",
    "pace": "the pace asked for",
    "aid": "the walking aid",
    "distance_m": "the measured length of the whole walk",
    "timed_distance_m": "the timed middle part of a course with a run-up",
    "forward_axis": "the axis that points at the toes, as in --forward-axis=-y",
}
_ABOUT_THE_FILE = {
    "rate_hz": "the sampling rate",
    "time_unit": "the unit of the time column",
    "acc_unit": "the unit of acceleration",
    "gyr_unit": "the unit of angular rate",
    "angle_unit": "the unit of roll, pitch and yaw",
    "layout": "what a line without a header holds, such as euler,gyro,acc",
    "select": "which of several people, recordings or sensors to read; may be repeated",
}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    stated = vars(parser.parse_intermixed_args(arguments))
    paths, as_json = stated.pop("paths"), stated.pop("json")
    stated.update(placement=split_list(stated["placement"] or ()), select=tuple(stated["select"] or ()))
    try:
        options = ReadOptions(**stated)
    except InvalidWalk as error:
        parser.error(str(error))
    threadpool_limits(1)  # a walk's matrices are so small that more threads only spin
    refused = False
    for path in paths:
        result = _result(path, options)
        refused |= result.status == "refused"
        print(_json_line(path, result) if as_json else summary(path, result), flush=True)
    return int(refused)


def _json_line(path: str, result: Result) -> str:
    fields = {"path": path, **result.as_dict()}
    # msgspec is several times faster, but only `json` can escape what is not ASCII for any console.
    with suppress(UnicodeError):
        return msgspec.json.encode(fields).decode("ascii")
    return json.dumps(fields)


def summary(path: str, result: Result) -> str:
    lines = [f"{path}: {result.status.replace('_', ' ')}"]
    if result.message:
        lines.append(f"  {result.message}")
    if result.input:
        lines += [
            f"  Read as {result.input.format}: {sensor.placement}, {sensor.duration_s:.1f} s at "
            f"{sensor.rate_hz:.0f} Hz, {'with' if sensor.gravity else 'no'} gravity, "
            f"{'with' if sensor.gyro else 'no'} gyroscope"
            for sensor in result.input.sensors
        ]
    width = max(len(metric.label) for metric in METRICS.values()) + 2
    for key, metric in METRICS.items():
        if key in result.metrics:
            lines.append(f"  {metric.label:<{width}}{metric.format(result.metrics[key])}")
        elif key in result.withheld:
            lines.append(f"  {metric.label:<{width}}withheld: {result.withheld[key]}")
    lines += [f"  Warning: {warning}" for warning in result.warnings]
    # Messages quote the file, which must not be able to steer the terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _result(path: str, options: ReadOptions) -> Result:
    try:
        return analyse(read_path(path, options))
    except Ambiguous as error:
        return Result("refused", error.asking(_flag))
    except InvalidWalk as error:
        return Result("refused", str(error))
    except Exception as error:  # the other paths still get their lines
        logger.exception("Reading or analysing a walk failed.")
        return Result(
            "refused", f"An internal error stopped this walk ({type(error).__name__}). Please report it."
        )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m analysis",
        usage="%(prog)s [--json] [--placement P] [--height-m H] ... PATH...",
        description=__doc__,
        epilog="The exit status is 1 if any path was refused.",
        allow_abbrev=False,  # a new option would break a script that abbreviates an old one
    )
    parser.add_argument("paths", nargs="+", metavar="PATH")
    parser.add_argument("--json", action="store_true", help="print one result per line, in order")
    for title, options in (
        ("about the walk; these override the file", _ABOUT_THE_WALK),
        ("about the file; used only where it is silent", _ABOUT_THE_FILE),
    ):
        group = parser.add_argument_group(title)
        for name, words in options.items():
            group.add_argument(
                _flag(name),
                type=float if name.endswith(("_m", "_hz")) else str,
                action="append" if name in ("placement", "select") else "store",
                metavar=name.rpartition("_")[2].upper(),
                help=f"{words}: {', '.join(CHOICES[name])}" if name in CHOICES else words,
            )
    parser.add_argument(
        "--ignore-names", action="store_true", help="keep placements that contradict the sensors' names"
    )
    return parser


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console can show a file's name
    try:
        sys.exit(main())
    except BrokenPipeError:  # as after `| head`; Python would fail again on flushing at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
