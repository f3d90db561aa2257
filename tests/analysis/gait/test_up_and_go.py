"""Timed Up and Go from the lower back, with synthetic transfers around a synthetic walk."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import Sensor, analyse
from analysis.simulate import Walker, simulate
from tests.analysis.gait.real_walks import real

SEATED = np.tile([0, 0, 9.80665, 0, 0, 0], (300, 1))


def transfer(time_s, rise_m):
    """The trunk bows by 35° and straightens, while the pelvis rises or sinks."""
    phase = np.linspace(0, 2 * np.pi, round(100 * time_s))
    bow = np.radians(35) * (1 - np.cos(phase)) / 2
    upward = 9.80665 + 2 * np.pi * rise_m / time_s**2 * np.sin(phase)
    rate, none = np.degrees(np.gradient(bow)) * 100, 0 * phase
    return np.column_stack([-upward * np.sin(bow), none, upward * np.cos(bow), none, rate, none])


@pytest.mark.parametrize("speed_mps, transfer_s", [(1.0, 1.5), (0.5, 3.0)])
def test_it_is_timed_from_starting_to_rise_until_seated(speed_mps, transfer_s):
    walk = simulate(Walker(speed_mps), ["lower_back"], distance_m=7, standing_s=0.6, turns_deg=[180]).walk
    walking = np.hstack([walk.sensors[0].acc_mps2, walk.sensors[0].gyr_dps])
    rows = np.vstack([SEATED, transfer(transfer_s, 0.35), walking, transfer(transfer_s, -0.35), SEATED])
    sensor = Sensor("lower_back", np.arange(len(rows)) / 100, rows[:, :3], rows[:, 3:])
    result = analyse(replace(walk, sensors=(sensor,), test="tug"))
    assert result.metrics["tug_duration_s"] == pytest.approx(len(rows) / 100 - 6, rel=0.05)
    assert (result.phases[0].label, result.phases[-1].label) == ("standing_up", "sitting_down")


def test_a_walk_without_a_chair_is_not_timed():
    result = analyse(replace(simulate(Walker(), ["lower_back"]).walk, test="tug"))
    assert "Rising from the chair" in result.withheld["tug_duration_s"]


def test_a_time_that_nobody_achieves_is_withheld():
    walk = real("geotec_tug", "s06_04", "pocket")
    (sensor,) = walk.sensors
    result = analyse(replace(walk, sensors=(replace(sensor, gyr_dps=2 * sensor.gyr_dps),), test="tug"))
    assert "tug_duration_s" in result.withheld
