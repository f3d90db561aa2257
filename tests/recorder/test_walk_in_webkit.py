"""The recorder's main path in WebKit, the engine of every browser on an iPhone."""

import pytest

from benchmarks.stack import wait_for
from gaitweb.patients import devices
from gaitweb.recorder import phones
from gaitweb.recordings import storage
from gaitweb.recordings.models import Recording
from tests.browser import PHONE, wait_for_open_requests
from tests.recorder import webkit
from tests.recorder.handset import COUNTDOWN_S, REPLAY, real_rows
from tests.support import shared_reference, shared_walk
from tests.walks import run_jobs

pytestmark = pytest.mark.browser

WALK = "oxford_steps", "opt_a_samsung_frontpocket_1"

# WebKitGTK is built without motion events. Storage, locks, compression, sound and the rest are its own.
MOTION_EVENT = """
window.DeviceMotionEvent = class extends Event {
  constructor(type, fields) { super(type); Object.assign(this, fields) }
};
window.problems = [];
addEventListener("error", (event) => problems.push(event.message));
addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)));
"""


@pytest.fixture
def window(live_server, transactional_db, tmp_path):
    with webkit.open_window(tmp_path) as opened:
        opened.command("POST", "/window/rect", PHONE)
        yield opened
    wait_for_open_requests()


def sees(window, screen, text=""):
    script = "const [id, text] = arguments, s = document.getElementById(id); "
    script += "return !s.hidden && s.innerText.includes(text)"
    wait_for(lambda: window.run(script, screen, text), f"the screen {screen} {text}", webkit.LIMIT_S)


def button(name):
    return f"//main/section[not(@hidden)]//button[contains(., '{name}')]"


def pair(window, address, patient):
    window.goto(address + devices.start_pairing(patient).path)
    sees(window, "scanned")
    assert not phones.paired(patient).exists()
    window.click(button("Connect this phone"))
    sees(window, "home", patient.clinic.name)


def walk(window, rows):
    window.run(MOTION_EVENT + REPLAY + "sensor.last = arguments[0]", rows[0].tolist())
    for name in ("Start a walk", "Right trouser pocket", "Walking stick", "I understand"):
        window.click(button(name))
    sees(window, "ready")
    window.click(button("Start"))
    sees(window, "walking")
    script = "sensor.rest(arguments[0]); sensor.play(arguments[1]); sensor.rest(31)"
    window.run(script, COUNTDOWN_S, rows.tolist())
    sees(window, "finished")
    window.hold(button("Press and hold to go on"), until=lambda: wait_until_gone(window, "finished"))


def wait_until_gone(window, screen):
    script = "return document.getElementById(arguments[0]).hidden"
    wait_for(lambda: window.run(script, screen), f"the end of the screen {screen}", webkit.LIMIT_S)


def test_a_real_walk_is_paired_recorded_sent_and_told(window, live_server, patient):
    pair(window, live_server.url, patient)
    walk(window, real_rows(shared_walk(*WALK))[::2])
    sees(window, "measuring")
    run_jobs()
    sees(window, "result", "You took")
    steps = int(window.run("return document.querySelector('#measures p:last-child b').innerText"))
    assert steps == pytest.approx(shared_reference(*WALK)["step_count"], rel=0.03)  # by foot switches
    assert Recording.objects.get().patient == patient
    window.click(button("Done"))
    sees(window, "home", "have been sent")
    assert window.run("return problems") == []


@pytest.mark.parametrize(
    "fault",
    ["", "IDBFactory.prototype.open = () => { throw new Error() }"],
    ids=["IndexedDB", "localStorage"],
)
def test_a_walk_that_could_not_be_sent_outlasts_the_page(window, live_server, patient, fault):
    rows = real_rows(shared_walk(*WALK))[:2000]
    pair(window, live_server.url, patient)
    window.run(f"window.fetch = async () => {{ throw new TypeError() }}; {fault}")
    walk(window, rows)
    sees(window, "kept")
    assert window.run("return Object.keys(localStorage).some((key) => key.includes(':walk:'))") == bool(fault)
    assert not Recording.objects.exists()
    window.reload()
    sees(window, "home", "have been sent")
    assert storage.received_walk(Recording.objects.get()).sensors[0].time_s[-1] > rows[-1, 0]
