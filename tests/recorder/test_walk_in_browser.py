"""Recording one walk on an emulated phone."""

import json
import math

import numpy as np
import pytest
from playwright.sync_api import expect

from gaitweb.patients import devices
from gaitweb.recorder import plans
from gaitweb.recordings import storage
from gaitweb.recordings.models import Recording
from tests.recorder.handset import COUNTDOWN_S, LEAD_IN_S, real_rows, synthetic_walk
from tests.support import shared_reference, shared_walk

pytestmark = pytest.mark.browser

# Safari names itself, and gives motion only after asking, which it does only in answer to a tap.
IPHONE = """
Object.defineProperty(navigator, "userAgent", {value: "Mozilla/5.0 (iPhone; CPU iPhone OS 17_6)"});
delete navigator.vibrate; delete Navigator.prototype.vibrate;
sensor.live = false;
DeviceMotionEvent.requestPermission = async () => {
  if (window.event?.type !== "click") throw new DOMException("", "NotAllowedError");
  sensor.live = !window.refuses;
  return window.refuses ? "denied" : "granted";
};
"""


def received(recording):
    return storage.received_walk(recording).sensors[0]


def shown_numbers(handset):
    return [float(text) for text in handset.sees("result").locator("#measures b").all_inner_texts()]


def test_a_walk_is_cued_ends_on_standing_still_and_is_told_in_plain_words(handset, patient):
    rows, steps = synthetic_walk()
    page = handset.page
    handset.scan(patient)
    handset.start(rows[0].tolist())
    assert page.evaluate("cues.splice(0)") == ["Get ready", *["tone"] * 4, "vibration", "Go"]
    handset.play(rows)
    handset.sees("walking", "Walk now")
    assert not page.evaluate("screenLock.released")

    handset.rest(6)
    handset.sees("finished")
    assert page.evaluate("cues") == [*["tone"] * 3, "vibration", "Finished"]
    assert page.evaluate("screenLock.released")
    handset.hold("Press and hold to go on")
    recording = handset.measured()
    assert shown_numbers(handset)[1] == pytest.approx(steps, abs=1)
    assert (recording.test, recording.aid, recording.placements) == ("free_walk", "cane", ["right_pocket"])
    assert not recording.dated_by_receipt


def test_chromiums_own_sensor_events_keep_their_axes_and_units(page, patient):
    tools = page.context.new_cdp_session(page)
    readings = {"accelerometer": (1, 2, 9.5), "linear-acceleration": (0, 0, 0), "gyroscope": (0.1, 0.2, -0.3)}
    page.goto("/record/")
    for kind, values in readings.items():
        tools.send("Emulation.setSensorOverrideEnabled", {"enabled": True, "type": kind})
        reading = {"xyz": dict(zip("xyz", values, strict=True))}
        tools.send("Emulation.setSensorOverrideReadings", {"type": kind, "reading": reading})
    sample = page.evaluate(
        """async () => {
            const {listen} = await import("/static/recorder/motion.js");
            return new Promise((resolve) => listen((sample) => sample.gyr && resolve(sample)));
        }"""
    )
    assert sample["acc"] == pytest.approx(readings["accelerometer"], abs=0.1)
    assert sample["gyr"] == pytest.approx([math.degrees(rad) for rad in readings["gyroscope"]], abs=0.1)


def test_an_iphone_is_asked_for_permission_and_its_sign_is_turned(handset, patient):
    page = handset.page
    page.context.add_init_script(IPHONE)
    page.goto("/record/")
    page.get_by_role("textbox").fill(devices.start_pairing(patient).code)
    handset.press("Connect")
    handset.sees("home")
    page.evaluate("window.refuses = true")
    handset.prepare()
    handset.sees("denied", "choose Allow")

    page.reload()
    rows, _ = synthetic_walk(duration_s=10)
    handset.walk(rows * [1, -1, -1, -1, 1, 1, 1])
    sensor = received(handset.measured())
    first = np.searchsorted(sensor.time_s, LEAD_IN_S)
    start = first + np.abs(sensor.gyr_dps[first:, 1] - rows[300, 5]).argmin() - 300
    assert sensor.acc_mps2[start : start + 400] == pytest.approx(rows[:400, 1:4], abs=0.001)
    assert sensor.gyr_dps[start : start + 400] == pytest.approx(rows[:400, 4:], abs=0.01)


IOS = "Mozilla/5.0 (iPhone; CPU iPhone OS {} like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148"
IPAD = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 {}"


def pose_as(handset, user_agent, on_home_screen):
    fields = {"userAgent": user_agent, "standalone": on_home_screen, "maxTouchPoints": 5}
    descriptors = json.dumps({name: {"value": value} for name, value in fields.items()})
    handset.page.add_init_script(f"Object.defineProperties(navigator, {descriptors})")


