"""What the user says about a walk, and the errors that ask for such things."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, TypeVar, get_args

from analysis.walk import AIDS, PACES, PLACEMENTS, TESTS, Aid, Axis, InvalidWalk, Pace, Placement, Test, Walk

T = TypeVar("T", bound=str)

AccUnit = Literal["m/s2", "g", "mg"]
GyrUnit = Literal["deg/s", "rad/s"]
AngleUnit = Literal["deg", "rad"]
TimeUnit = Literal["s", "ms", "us", "ns"]

ACC_UNITS: tuple[AccUnit, ...] = get_args(AccUnit)
GYR_UNITS: tuple[GyrUnit, ...] = get_args(GyrUnit)
ANGLE_UNITS: tuple[AngleUnit, ...] = get_args(AngleUnit)
TIME_UNITS: tuple[TimeUnit, ...] = get_args(TimeUnit)
AXES: tuple[Axis, ...] = get_args(Axis)

CHOICES: dict[str, tuple[str, ...]] = {
    "placement": PLACEMENTS,
    "forward_axis": AXES,
    "test": TESTS,
    "pace": PACES,
    "aid": AIDS,
    "time_unit": TIME_UNITS,
    "acc_unit": ACC_UNITS,
    "gyr_unit": GYR_UNITS,
    "angle_unit": ANGLE_UNITS,
}
RANGES = {
    "height_m": (0.5, 2.5),
    "distance_m": (0.1, 50_000),
    "timed_distance_m": (0.1, 50_000),
    "rate_hz": (0.1, 10_000),
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What the user says about a walk."""

    # These override what the file says. Several placements follow the file's order, or that of `select`.
    placement: Placement | tuple[Placement, ...] | None = None
    ignore_names: bool = False  # the placements are right, though the file's names put them in another order
    forward_axis: Axis | None = None
    height_m: float | None = None
    test: Test | None = None
    pace: Pace | None = None
    aid: Aid | None = None
    distance_m: float | None = None
    timed_distance_m: float | None = None
    started_at: datetime | None = None

    # These apply only where a file is silent, so that one set of options serves files of several kinds.
    rate_hz: float | None = None
    time_unit: TimeUnit | None = None
    acc_unit: AccUnit | None = None
    gyr_unit: GyrUnit | None = None
    angle_unit: AngleUnit | None = None
    layout: str | None = None  # the blocks of a line without a header, such as "euler,gyro,acc"
    select: str | tuple[str, ...] | None = None  # which of several people, recordings or sensors to read

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            for value in as_tuple(getattr(self, name)):
                if value not in choices:
                    raise InvalidWalk(f"`{name}` must be one of {', '.join(choices)}, not “{value}”.")
        for name, (low, high) in RANGES.items():
            if (number := getattr(self, name)) is not None and not low <= number <= high:
                raise InvalidWalk(f"`{name}` must be from {low:g} to {high:g}, not {number:g}.")


class Ambiguous(InvalidWalk):
    """The input can be read once the user states one field of `ReadOptions`, named by `option`."""

    def __init__(self, cause: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(cause, option, choices)
        self.cause, self.option, self.choices = cause, option, choices

    def __str__(self) -> str:
        return self.asking(lambda option: f"`{option}`")

    @property
    def questions(self) -> tuple["Ambiguous", ...]:
        """All that is open, this first."""
        return (self,)

    def asking(self, name_of: Callable[[str], str]) -> str:
        """The message, with each option named as this user types it."""
        return " ".join(f"{asked.cause} {asked.request(name_of(asked.option))}" for asked in self.questions)

    def request(self, name: str) -> str:
        choices = f": one of {', '.join(self.choices)}" if self.choices else ""
        return f"Give {name}{choices}."


class SeveralSources(Ambiguous):
    """The input holds more sensors, recordings or people than it was given placements for."""

    def request(self, name: str) -> str:
        return (
            f"Choose one with {name}, or, if they are sensors of one walk, "
            "give a placement for each, in this order."
        )


class NamesDisagree(Ambiguous):
    """The placements seem to be in the wrong order."""

    def request(self, name: str) -> str:
        return f"Give the placements in this order, or, if the names are wrong, set {name}."


class SeveralQuestions(Ambiguous):
    """Questions about one input, one for each option."""

    def __init__(self, *asked: Ambiguous) -> None:
        by_option: dict[str, Ambiguous] = {}
        for error in asked:
            for question in error.questions:
                by_option.setdefault(question.option, question)
        super().__init__(asked[0].cause, asked[0].option, asked[0].choices)
        self.args = tuple(by_option.values())

    @property
    def questions(self) -> tuple[Ambiguous, ...]:
        return self.args


def about(error: InvalidWalk, file: str) -> InvalidWalk:
    """The same error, saying which file it is about."""
    return reworded(error, lambda cause: f"{file}: {cause}") if file else error


def reworded(error: InvalidWalk, change: Callable[[str], str]) -> InvalidWalk:
    if not isinstance(error, Ambiguous):
        return type(error)(change(str(error)))
    return SeveralQuestions(
        *(type(asked)(change(asked.cause), asked.option, asked.choices) for asked in error.questions)
    )


def as_tuple(value: T | tuple[T, ...] | None) -> tuple[T, ...]:
    return value if isinstance(value, tuple) else (value,) if value else ()


def split_list(texts: Iterable[str]) -> tuple[str, ...]:
    """The words of a value that may be repeated, or given once as a list such as "left_foot,right_foot"."""
    return tuple(word for text in texts for word in re.findall(r"[^\s,;+|]+", text.lower()))


def apply(walk: Walk, options: ReadOptions) -> Walk:
    """The walk with what the user says about its protocol."""
    names = ("height_m", "test", "pace", "aid", "distance_m", "timed_distance_m", "started_at")
    stated = {name: value for name in names if (value := getattr(options, name)) is not None}
    if options.forward_axis:
        stated["sensors"] = tuple(
            replace(sensor, forward_axis=options.forward_axis) for sensor in walk.sensors
        )
    return replace(walk, **stated) if stated else walk
