"""One line from a serial IMU: EBIMU-9DOF, Razor AHRS or Razor M0. It needs no file, so it can run live.

>>> parse_line("*1.5,-2.0,90.0").orientation_deg
(1.5, -2.0, 90.0)
>>> parse_line("*0,0,0,0,0,1", parse_layout("euler,acc")).acc_mps2
(0.0, 0.0, 9.80665)
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.readers.options import Ambiguous, ReadOptions, SeveralQuestions
from analysis.readers.vendors import razor_m0
from analysis.walk import GRAVITY_MPS2

Triple = tuple[float, float, float]
Layout = tuple[str, ...]

# The number of fields in each block that a device can be set to send.
BLOCKS = {
    "time": 1,  # ms
    "acc": 3,  # g
    "gyro": 3,  # deg/s
    "euler": 3,  # roll, pitch, yaw in degrees, as EBIMU sends them
    "pitch_roll_yaw": 3,  # as the Razor M0 sends them
    "quaternion": 4,  # z, y, x, w, as EBIMU sends it
    "quaternion_wxyz": 4,
    "mag": 3,
    "velocity": 3,
    "distance": 3,
    "temperature": 1,
    "battery": 1,
    "heading": 1,
    "skip": 1,
}

_RAZOR_COUNTS_PER_G = 256
_RAZOR_DPS_PER_COUNT = 0.06957
_RAZOR = re.compile(r"#(YPR|[AG]-[CR])=(.*)", re.IGNORECASE)
_EBIMU = re.compile(r"\*(.*)|(\d{1,3}-\d{1,2}),(.*)")  # a wireless receiver sends channel-id in place of *
_REPLY = re.compile(r"<[^<>]*>")


@dataclass(frozen=True, slots=True)
class Reading:
    """What one line held. A Razor AHRS sends acceleration and angular rate on lines of their own."""

    orientation_deg: Triple | None = None  # roll, pitch, yaw
    acc_mps2: Triple | None = None
    gyr_dps: Triple | None = None
    time_s: float | None = None
    device: str = ""  # channel-id, from an EBIMU wireless receiver


def parse_layout(text: str) -> Layout:
    """The blocks named in a text such as "euler,gyro,acc"."""
    layout = tuple(re.findall(r"[^\s,;+]+", text.lower()))
    unknown = [block for block in layout if block not in BLOCKS]
    if unknown or not layout:
        cause = f"A layout lists a line's blocks in order, from: {', '.join(BLOCKS)}."
        raise Ambiguous(cause, "layout")
    return layout


def layout_question(cause: str, rows: Iterable[Sequence[str]], options: ReadOptions) -> Ambiguous:
    """With it goes the question for the rate, if no column of these first rows can be a clock."""
    question = Ambiguous(cause, "layout")
    if options.rate_hz or any(map(_could_be_clock, zip(*rows, strict=False))):
        return question
    return SeveralQuestions(question, Ambiguous("The lines hold no time.", "rate_hz"))


def _could_be_clock(cells: Sequence[str]) -> bool:
    values = numbers(",".join(cell.replace(",", ".") for cell in cells))
    if not values:
        return ":" in cells[0]
    return values == sorted(values) and values[0] < values[-1]


def parse_line(line: str, layout: Layout = ()) -> Reading | None:
    """The line's reading, or None for a command reply, a torn line or one that does not fit `layout`.

    Without a layout, only Razor AHRS lines and EBIMU lines of three angles can be told apart from
    the others, and a longer EBIMU line raises `Ambiguous`.
    """
    line = _REPLY.sub("", line).strip()
    if razor := _RAZOR.fullmatch(line):
        return _razor_ahrs(razor[1].upper(), numbers(razor[2]))
    ebimu = _EBIMU.fullmatch(line)
    values = numbers((ebimu[1] or ebimu[3] or "") if ebimu else line)
    if ebimu and not layout:
        if len(values) > 3:
            raise Ambiguous(f"EBIMU lines of {len(values)} numbers can hold several things.", "layout")
        layout = ("euler",)
    if not values or len(values) != sum(BLOCKS[block] for block in layout):
        return None
    return _reading(values, layout, (ebimu[2] or "") if ebimu else "")


def numbers(text: str) -> list[float]:
    """The comma-separated numbers of a line; none if any field is not a finite number."""
    try:
        values = [float(field) for field in text.replace("−", "-").rstrip(", ").split(",")]
    except ValueError:
        return []
    return values if all(map(math.isfinite, values)) else []


def _razor_ahrs(kind: str, values: list[float]) -> Reading | None:
    """The firmware's z points down and its yaw runs clockwise. Half a turn about x puts z up."""
    if len(values) != 3:
        return None
    if kind == "YPR":
        return Reading(orientation_deg=(values[2], -values[1], -values[0]))
    values = [values[0], -values[1], -values[2]]
    if kind.startswith("A"):
        # The firmware negates the accelerometer's axes so that its vector points down, along gravity.
        return Reading(acc_mps2=_scaled(values, -GRAVITY_MPS2 / _RAZOR_COUNTS_PER_G))
    return Reading(gyr_dps=_scaled(values, _RAZOR_DPS_PER_COUNT))


def _reading(values: list[float], layout: Layout, device: str) -> Reading:
    blocks, start = {}, 0
    for block in layout:
        blocks[block] = values[start : start + BLOCKS[block]]
        start += BLOCKS[block]
    return Reading(
        orientation_deg=_orientation(blocks),
        acc_mps2=_scaled(blocks["acc"], GRAVITY_MPS2) if "acc" in blocks else None,
        gyr_dps=_scaled(blocks["gyro"], 1) if "gyro" in blocks else None,
        time_s=blocks["time"][0] / 1000 if "time" in blocks else None,
        device=device,
    )


def _orientation(blocks: dict[str, list[float]]) -> Triple | None:
    if "euler" in blocks:
        return _scaled(blocks["euler"], 1)
    if "pitch_roll_yaw" in blocks:
        return _scaled(razor_m0.orientation_deg(np.array(blocks["pitch_roll_yaw"])).tolist(), 1)
    quaternion = blocks.get("quaternion_wxyz") or blocks.get("quaternion", [])[::-1]
    if not quaternion:
        return None
    w, x, y, z = quaternion
    length_squared = w * w + x * x + y * y + z * z or 1.0
    roll = math.atan2(2 * (w * x + y * z), w * w - x * x - y * y + z * z)
    pitch = math.asin(max(-1.0, min(1.0, 2 * (w * y - x * z) / length_squared)))
    yaw = math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
    return _scaled([roll, pitch, yaw], 180 / math.pi)


def _scaled(values: list[float], factor: float) -> Triple:
    return values[0] * factor, values[1] * factor, values[2] * factor