@pytest.mark.parametrize(
    ("user_agent", "on_home_screen", "first_screen"),
    [
        pytest.param(IOS.format("16_4"), True, "auto-lock", id="16.4"),
        pytest.param(IOS.format("17_7_2"), True, "auto-lock", id="17.7"),
        pytest.param(IOS.format("18_3_2"), True, "auto-lock", id="18.3"),
        pytest.param(IOS.format("18_4"), True, "placement", id="18.4"),
        pytest.param(IOS.format("26_0"), True, "placement", id="26"),
        pytest.param(IOS.format("17_7_2"), False, "placement", id="17.7 in Safari"),
        pytest.param(IPAD.format("Version/17.6 Safari/605.1.15"), True, "auto-lock", id="iPad 17.6"),
        pytest.param(IPAD.format("Version/18.4 Safari/605.1.15"), True, "placement", id="iPad 18.4"),
        pytest.param(IPAD.format(""), True, "auto-lock", id="iPad of unknown age"),
    ],
)
def test_only_a_phone_whose_wake_lock_does_nothing_is_warned(
    handset, patient, user_agent, on_home_screen, first_screen
):
    pose_as(handset, user_agent, on_home_screen)
    handset.scan(patient)
    handset.press("Start a walk")
    handset.sees(first_screen).get_by_role("button", name="Back", exact=True).click()
    handset.sees("home")


def test_auto_lock_is_explained_before_a_walk_and_named_if_it_ends_one(handset, patient):
    pose_as(handset, IOS.format("17_6"), on_home_screen=True)
    handset.scan(patient)
    handset.press("Start a walk")
    handset.sees("auto-lock", "Display & Brightness")
    for name in ("It is set to Never", "Right trouser pocket", "No aid", "I understand", "Start"):
        handset.press(name)
    handset.sees("walking")
    handset.set_hidden(True)
    handset.sees("interrupted", "Auto-Lock")


def test_a_real_up_and_go_is_timed(handset, patient):
    plans.save_plan(patient, ["tug"], 10)
    phases = shared_reference("geotec_tug", "s01_01")["phases"]
    handset.scan(patient)
    handset.walk(real_rows(shared_walk("geotec_tug", "s01_01")), placement="Left trouser pocket")
    assert handset.measured().test == "tug"
    handset.sees("result", "The test took you")
    assert shown_numbers(handset)[0] == pytest.approx(phases[-1]["start_s"] - phases[0]["end_s"], abs=1)


def test_a_two_minute_walk_goes_on_through_a_rest_and_ends_on_time(handset, patient):
    plans.save_plan(patient, ["2mwt", "tug"], 10)
    rows, _ = synthetic_walk(duration_s=130, rests_s=[15])
    handset.scan(patient)
    handset.press("Start a walk")
    expect(handset.sees("test").get_by_role("button")).to_contain_text(["2 minute", "Up and go", "Back"])
    expect(handset.sees("test").get_by_role("button")).to_have_count(3)
    handset.page.go_back()
    handset.walk(rows, test="2 minute walk")
    assert "One minute left" in handset.page.evaluate("cues")
    assert received(handset.measured()).time_s[-1] == pytest.approx(LEAD_IN_S + 120, abs=0.05)
    handset.sees("result", "metres in two minutes")


@pytest.mark.parametrize(
    ("reply", "distances_m"), [("Yes", (14, 10)), ("No, or I am not sure", (None, None))]
)
def test_the_course_is_stated_only_if_the_patient_walked_it(handset, patient, reply, distances_m):
    plans.save_plan(patient, ["10mwt"], 14)
    handset.scan(patient)
    handset.walk(synthetic_walk(distance_m=14)[0])
    handset.sees("whole-course")
    handset.press(reply)
    recording = handset.measured()
    assert (recording.distance_m, recording.timed_distance_m) == distances_m


def test_a_pocket_cannot_stop_a_walk_but_the_patient_can(handset, patient):
    rows, _ = synthetic_walk(duration_s=10)
    page = handset.page
    handset.scan(patient)
    handset.start(rows[0].tolist())
    handset.play(rows)
    for y in range(40, 844, 80):
        page.mouse.click(195, y)
    page.go_back()
    handset.sees("walking")
    expect(page.get_by_role("button", name="Yes, stop now")).to_be_hidden()
    handset.hold("Press and hold to stop")
    handset.sees("walking")
    handset.press("Yes, stop now")
    handset.sees("finished")


@pytest.mark.parametrize("cause", ["hidden page", "silent sensor", "reload"])
def test_an_interrupted_walk_keeps_the_part_before(handset, patient, cause):
    plans.save_plan(patient, ["10mwt"], 10)
    rows, _ = synthetic_walk()
    handset.scan(patient)
    handset.start(rows[0].tolist())
    handset.play(rows[: 11 * 60])
    if cause == "reload":
        assert len(handset.ids_in_database()) == 1
        handset.page.reload()
    else:
        handset.set_hidden(True) if cause == "hidden page" else handset.page.evaluate("sensor.live = false")
        handset.sees("interrupted", "The part before that is kept")
        handset.press("Start again")
    handset.sees("home", "have been sent")
    recording = Recording.objects.get()
    assert received(recording).time_s[-1] == pytest.approx(LEAD_IN_S + 11, abs=1.1)
    assert recording.distance_m is None


def test_hiding_the_page_in_the_countdown_keeps_nothing(handset, patient):
    handset.scan(patient)
    handset.prepare()
    handset.press("Start")
    handset.sees("walking", "Put the phone in its place")
    handset.rest(COUNTDOWN_S - 1)
    handset.set_hidden(True)
    handset.sees("interrupted")
    expect(handset.page.locator("#part-kept")).to_be_hidden()
    assert handset.kept_walks() == []
    assert not Recording.objects.exists()


def test_real_standing_is_answered_with_what_to_do_differently(handset, patient):
    handset.scan(patient)
    handset.walk(real_rows(shared_walk("motionsense", "s01_std_6")))
    handset.measured()
    handset.sees("no_walking", "take at least ten steps")
