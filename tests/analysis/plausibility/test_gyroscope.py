"""A gyroscope that disagrees with its accelerometer is put right or left out, and a sound one is kept."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import analyse
from tests.analysis.gait.real_walks import real
from tests.analysis.plausibility.flaws import FEET, changed, made, says, thinned


@pytest.mark.parametrize("placement", ["left_foot", "left_ankle", "pocket"])
@pytest.mark.parametrize("late_rows", [-20, 12, 150])
def test_a_gyroscope_out_of_time_is_shifted(placement, late_rows):
    walk = made(placement).walk
    result = analyse(changed(walk, gyr_dps=lambda gyr: np.roll(gyr, late_rows, axis=0)))
    assert says(result, "ms behind" if late_rows > 0 else "ms ahead")
    assert result.metrics["speed_mps"] == pytest.approx(analyse(walk).metrics["speed_mps"], abs=0.03)


@pytest.mark.parametrize("placement", ["left_foot", "left_ankle"])
@pytest.mark.parametrize(
    "change, words", [(lambda gyr: gyr * 2, "about 2 times"), (lambda gyr: gyr[:, [2, 0, 1]], "axes")]
)
def test_a_leg_gyroscope_that_contradicts_gravity_is_named_and_the_steps_remain(placement, change, words):
    simulation = made(placement)
    result = analyse(changed(simulation.walk, gyr_dps=change))
    assert says(result, words)
    assert {"speed_mps", "distance_m", "stance_pct", "stride_time_cv_pct"} <= result.withheld.keys()
    assert result.metrics["cadence_spm"] == pytest.approx(simulation.truth.cadence_spm, rel=0.02)


def test_a_real_backs_gyroscope_out_of_time_is_shifted():
    walk = real("voisard_healthy", "voisard-10-1", "back")
    result = analyse(changed(walk, gyr_dps=lambda gyr: np.roll(gyr, 20, axis=0)))
    assert says(result, "ms behind")
    assert result.metrics["speed_mps"] == pytest.approx(analyse(walk).metrics["speed_mps"], abs=0.02)


def test_strides_that_no_gyroscope_could_close_have_no_length():
    walk = made("left_foot").walk
    result = analyse(changed(walk, acc_mps2=lambda acc: acc + np.abs(acc - acc[0]) * [0, 0, 1]))
    assert says(result, "do not add up") and "speed_mps" in result.withheld


def test_the_sound_foot_gives_the_speed_when_the_other_gyroscope_is_wrong():
    simulation = made(*FEET)
    left, right = simulation.walk.sensors
    result = analyse(replace(simulation.walk, sensors=(left, replace(right, gyr_dps=right.gyr_dps * 0.75))))
    assert says(result, "Right foot sensor: The gyroscope")
    assert result.metrics["speed_mps"] == pytest.approx(simulation.truth.speed_mps, abs=0.05)


def test_where_either_the_clock_or_the_gyroscope_may_be_wrong_only_the_steps_remain():
    simulation = made("left_foot")
    result = analyse(changed(simulation.walk, time_s=lambda time_s: time_s * 1.3))
    assert result.metrics == {"step_count": pytest.approx(simulation.truth.step_count, abs=2)}
    assert "sampling rate" in result.withheld["cadence_spm"]


def test_a_leg_names_the_rate_that_would_fit():
    result = analyse(changed(made("left_foot").walk, time_s=lambda time_s: time_s / 2))
    assert result.status == "unusable" and "0.5 times" in result.message


def test_a_gyroscope_that_tilts_the_trunk_in_every_turn_is_left_out():
    walk = made("lower_back", turns_deg=(180, -180)).walk
    assert says(analyse(changed(walk, gyr_dps=lambda gyr: gyr[:, [2, 0, 1]])), "tilt that gravity does not")
    assert says(analyse(changed(walk, gyr_dps=lambda gyr: gyr * [1, 1, 4])), "turns that no walker makes")


def test_a_thigh_that_swings_beyond_its_acceleration_gives_no_speed():
    result = analyse(changed(made("left_thigh").walk, gyr_dps=lambda gyr: gyr * 2))
    assert "gyroscope's range" in result.withheld["speed_mps"]


def test_a_gyroscope_that_slips_on_the_way_is_left_out():
    walk = real("maartens_treadmill", "maartens_MR011_1Reg", "one foot")
    result = analyse(changed(walk, gyr_dps=lambda gyr: np.vstack([gyr[:1900], gyr[1892:-8]])))
    assert says(result, "out of time") and "faulty" in result.withheld["speed_mps"]


def test_a_back_whose_gyroscope_contradicts_it_has_no_speed_or_variability():
    walk = made("lower_back", turns_deg=(180, -180)).walk
    result = analyse(changed(walk, gyr_dps=lambda gyr: gyr[:, [2, 0, 1]]))
    assert "faulty" in result.withheld["speed_mps"] and "faulty" in result.withheld["stride_time_cv_pct"]


@pytest.mark.parametrize("name, late_rows", [("truong-001-01", 20), ("truong-226-01", 0)])
def test_a_lag_whose_size_the_landings_do_not_show_is_not_guessed_at(name, late_rows):
    walk = changed(real("truong2019", name, "feet"), gyr_dps=lambda gyr: np.roll(gyr, late_rows, axis=0))
    assert says(analyse(walk), "Left foot sensor: The gyroscope is out of time")


def test_a_shanks_gyroscope_at_half_its_scale_is_noticed():
    walk = real("marpino_5m", "marpino_young_20180518_8", "ankles")
    assert says(analyse(changed(walk, gyr_dps=lambda gyr: gyr / 2)), "times as far")


def test_a_gyroscope_that_is_cut_off_is_not_taken_for_a_wrong_clock():
    walk = made("left_foot").walk
    index = np.r_[np.arange(3000), np.resize(np.arange(2900, 3000), 30_000)]
    standing_on = changed(thinned(walk, index), time_s=lambda _: np.arange(33_000) / 100)
    result = analyse(changed(standing_on, gyr_dps=lambda gyr: gyr.clip(-125, 125)))
    assert says(result, "cut off") and "cadence_spm" in result.metrics


def test_a_leg_without_a_gyroscope_gives_no_variability():
    assert "gyroscope" in analyse(made(*FEET, gyro=False).walk).withheld["stride_time_cv_pct"]


def test_one_legs_fault_condemns_the_other_gyroscope_if_that_fits_badly_too():
    walk = real("maartens_treadmill", "maartens_MR008_FBPO", "ankles")
    result = analyse(changed(walk, gyr_dps=lambda gyr: gyr[:, [2, 0, 1]]))
    assert says(result, "as badly as the other leg's") and "speed_mps" in result.withheld
