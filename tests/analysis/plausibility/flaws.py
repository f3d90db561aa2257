"""Synthetic walks, and ways to spoil them."""

from dataclasses import replace
from functools import cache

from analysis.simulate import Walker, simulate
from benchmarks.damages import rows

FEET = ("left_foot", "right_foot")
SINGLES = ["left_foot", "left_ankle", "lower_back", "pocket"]


@cache
def made(*placements, duration_s=30, speed_mps=1.2, **more):
    return simulate(Walker(speed_mps), placements, duration_s=duration_s, **more)


def changed(walk, **changes):
    """Each change is a function of a sensor's field."""
    sensors = (replace(s, **{name: f(getattr(s, name)) for name, f in changes.items()}) for s in walk.sensors)
    return replace(walk, sensors=tuple(sensors))


def held(first, end, axes=slice(None)):
    def hold(values):
        values = values.copy()
        values[first:end, axes] = values[first, axes]
        return values

    return hold


def thinned(walk, kept):
    return replace(walk, sensors=tuple(rows(sensor, kept) for sensor in walk.sensors))


def says(result, words):
    return any(words in text for text in (*result.warnings, result.message))
