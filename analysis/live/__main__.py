"""Show toe colour, steps and the 30 s verdict from an EBIMU or Razor line stream on standard input."""

import argparse
import io
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from analysis.live.pattern import PatternFeedback
from analysis.live.toes import ToeFeedback
from analysis.methods.foot_angle.device import COLOURS, classify
from analysis.readers.options import Ambiguous
from analysis.readers.vendors.lines import Layout, Reading, parse_layout, parse_line
from analysis.walk import Side

RAZOR_AHRS_HZ = 50.0  # the firmware's fixed loop
MAX_UNREAD_LINES = 200
MAX_LINE = 1000
ANSI = {"green": 32, "blue": 34, "red": 31}


class Unreadable(Exception):
    """The stream is not what the options say."""


def feedback(readings: Iterable[Reading], side: Side, rate_hz: float, colour: bool = False) -> Iterator[str]:
    """A line for each step, stop and verdict."""
    toes, pattern = ToeFeedback(side, rate_hz), PatternFeedback(rate_hz)
    yield "Stand still for three seconds, then walk."
    for reading in readings:
        if reading.orientation_deg:
            walking, turns = toes.walking, toes.direction_changes
            if toes.feed(reading.orientation_deg):
                if toes.direction_changes > turns:
                    yield "Changed direction."
                yield f"{2 * toes.own_steps:>5} steps  {_toe_words(toes.toe_deg, colour)}"
            elif walking and not toes.walking:
                yield "Stopped."
        if reading.acc_mps2 and not pattern.lacks_gravity:
            if (count := pattern.feed(reading.acc_mps2)) and pattern.reference:
                yield (
                    f"Last 30 s: {count.verdict()} ({count.x} X peaks, {count.z} Z peaks; "
                    f"as published: {count.published_verdict(pattern.reference)})"
                )
            elif pattern.lacks_gravity:
                yield "The acceleration has no gravity, so there will be no 30 s verdict."
    if toes.ready:
        yield f"{2 * toes.own_steps} steps in all."


def _toe_words(toe_deg: float, colour: bool) -> str:
    if math.isnan(toe_deg):
        return "turning"
    toe = classify(toe_deg)
    words = f"{COLOURS[toe]:<5}  {toe.replace('_', '-'):<7}  {toe_deg:+.0f}°"
    return f"\x1b[1;{ANSI[COLOURS[toe]]}m{words}\x1b[0m" if colour else words


def _readings(lines: Iterable[str], layout: Layout) -> Iterator[tuple[str, Reading]]:
    """The first device's readings, each with its line."""
    unread, device = 0, None
    for line in lines:
        reading = parse_line(line, layout)
        unread = 0 if reading else unread + 1
        if unread > MAX_UNREAD_LINES:
            raise Unreadable("The lines are not readings. Check the baud rate and --layout.")
        if reading and reading.device == (device := reading.device if device is None else device):
            yield line, reading


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m analysis.live", description=__doc__, allow_abbrev=False)
    parser.add_argument("--side", choices=("left", "right"), required=True, help="the foot that wears it")
    parser.add_argument("--rate-hz", type=float, help="lines a second; a Razor AHRS always sends 50")
    parser.add_argument("--layout", help="what a line holds, such as euler,gyro,acc")
    args = parser.parse_args(arguments)
    if args.rate_hz is not None and not 10 <= args.rate_hz <= 1000:
        parser.error("--rate-hz must be between 10 and 1000.")
    try:
        lines = iter(lambda: sys.stdin.readline(MAX_LINE), "")
        found = _readings(lines, parse_layout(args.layout) if args.layout else ())
        if (first := next(found, None)) is None:
            raise Unreadable("The stream ended without a reading. Check the device and --layout.")
        if not (rate_hz := args.rate_hz or ("#" in first[0] and RAZOR_AHRS_HZ)):
            raise Unreadable("These lines do not say how fast they come. State it with --rate-hz.")
        readings = (reading for _, reading in chain([first], found))
        for words in feedback(readings, args.side, rate_hz, sys.stdout.isatty()):
            print(words, flush=True)
    except Ambiguous as error:
        parser.exit(1, f"{error.cause} {error.request('--layout')}\n")
    except Unreadable as error:
        parser.exit(1, f"{error}\n")
    except KeyboardInterrupt:
        pass
    return 0


if __name__ == "__main__":
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(errors="replace")  # a serial port starts in mid-byte
    sys.exit(main())
