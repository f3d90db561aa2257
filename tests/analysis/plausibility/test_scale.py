"""Acceleration at a wrong scale, or with part of its gravity."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import analyse
from tests.analysis.plausibility.flaws import SINGLES, changed, made, says


@pytest.mark.parametrize("placement", SINGLES)
@pytest.mark.parametrize("times", [2, 4])
def test_a_range_set_too_wide_is_converted(placement, times):
    walk = made(placement).walk
    result = analyse(changed(walk, acc_mps2=lambda acc: acc * times))
    assert says(result, f"Gravity reads {times} g")
    assert result.metrics["speed_mps"] == pytest.approx(analyse(walk).metrics["speed_mps"])


@pytest.mark.parametrize("placement", SINGLES)
@pytest.mark.parametrize("times", [0.5, 0.8, 1.3])
def test_any_other_size_of_gravity_withholds_lengths_until_the_distance_is_given(placement, times):
    simulation = made(placement)
    walk = changed(simulation.walk, acc_mps2=lambda acc: acc * times)
    result = analyse(walk)
    assert says(result, "Gravity reads") and "speed_mps" in result.withheld
    assert not any(stride.length_m for stride in result.strides)
    assert "ankle_energy_mean_m2ps4" not in result.metrics
    measured = analyse(replace(walk, distance_m=simulation.truth.distance_m))
    assert measured.metrics["speed_mps"] == pytest.approx(simulation.truth.speed_mps, abs=0.08)


def test_a_range_that_changes_on_the_way_withholds_lengths():
    scale = np.where(np.arange(3000) > 1800, 2, 1)[:, None]
    result = analyse(changed(made("lower_back").walk, acc_mps2=lambda acc: acc * scale))
    assert "Gravity reads" in result.withheld["speed_mps"]


def test_what_a_phone_leaves_of_gravity_loses_no_steps():
    simulation = made("pocket", duration_s=60, gravity=False, gyro=False)
    left_in = np.outer(np.exp(-np.arange(6000) / 2500), [7, -5, 4])
    result = analyse(changed(simulation.walk, acc_mps2=lambda acc: acc + left_in))
    assert result.metrics["step_count"] == pytest.approx(simulation.truth.step_count, abs=3)
    assert "speed_mps" in result.withheld


def test_dead_axes_are_named():
    walk = made("lower_back").walk
    assert says(analyse(changed(walk, gyr_dps=lambda gyr: gyr * [1, 1, 0])), "axis of the gyroscope")
    assert "never changes" in analyse(changed(walk, acc_mps2=lambda a: a * [0, 1, 1])).withheld["speed_mps"]


def test_a_shank_without_gravity_gives_no_stance():
    assert "gravity" in analyse(made("left_ankle", gravity=False).walk).withheld["stance_pct"]


def test_gravity_that_fades_towards_the_end_counts_as_none():
    fading = np.outer(np.linspace(-2, 1, 3000).clip(0), [0, 0, 9.8])
    result = analyse(changed(made("lower_back").walk, acc_mps2=lambda acc: acc - fading))
    assert "speed_mps" in result.withheld and not result.input.sensors[0].gravity
