"""Stairs, running and machines get no walking speed, and no patient's level walk is taken for them."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import Sensor, Walk, analyse
from analysis.simulate import Walker, simulate
from benchmarks.corpus import NO_GYROSCOPE, Corpus
from tests.analysis.gait.real_walks import one_after_another, opening, real
from tests.support import shared


def labels(result):
    return {bout.label for bout in result.bouts}


def synthetic_cycling(rpm, gyro):
    """A thigh that is hinged at a still hip, and swings between 35° and 80° from hanging."""
    time_s, radps, below_hip_m = np.arange(3000) / 100, rpm * np.pi / 30, 0.3
    swing = np.radians(22.5)
    angle = np.radians(57.5) + swing * np.sin(radps * time_s)
    rate, push = swing * radps * np.cos(radps * time_s), -swing * radps**2 * np.sin(radps * time_s)
    across, along = below_hip_m * push + 9.81 * np.sin(angle), below_hip_m * rate**2 + 9.81 * np.cos(angle)
    noise = np.random.default_rng(0).normal(0, 0.1, (len(time_s), 3))
    acc, gyr = np.column_stack([across, 0 * rate, along]), np.column_stack([0 * rate, -rate, 0 * rate])
    return Walk((Sensor("pocket", time_s, acc + noise, np.degrees(gyr) + noise if gyro else None),))


@pytest.mark.parametrize("rpm", [55, 80])
@pytest.mark.parametrize("gyro", [True, False])
def test_synthetic_cycling_is_no_walk(rpm, gyro):
    result = analyse(synthetic_cycling(rpm, gyro))
    assert (result.status, result.metrics) == ("no_walking", {})
    assert "cycling" in result.message


@pytest.mark.parametrize("name", ["p2_a15_trunk", "p2_a14_trunk"])
def test_a_bicycle_and_a_cross_trainer_are_known_at_the_trunk(name):
    assert "exercise machine" in analyse(real("dsads", name, "back")).message


def test_a_cyclist_s_jacket_pocket_is_not_taken_for_faint_steps():
    assert analyse(real("dsads", "p2_a15_trunk", "back as pocket")).status == "no_walking"


@pytest.mark.parametrize("view", ["back", "back as pocket"])
def test_an_old_person_s_soft_jog_is_running(view):
    assert "running" in analyse(real("sisfall", "SE12_D03", view)).message


@pytest.mark.parametrize("placement", ["lower_back", "pocket"])
@pytest.mark.parametrize(
    "walker", [Walker(0.4, 120, shuffle=0.9), Walker(0.7, 165, shuffle=0.5), Walker(1.9)]
)
def test_quick_synthetic_walkers_are_walking(placement, walker):
    assert labels(analyse(simulate(walker, [placement], duration_s=30).walk)) == {"walking"}


@pytest.mark.parametrize("gyroscope", ["", NO_GYROSCOPE])
@pytest.mark.parametrize(
    "dataset, view",
    [
        ("felius_retest", "back"),
        ("felius_recovery", "back"),
        ("maartens_treadmill", "back"),
        ("uniss_gaitrite", "back"),
        ("ryu_stroke_thigh", "pocket"),
        ("marpino_thigh", "pocket"),
        ("marpino_braces", "thigh"),
        ("weallwalk", "pocket"),
    ],
)
def test_no_part_of_a_level_walk_is_called_anything_else(dataset, view, gyroscope):
    cases = Corpus(shared("walks")).cases(dataset, view + gyroscope)
    assert [case.name for case in cases if labels(case.result) - {"walking"}] == []


@pytest.mark.parametrize(
    "name, dataset, view", [("SA02_D05", "sisfall", "back"), ("s02_ups_3", "motionsense", "pocket")]
)
@pytest.mark.parametrize(
    "known", [{"test": "2mwt"}, {"aid": "rollator"}, {"distance_m": 30}, {"timed_distance_m": 10}]
)
def test_a_timed_test_a_measured_course_or_a_frame_is_on_the_level(name, dataset, view, known):
    walk = real(dataset, name, view)
    result = analyse(walk)
    assert "looks like stairs" in result.withheld["speed_mps"]
    assert result.metrics["step_count"] > 10
    assert labels(analyse(replace(walk, **known))) == {"walking"}


@pytest.mark.parametrize("name", ["p008_015", "p071_135", "p095_176"])
def test_a_frail_walker_s_steps_are_found_in_a_pocket_as_at_the_back(name):
    back, pocket = (
        analyse(real("pires_10mwt", f"pires_{name}", v)).metrics for v in ("back", "back as pocket")
    )
    assert pocket["step_count"] == pytest.approx(back["step_count"], abs=2)
    assert pocket["cadence_spm"] == pytest.approx(back["cadence_spm"], rel=0.05)


def test_fidgeting_is_no_walk_without_a_gyroscope_either():
    corpus = Corpus(shared("walks"))
    for activity in "sit", "stand":
        cases = corpus.cases("motionsense", "pocket" + NO_GYROSCOPE, activity=activity)
        assert {case.result.status for case in cases} == {"no_walking"}


@pytest.mark.parametrize("view", ["back", "back as pocket"])
@pytest.mark.parametrize("visit", ["T3", "T5", "T7"])
def test_a_patient_who_sets_off_at_155_steps_a_minute_is_walking(visit, view):
    walk = opening(real("felius_recovery", f"felius-S9210H-{visit}-noaid", view), 8)
    assert labels(analyse(walk)) == {"walking"}


@pytest.mark.parametrize("person", ["s01", "s21", "s22"])
def test_a_walk_up_to_a_stairwell_keeps_its_speed_and_the_stairs_are_named(person):
    level = opening(real("motionsense", f"{person}_wlk_7", "pocket"), 18)
    result = analyse(one_after_another(level, real("motionsense", f"{person}_ups_3", "pocket")))
    assert result.metrics["speed_mps"] == pytest.approx(analyse(level).metrics["speed_mps"], abs=0.07)
    assert any("looked like stairs" in warning for warning in result.warnings)


def test_a_sensor_on_the_trunk_does_not_undo_the_machine_that_the_thigh_shows():
    trunk, thigh = real("dsads", "p4_a14_trunk", "back"), real("dsads", "p4_a14_thigh", "thigh")
    result = analyse(replace(trunk, sensors=trunk.sensors + thigh.sensors))
    assert (result.status, result.warnings) == ("no_walking", ())
    assert "exercise machine" in result.message
