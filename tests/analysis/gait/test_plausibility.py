"""Each rule that repairs or withholds: that it acts, names its cause, and spares a sound walk."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from analysis import Walk, analyse
from analysis.gait.events import Gait
from analysis.plausibility import human
from analysis.result import Contact, Span, Stride
from analysis.simulate import Walker, simulate
from benchmarks.damages import rows
from tests.analysis.gait.real_walks import real
from tests.exports import read, table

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


@pytest.mark.parametrize("placement", ["left_foot", "left_ankle", "pocket"])
@pytest.mark.parametrize("late_rows", [-20, 12])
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


@pytest.mark.parametrize(
    "placement, factor, words",
    [
        ("left_ankle", 2, "steps this hard"),
        ("lower_back", 2, "sampling rate"),
        ("hand", 1 / 0.6, "steps this long"),
        ("lower_back", 0.5, "body bounces"),
        ("pocket", 0.5, "sampling rate"),
    ],
)
def test_a_wrong_rate_gives_no_number(placement, factor, words):
    result = analyse(changed(made(placement, speed_mps=1.4, gyro=False).walk, time_s=lambda t: t * factor))
    assert result.metrics == {} and words in result.message and "sampling rate" in result.message


def test_slow_hard_steps_are_believed_on_crutches():
    walk = changed(made("lower_back", gyro=False).walk, time_s=lambda time_s: time_s * 2)
    assert "cadence_spm" in analyse(replace(walk, aid="crutches")).metrics


def test_a_shuffle_quicker_than_any_walk_gives_no_number():
    walk = simulate(Walker(0.7, cadence_spm=185, shuffle=0.5), FEET).walk
    assert "too quick" in analyse(walk).message


@pytest.mark.parametrize(
    "walker",
    [
        Walker(0.25),
        Walker(0.4, shuffle=1, cadence_spm=140),
        Walker(0.5, limp=1, stiff_knee=1),
        Walker(0.6, falter=0.6, variability=0.1),
        Walker(1.9, height_m=1.6),
    ],
)
@pytest.mark.parametrize("placements", [FEET, ("left_ankle",), ("lower_back",), ("pocket",)], ids="+".join)
def test_odd_but_sound_walks_keep_their_values(walker, placements):
    result = analyse(simulate(walker, placements, duration_s=40, turns_deg=[180], random_mount=True).walk)
    assert {"speed_mps", "cadence_spm", "step_count", "distance_m"} <= result.metrics.keys()


@pytest.mark.parametrize("axes", [slice(None), slice(1, 2)], ids=["all axes", "one axis"])
def test_a_stuck_gyroscope_is_left_out_and_no_step_is_lost(axes):
    simulation = made("pocket")
    result = analyse(changed(simulation.walk, gyr_dps=held(1200, 3000, axes)))
    assert says(result, "gyroscope was stuck for 18 s")
    assert result.metrics["step_count"] == pytest.approx(simulation.truth.step_count, abs=2)


def test_dead_axes_are_named():
    walk = made("lower_back").walk
    assert says(analyse(changed(walk, gyr_dps=lambda gyr: gyr * [1, 1, 0])), "axis of the gyroscope")
    assert "never changes" in analyse(changed(walk, acc_mps2=lambda a: a * [0, 1, 1])).withheld["speed_mps"]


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


def foot_gait(lengths_m, distance_m, labels=("walking",)):
    strides = tuple(Stride("left", t, t + 1, length_m, True) for t, length_m in enumerate(lengths_m))
    contacts = tuple(Contact(t, "left") for t in range(len(strides) + 1))
    bouts = tuple(Span(label, 0, len(strides)) for label in labels)
    return Gait("foot", contacts, (), strides, (), bouts, False, distance_m, True)


@pytest.mark.parametrize(
    "gait, keys",
    [
        (foot_gait([1.3] * 20, 26), set()),
        (foot_gait([2.4] * 20, 48), {"speed_mps", "stride_length_m", "distance_m"}),
        (foot_gait([1.3] * 4 + [None] * 16, None), {"speed_mps", "stride_length_m", "distance_m"}),
        (foot_gait([1.3] * 14 + [None] * 6, None), {"distance_m"}),
        (foot_gait([1.3] * 20, 0.05), {"distance_m"}),
        (foot_gait([1.3] * 20, 26, ("walking", "stairs")), {"distance_m"}),
    ],
)
def test_lengths_are_held_against_height_and_distance_against_steps(gait, keys):
    doubts = [d for check in (human.lengths, human.distance) for d in check(Walk((), height_m=1.7), [], gait)]
    assert {key for doubt in doubts for key in doubt.keys} == keys


@pytest.mark.parametrize("spoilt, has_distance", [(2, True), (8, False)])
def test_strides_without_a_length_do_not_shorten_the_distance(spoilt, has_distance):
    simulation = made("left_foot")
    acc = simulation.walk.sensors[0].acc_mps2.copy()
    for contact in [c for c in simulation.truth.contacts if c.side == "left"][3 : 3 + 2 * spoilt : 2]:
        acc[round(100 * contact.t_s) - 12 : round(100 * contact.t_s) - 2, 0] += 30
    result = analyse(changed(simulation.walk, acc_mps2=lambda _: acc))
    assert result.metrics["speed_mps"] == pytest.approx(simulation.truth.speed_mps, abs=0.05)
    wanted = pytest.approx(simulation.truth.distance_m, rel=0.04) if has_distance else None
    assert result.metrics.get("distance_m") == wanted


def foot_files(skipped_rows, start_s=0):
    header = "time_s,acc_x (m/s2),acc_y (m/s2),acc_z (m/s2),gyr_x (deg/s),gyr_y (deg/s),gyr_z (deg/s)"
    return {
        f"{s.placement}.csv": table(
            header, start_s + s.time_s[skip:] - skip / 100, s.acc_mps2[skip:], s.gyr_dps[skip:]
        )
        for s, skip in zip(made(*FEET).walk.sensors, (0, skipped_rows), strict=True)
    }


@pytest.mark.parametrize("skipped_rows", [0, 3])
def test_files_that_each_count_from_their_own_start_give_no_timing_between_the_feet(skipped_rows):
    result = analyse(read(foot_files(skipped_rows)))
    assert "clock" in result.withheld["step_time_asymmetry_pct"]
    assert {"speed_mps", "swing_time_asymmetry_pct"} <= result.metrics.keys()


def test_files_on_one_clock_and_feet_in_one_table_do():
    assert analyse(read(foot_files(0, start_s=500))).metrics["step_time_asymmetry_pct"] < 3
    left, right = made(*FEET).walk.sensors
    names = (f"{foot}_{channel}_{axis}" for foot in FEET for channel in ("acc", "gyr") for axis in "xyz")
    columns = left.time_s, left.acc_mps2, left.gyr_dps, right.acc_mps2, right.gyr_dps
    assert analyse(read(table(",".join(["time_s", *names]), *columns))).metrics["step_time_asymmetry_pct"] < 3


def test_uneven_steps_from_legs_that_swing_alike_are_an_offset_and_a_limp_is_not():
    walk = made(*FEET).walk
    left, right = walk.sensors
    result = analyse(replace(walk, sensors=(left, replace(right, time_s=right.time_s + 0.07))))
    assert "clock" in result.withheld["step_time_asymmetry_pct"]
    limping = analyse(simulate(Walker(0.8, limp=0.7), FEET).walk)
    assert limping.metrics["step_time_asymmetry_pct"] > 20


def test_feet_that_were_each_stamped_on_delivery_give_no_timing_between_them():
    walk = made(*FEET).walk
    late = [replace(s, time_s=np.ceil(s.time_s / 0.1) * 0.1 + 0.02 * n) for n, s in enumerate(walk.sensors)]
    assert "clock" in analyse(replace(walk, sensors=tuple(late))).withheld["step_time_asymmetry_pct"]


def test_joint_angles_need_a_common_clock():
    walk = made("left_thigh", "left_shank").walk
    assert "knee_range_deg" in analyse(walk).metrics
    assert "clock" in analyse(replace(walk, synchronised=False)).methods_skipped["phase_clusters"]


def test_a_shank_without_gravity_gives_no_stance():
    assert "gravity" in analyse(made("left_ankle", gravity=False).walk).withheld["stance_pct"]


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


def test_a_gyroscope_on_a_clock_of_its_own_is_left_out():
    walk = real("voisard_healthy", "voisard-10-1", "one foot")
    result = analyse(changed(walk, gyr_dps=lambda gyr: gyr[(0.99 * np.arange(len(gyr))).astype(int)]))
    assert says(result, "out of time") and "faulty" in result.withheld["speed_mps"]


def test_a_phone_that_is_put_down_hard_is_not_stuck():
    (sensor,) = made("pocket", rate_hz=60, standing_s=0.2).walk.sensors
    acc = np.vstack([sensor.acc_mps2[:1500], np.tile([0, 0, 9.8], (7200, 1))]).round(1)
    acc[1600::97, 0] = 0.1
    gyr = np.vstack([sensor.gyr_dps[:1500], np.zeros((7200, 3))]).round(1)
    result = analyse(Walk((replace(sensor, time_s=np.arange(8700) / 60, acc_mps2=acc, gyr_dps=gyr),)))
    assert "step_count" in result.metrics and not result.warnings


def test_a_back_whose_gyroscope_contradicts_it_has_no_speed_or_variability():
    walk = made("lower_back", turns_deg=(180, -180)).walk
    result = analyse(changed(walk, gyr_dps=lambda gyr: gyr[:, [2, 0, 1]]))
    assert "faulty" in result.withheld["speed_mps"] and "faulty" in result.withheld["stride_time_cv_pct"]


def test_a_measured_distance_does_not_make_a_walk_of_an_impossible_cadence():
    walk = changed(made("left_ankle", gyro=False).walk, time_s=lambda time_s: time_s * 2)
    assert analyse(replace(walk, distance_m=30)).status == "unusable"
