"""Speed and sides from the lower back and a phone, which rest on a model of the body."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import analyse, read_path
from analysis.signals import track
from analysis.simulate import Walker, simulate
from benchmarks.corpus import NO_GYROSCOPE, Corpus
from tests.analysis.gait.real_walks import real
from tests.support import shared


def speed(walk):
    return analyse(walk).metrics["speed_mps"]


def synthetic(placement, walker=None, **options):
    return simulate(walker or Walker(), [placement], duration_s=25, random_mount=True, **options)


@pytest.mark.parametrize("placement", ["lower_back", "right_pocket", "left_thigh"])
@pytest.mark.parametrize("speed_mps", [0.3, 0.5, 1.0])
def test_a_slow_synthetic_walker_does_not_read_fast(placement, speed_mps):
    made = synthetic(placement, Walker(speed_mps))
    assert speed(made.walk) == pytest.approx(made.truth.speed_mps, abs=0.05)


@pytest.mark.parametrize("trial", ["2FB", "FBPO"])
def test_short_quick_uneven_steps_after_a_stroke_are_slow(trial):
    assert speed(real("maartens_treadmill", f"maartens_MR003_{trial}", "back")) == pytest.approx(
        0.4, abs=0.08
    )


def test_a_taller_person_covers_more_ground_with_the_same_motion():
    for placement in "lower_back", "pocket", "bag":
        walk = synthetic(placement).walk
        assert speed(replace(walk, height_m=1.9)) > 1.08 * speed(replace(walk, height_m=1.55))


@pytest.mark.parametrize("person", ["s01", "s05", "s08", "s19"])
def test_a_real_pocket_gives_the_same_speed_without_its_gyroscope(person):
    full, bare = (
        speed(real("motionsense", f"{person}_wlk_7", v)) for v in ("pocket", "pocket" + NO_GYROSCOPE)
    )
    assert bare == pytest.approx(full, abs=0.03)


@pytest.mark.parametrize("speed_mps", [1.2, 1.6])
def test_a_strapped_thigh_s_swing_corrects_what_the_knee_adds(speed_mps):
    made = synthetic("left_thigh", Walker(speed_mps))
    assert speed(made.walk) == pytest.approx(made.truth.speed_mps, abs=0.07)


def test_a_strapped_thigh_without_its_gyroscope_needs_the_distance():
    made = synthetic("left_thigh", gyro=False, distance_m=25)
    assert "needs the gyroscope" in analyse(made.walk).withheld["speed_mps"]
    assert speed(replace(made.walk, distance_m=25)) == pytest.approx(made.truth.speed_mps, abs=0.05)


def test_a_phone_that_hardly_swings_is_not_slowed_by_being_called_a_thigh_strap():
    walk = real("motionsense", "s19_wlk_7", "pocket")
    strapped = replace(walk, sensors=(replace(walk.sensors[0], placement="right_thigh"),))
    assert speed(strapped) == pytest.approx(speed(walk), abs=0.02)


@pytest.mark.parametrize("placement", ["lower_back", "pocket", "left_thigh", "hand"])
@pytest.mark.parametrize("gyro", [True, False])
def test_without_gravity_lengths_need_the_distance(placement, gyro):
    made = synthetic(placement, gravity=False, gyro=gyro, distance_m=25)
    result = analyse(made.walk)
    for key in "speed_mps", "stride_length_m", "distance_m":
        assert "Switch on Gravity" in result.withheld[key]
    assert all(stride.length_m is None for stride in result.strides)
    measured = replace(made.walk, distance_m=made.truth.distance_m)
    assert speed(measured) == pytest.approx(made.truth.speed_mps, abs=0.1)


@pytest.mark.parametrize("placement", ["left_pocket", "right_thigh"])
def test_one_thigh_gives_sides_but_no_asymmetry(placement):
    result = analyse(synthetic(placement, Walker(limp=0.3)).walk)
    assert {contact.side for contact in result.contacts} == {"left", "right"}
    assert "each foot" in result.withheld["step_time_asymmetry_pct"]
    assert not any("step_time_s" in values for values in result.sides.values())


@pytest.mark.parametrize("lacking", ["gyro", "gravity"])
def test_the_back_names_no_side_without(lacking):
    result = analyse(synthetic("lower_back", Walker(limp=0.5), **{lacking: False}).walk)
    assert {contact.side for contact in result.contacts} == {None}
    assert "with gyroscope and gravity" in result.withheld["step_time_asymmetry_pct"]
    assert result.sides == {}


def test_a_back_that_hardly_sways_names_no_side():
    result = analyse(read_path(shared("faults", "back_sides_swapped.json.gz")))
    assert {contact.side for contact in result.contacts} == {None}
    assert "swayed too little" in result.withheld["step_time_asymmetry_pct"]
    assert "speed_mps" in result.metrics


def test_detectors_methods_and_the_timed_test_share_one_fusion_a_sensor(monkeypatch):
    calls, fuse = [], track.fuse
    monkeypatch.setattr(track, "fuse", lambda *channels: calls.append(1) or fuse(*channels))
    placements = [
        "lower_back",
        *(f"{side}_{part}" for side in ("left", "right") for part in ("thigh", "shank", "foot")),
    ]
    result = analyse(replace(simulate(Walker(), placements).walk, test="tug"))
    assert {"foot_angle", "phase_clusters"} <= set(result.methods)
    assert len(calls) == len(placements)


@pytest.mark.parametrize("placement, standing_s", [("lower_back", 3), ("lower_back", 0.5), ("left_foot", 3)])
def test_the_fusion_finds_the_bias_and_the_vertical(placement, standing_s):
    (sensor,) = synthetic(placement, standing_s=standing_s, orientation=True).walk.sensors
    fusion = track.to_track(replace(sensor, gyr_dps=sensor.gyr_dps + np.array([4, -3, 5]))).segments[0].fusion
    assert (fusion.gyr_dps - sensor.gyr_dps).mean(axis=0) == pytest.approx([0, 0, 0], abs=0.5)
    roll, pitch, _ = np.radians(sensor.orientation_deg.T)
    true_up = np.column_stack([-np.sin(pitch), np.cos(pitch) * np.sin(roll), np.cos(pitch) * np.cos(roll)])
    assert np.median(np.degrees(np.linalg.norm(fusion.up - true_up, axis=1))) < 1


def test_a_measured_course_with_a_turn_gives_the_back_the_feet_s_speed():
    corpus, errors_mps = Corpus(shared("walks")), []
    for back, feet in zip(*(corpus.cases("voisard_healthy", view) for view in ("back", "feet")), strict=True):
        measured = replace(back.walk, distance_m=feet.result.metrics["distance_m"])
        errors_mps.append(speed(measured) - feet.result.metrics["speed_mps"])
    assert np.mean(errors_mps) == pytest.approx(0, abs=0.015)
