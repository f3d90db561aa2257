"""Stamps that can be mended are, from a file and from a `gait-walk/1` document alike."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from analysis import analyse
from analysis.signals.clock import order_samples
from analysis.simulate import Walker, simulate
from tests.analysis.gait.real_walks import real
from tests.exports import EPOCH_S, read, table

MADE = simulate(Walker(), ["pocket"], duration_s=30, rate_hz=50)
(SENSOR,) = MADE.walk.sensors
TIME_S = SENSOR.time_s
HEADER = "time_s,acc_x (m/s2),acc_y (m/s2),acc_z (m/s2),gyr_x (deg/s),gyr_y (deg/s),gyr_z (deg/s)"


def with_stamps(time_s, rows, value):
    time_s = time_s.copy()
    time_s[rows] = value
    return time_s


def delivered(time_s, every_s, apart_s=0.0):
    batch = (time_s + 1e-9) // every_s
    return (batch + 1) * every_s + (np.arange(len(batch)) - np.searchsorted(batch, batch)) * apart_s


STAMPS = {
    "16-bit milliseconds": (TIME_S + 50) % 65.536,
    "32-bit microseconds": (TIME_S + 4280) % 4294.967296,
    "32-bit nanoseconds, many times": TIME_S % 4.294967296,
    "midnight": (TIME_S + 86_390) % 86_400,
    "summer time ends": TIME_S + EPOCH_S - 3600 * (TIME_S > 12),
    "summer time begins": TIME_S + EPOCH_S + 3600 * (TIME_S > 12),
    "zeros among dates": with_stamps(TIME_S + EPOCH_S, [300, 900], 0),
    "a packet of zeros on a clock from zero": with_stamps(TIME_S, slice(700, 725), 0),
    "a zero just after the start": with_stamps(TIME_S, 60, 0),
    "a stamp far ahead": with_stamps(TIME_S, 800, 9e5),
    "bursts": delivered(TIME_S, 0.2, 0.0003),
    "loose bursts": delivered(TIME_S, 0.2, 0.008),
    "whole seconds": np.floor(TIME_S + 1e-9) + EPOCH_S,
    "bursts on a counter that wraps": (delivered(TIME_S, 0.1) + 50) % 65.536,
}


@pytest.mark.parametrize("way_in", ["file", "document"])
@pytest.mark.parametrize("fault", STAMPS)
def test_the_walk_comes_out_whole_and_the_repair_is_named(fault, way_in):
    if way_in == "file":
        text = table(HEADER, STAMPS[fault].round(6), SENSOR.acc_mps2, SENSOR.gyr_dps)
        walk = read(text, placement="pocket", height_m=MADE.walk.height_m)
    else:
        walk = replace(MADE.walk, sensors=(replace(SENSOR, time_s=STAMPS[fault]),))
    result, clean = analyse(walk), analyse(MADE.walk)
    assert result.input.sensors[0].duration_s == pytest.approx(TIME_S[-1], abs=0.03)
    assert result.metrics["step_count"] == clean.metrics["step_count"]
    for key in ("speed_mps", "cadence_spm", "distance_m"):
        assert result.metrics[key] == pytest.approx(clean.metrics[key], rel=0.005)
    assert any("stamps" in text or "clock" in text for text in result.warnings)
    assert not any("gap" in text for text in result.warnings)


def test_a_walk_through_the_end_of_summer_time_keeps_its_start():
    start = datetime.fromisoformat("2026-10-25 02:59:50")
    stamps = [start + timedelta(seconds=t - 3600 * (t >= 10)) for t in TIME_S.tolist()]
    texts = [stamp.isoformat(" ", "milliseconds") for stamp in stamps]
    walk = read(
        table(HEADER.replace("time_s", "time"), texts, SENSOR.acc_mps2, SENSOR.gyr_dps), placement="pocket"
    )
    assert walk.started_at == start
    np.testing.assert_allclose(walk.sensors[0].time_s, TIME_S, atol=1e-3)


def test_a_lost_burst_stays_a_gap_and_a_late_one_does_not():
    stamps_s = delivered(TIME_S, 0.5)
    stamps_s[(TIME_S >= 5) & (TIME_S < 5.5)] += 0.4
    kept = (TIME_S < 15) | (TIME_S >= 15.5)
    clock = order_samples(stamps_s[kept], SENSOR.acc_mps2[kept])
    assert np.ptp(clock.time_s - TIME_S[kept]) < 0.06


def test_short_packets_that_are_lost_are_not_spread_over():
    kept = np.random.default_rng(0).random(500).repeat(3) > 0.1
    clock = order_samples(delivered(TIME_S, 0.06)[kept], SENSOR.acc_mps2[kept])
    assert np.ptp(clock.time_s - TIME_S[kept]) < 0.07


def test_true_samples_between_regular_holes_keep_their_times():
    kept = np.arange(len(TIME_S)) % 12 < 6
    np.testing.assert_array_equal(order_samples(TIME_S[kept], SENSOR.acc_mps2[kept]).time_s, TIME_S[kept])


def test_bursts_from_a_sensor_that_halves_its_rate_keep_their_times():
    kept = (TIME_S < 15) | (np.arange(len(TIME_S)) % 2 == 0)
    clock = order_samples(delivered(TIME_S[kept], 0.2), SENSOR.acc_mps2[kept])
    assert np.ptp(clock.time_s - TIME_S[kept]) < 0.15


def test_a_batch_that_comes_a_minute_late_is_no_wrap():
    time_s = np.arange(5000) / 50
    rows = np.r_[:500, 550:3500, 500:550, 3500:5000]
    clock = order_samples(time_s[rows], np.c_[time_s, time_s, time_s][rows])
    np.testing.assert_array_equal(clock.time_s, time_s)


def test_a_clock_that_starts_again_gives_no_totals():
    again = replace(SENSOR, time_s=np.where(TIME_S < 19, TIME_S, TIME_S - 19 + 0.007))
    result = analyse(replace(MADE.walk, sensors=(again,)))
    assert "restarted" in result.withheld["step_count"]
    assert result.metrics["cadence_spm"] == pytest.approx(MADE.truth.cadence_spm, rel=0.02)


def test_a_real_phones_ragged_deliveries_are_no_losses():
    (sensor,) = real("pires_10mwt", "pires_p020_039", "back").sensors
    steps_s = np.diff(order_samples(sensor.time_s, sensor.acc_mps2).time_s)
    assert np.ptp(np.diff(sensor.time_s)) > 0.05 and np.ptp(steps_s) < 0.005
