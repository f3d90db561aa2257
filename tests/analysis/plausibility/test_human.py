"""What no walker does is withheld, and odd walkers keep their values."""

from dataclasses import replace

import pytest

from analysis import Walk, analyse, plausibility
from analysis.gait.events import Gait
from analysis.gait.measures import measure
from analysis.result import Contact, Span, Stride
from analysis.signals.track import to_track
from analysis.simulate import Walker, simulate
from tests.analysis.gait.real_walks import real
from tests.analysis.plausibility.flaws import FEET, changed, made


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
    track = to_track(made("left_foot", duration_s=22).walk.sensors[0])
    doubts = plausibility.doubts(Walk((), height_m=1.7), [track], gait, [])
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


def test_a_measured_distance_does_not_make_a_walk_of_an_impossible_cadence():
    walk = changed(made("left_ankle", gyro=False).walk, time_s=lambda time_s: time_s * 2)
    assert analyse(replace(walk, distance_m=30)).status == "unusable"


def test_a_few_brisk_steps_between_runs_are_no_walk():
    track = to_track(made("left_foot").walk.sensors[0])
    strides = tuple(Stride("left", 5 + 0.74 * n, 5.74 + 0.74 * n, 1.3, True) for n in range(8))
    walking = Gait("foot", (Contact(5, "left"),), (), strides, (), (Span("walking", 5, 11),), integrated=True)
    between_runs = replace(walking, bouts=(*walking.bouts, Span("running", 11, 28)))
    for gait, doubted in ((walking, False), (between_runs, True)):
        assert (
            any("too quick" in d.reason for d in plausibility.doubts(Walk(()), [track], gait, [])) == doubted
        )


def test_a_frail_walker_who_lands_twice_a_step_keeps_a_speed():
    assert "speed_mps" in analyse(real("pires_10mwt", "pires_p021_041", "back")).metrics


def test_a_foot_that_is_mostly_in_the_air_has_no_stance():
    gait = foot_gait([1.3] * 10, 13)
    lifts = tuple(Contact(t + 0.3, "left") for t in range(10))
    assert "stance_pct" in measure(replace(gait, final_contacts=lifts)).withheld


def test_a_patient_who_stamps_slowly_keeps_a_speed():
    assert "speed_mps" in analyse(real("truong2019", "truong-140-01", "one foot")).metrics
