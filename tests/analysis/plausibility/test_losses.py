"""Frozen, sparse and missing samples give no partial answer."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import Walk, analyse
from benchmarks.damages import rows
from tests.analysis.gait.real_walks import real
from tests.analysis.plausibility.flaws import FEET, SINGLES, changed, held, made, says, thinned


@pytest.mark.parametrize("axes", [slice(None), slice(1, 2)], ids=["all axes", "one axis"])
def test_a_stuck_gyroscope_is_left_out_and_no_step_is_lost(axes):
    simulation = made("pocket")
    result = analyse(changed(simulation.walk, gyr_dps=held(1200, 3000, axes)))
    assert says(result, "gyroscope was stuck for 18 s")
    assert result.metrics["step_count"] == pytest.approx(simulation.truth.step_count, abs=2)


@pytest.mark.parametrize("placement", SINGLES)
@pytest.mark.parametrize("end", [7000, 12_600], ids=["for a while", "for good"])
def test_a_frozen_sensor_is_no_rest_in_a_timed_walk(placement, end):
    simulation = made(placement, duration_s=126)
    walk = replace(changed(simulation.walk, acc_mps2=held(5000, end), gyr_dps=held(5000, end)), test="2mwt")
    result = analyse(walk)
    for key in ("rest_time_s", "two_minute_distance_m", "step_count", "distance_m"):
        assert "stuck" in result.withheld[key]
    assert result.metrics["cadence_spm"] == pytest.approx(simulation.truth.cadence_spm, rel=0.02)
    # The distance that was walked is known, but not how much of it the sensor saw.
    measured = analyse(replace(walk, distance_m=140))
    assert measured.metrics["two_minute_distance_m"] == 140
    assert measured.metrics["speed_mps"] == pytest.approx(result.metrics["speed_mps"])


@pytest.mark.parametrize("placement", SINGLES)
def test_a_true_rest_on_a_coarse_sensor_is_a_rest(placement):
    walk = replace(made(placement, duration_s=126, rests_s=(15,), noise=0.1).walk, test="2mwt")
    coarse = changed(walk, acc_mps2=lambda acc: (acc / 0.15).round() * 0.15, gyr_dps=np.round)
    assert analyse(coarse).metrics["rest_time_s"] == pytest.approx(15, abs=2.5)


@pytest.mark.parametrize("placement", ["lower_back", "pocket"])
def test_a_coarse_sensor_that_freezes_is_seen_too(placement):
    walk = changed(made(placement, rate_hz=60, gyro=False).walk, acc_mps2=lambda acc: acc.round(1))
    assert says(analyse(changed(walk, acc_mps2=held(900, 1300))), "stuck")


def test_a_moments_stall_costs_nothing():
    simulation = made("lower_back")
    result = analyse(changed(simulation.walk, acc_mps2=held(1500, 1540), gyr_dps=held(1500, 1540)))
    assert result.metrics["step_count"] == pytest.approx(simulation.truth.step_count, abs=1)


@pytest.mark.parametrize("lost_s, speed, cadence", [(3, True, True), (10, False, True), (21, False, False)])
def test_the_more_of_a_walk_is_lost_the_less_is_said(lost_s, speed, cadence):
    index = np.arange(3000)
    kept = (index < 800) | (index > 800 + 100 * lost_s) | (index % 20 == 0)
    result = analyse(thinned(made("lower_back").walk, kept))
    assert says(result, "rate collapsed") and "step_count" not in result.metrics
    assert ("speed_mps" in result.metrics, "cadence_spm" in result.metrics) == (speed, cadence)


@pytest.mark.parametrize(
    "kept, words",
    [
        (np.arange(6000) % 700 < 620, "kept breaking off"),
        ((np.abs(np.arange(6000) - 3000) > 400) | (np.arange(6000) % 100 < 60), "scraps"),
    ],
)
def test_dropouts_withhold_the_totals(kept, words):
    assert words in analyse(thinned(made("lower_back", duration_s=60).walk, kept)).withheld["step_count"]


def test_steps_that_the_detector_misses_withhold_the_totals():
    walk = made("left_foot", duration_s=60).walk
    # Bounced on the spot, as hard as in the walk.
    beat = np.sin(2 * np.pi * np.arange(2000) / 100)[:, None]
    (sensor,) = walk.sensors
    acc = np.vstack([sensor.acc_mps2, sensor.acc_mps2[-1] + beat * [0, 0, 9]])
    gyr = np.vstack([sensor.gyr_dps, np.resize(sensor.gyr_dps[-50:], (2000, 3))])
    longer = replace(sensor, time_s=np.arange(len(acc)) / 100, acc_mps2=acc, gyr_dps=gyr)
    result = analyse(replace(walk, sensors=(longer,)))
    assert "moved rhythmically" in result.withheld["step_count"]
    assert "speed_mps" in result.metrics


@pytest.mark.parametrize(
    "placement, every, withheld, given",
    [
        ("left_foot", 8, {"speed_mps"}, {"cadence_spm"}),
        ("left_foot", 5, {"speed_mps", "distance_m"}, {"step_count"}),
        ("left_foot", 3, {"stance_pct", "stride_time_cv_pct"}, {"step_count"}),
        ("lower_back", 6, {"speed_mps", "step_regularity"}, {"step_count"}),
        ("lower_back", 4, {"harmonic_ratio"}, {"speed_mps", "stride_time_cv_pct"}),
        ("pocket", 8, {"speed_mps"}, {"step_count"}),
        ("pocket", 5, {"stride_time_cv_pct"}, {"speed_mps"}),
    ],
)
@pytest.mark.parametrize("repeated", [False, True], ids=["dropped", "repeated"])
def test_a_low_rate_withholds_what_it_spoils(placement, every, withheld, given, repeated):
    walk = made(placement).walk
    if repeated:
        walk = changed(
            thinned(walk, np.arange(3000) // every * every), time_s=lambda _: np.arange(3000) / 100
        )
    else:
        walk = thinned(walk, slice(None, None, every))
    result = analyse(walk)
    assert all("samples a second are too few" in result.withheld[key] for key in withheld)
    assert given <= result.metrics.keys()


def test_a_real_foot_at_25_hz_whose_strides_do_not_close_gives_no_speed():
    walk = real("voisard_healthy", "voisard-10-1", "one foot")
    assert "too few" in analyse(thinned(walk, slice(None, None, 4))).withheld["speed_mps"]


def test_a_real_foot_at_10_hz_has_no_step_count_and_no_use_for_a_distance():
    walk = thinned(real("voisard_healthy", "voisard-10-1", "one foot"), slice(None, None, 10))
    result = analyse(walk)
    assert "too few" in result.withheld["step_count"] and "distance" not in result.withheld["speed_mps"]


@pytest.mark.parametrize("kept", [slice(1200, None), slice(1800)], ids=["late", "early"])
def test_a_sensor_that_is_off_for_part_of_the_walk_shortens_no_total(kept):
    simulation = made(*FEET, "lower_back")
    left, right, back = simulation.walk.sensors
    result = analyse(replace(simulation.walk, sensors=(rows(left, kept), right)))
    assert "left foot sensor was off" in result.withheld["distance_m"] and "step_count" not in result.metrics
    result = analyse(replace(simulation.walk, sensors=(rows(left, kept), rows(right, kept), back)))
    assert result.metrics["step_count"] == pytest.approx(simulation.truth.step_count, abs=2)


def test_a_rate_that_is_low_for_most_of_the_walk_counts_as_low():
    index = np.arange(3000)
    result = analyse(thinned(made("lower_back").walk, (index < 600) | (index % 8 == 0)))
    assert "too few" in result.withheld["speed_mps"]


def test_a_phone_that_is_put_down_hard_is_not_stuck():
    (sensor,) = made("pocket", rate_hz=60, standing_s=0.2).walk.sensors
    acc = np.vstack([sensor.acc_mps2[:1500], np.tile([0, 0, 9.8], (7200, 1))]).round(1)
    acc[1600::97, 0] = 0.1
    gyr = np.vstack([sensor.gyr_dps[:1500], np.zeros((7200, 3))]).round(1)
    result = analyse(Walk((replace(sensor, time_s=np.arange(8700) / 60, acc_mps2=acc, gyr_dps=gyr),)))
    assert "step_count" in result.metrics and not result.warnings


def test_a_coarse_sensor_that_freezes_in_mid_turn_is_stuck_whatever_gravity_reads():
    walk = changed(made("pocket", rate_hz=60).walk, acc_mps2=lambda acc: acc.round(1))
    (sensor,) = walk.sensors
    weighs = np.abs(np.linalg.norm(sensor.acc_mps2, axis=1) - 9.8) < 0.2
    first = 900 + int(np.argmax((weighs & (np.abs(sensor.gyr_dps[:, 1]) > 40))[900:]))
    assert says(analyse(changed(walk, acc_mps2=held(first, None), gyr_dps=held(first, None))), "stuck")
