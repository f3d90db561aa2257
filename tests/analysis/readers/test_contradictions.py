"""Where an option and the file disagree, a note says which was followed."""

import json
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pytest

from tests.analysis.readers.loggers import READ
from tests.analysis.readers.test_formats import WITH_GYROSCOPE
from tests.exports import EPOCH_S, assert_motion, motion, plain_csv, read, table

T, ACC, GYR = motion()
ANGLES = np.column_stack([T, -T, 20 * T])
SENSOR = {
    "placement": "pocket",
    "time_s": T.tolist(),
    "forward_axis": "x",
    "acc": {"unit": "m/s2"} | dict(zip("xyz", ACC.T.tolist(), strict=True)),
    "gyr": {"unit": "deg/s"} | dict(zip("xyz", GYR.T.tolist(), strict=True)),
    "orientation": {"unit": "deg"} | dict(zip(("roll", "pitch", "yaw"), ANGLES.T.tolist(), strict=True)),
}
PROTOCOL = {"test": "10mwt", "pace": "fast", "aid": "cane", "distance_m": 14, "timed_distance_m": 10}
DOCUMENT = json.dumps(
    {"format": "gait-walk/1", "sensors": [SENSOR], "subject": {"height_m": 1.7}}
    | {"started_at": "2026-03-01T10:00:00Z", **PROTOCOL}
)
FILES = {
    "stated": table(f"{plain_csv().splitlines()[0]},roll (deg),pitch (deg),yaw (deg)", T, ACC, GYR, ANGLES),
    "shown": table("t,ax,ay,az,gx,gy,gz,roll,pitch,yaw", T, ACC, GYR, ANGLES),
    "document": DOCUMENT,
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "option, wrong, right",
    [
        ("rate_hz", 100, 50),
        ("time_unit", "ms", "s"),
        ("acc_unit", "g", "m/s2"),
        ("gyr_unit", "rad/s", "deg/s"),
        ("angle_unit", "rad", "deg"),
    ],
)
def test_the_file_is_followed_and_the_option_is_pointed_out(name, option, wrong, right):
    walk = read(FILES[name], placement="pocket", **{option: wrong})
    assert_motion(walk, gyro=True)
    np.testing.assert_allclose(walk.sensors[0].orientation_deg, ANGLES, atol=1e-3)
    (note,) = (note for note in walk.notes if "given" in note)
    assert f", {wrong}" in note and f"was not used: the file's is {right}" in note
    assert not any("given" in note for note in read(FILES[name], placement="pocket", **{option: right}).notes)


def test_a_weightless_foot_whose_mean_looks_like_one_g_does_not_overrule_the_unit():
    swinging = (T % 1 > 0.3)[:, None] * [1.5, 0, 0.1]
    walk = read(table("t,acc_x,acc_y,acc_z", T, swinging + 0.01), placement="left_foot", acc_unit="m/s2")
    np.testing.assert_allclose(walk.sensors[0].acc_mps2, swinging + 0.01)


def test_a_rate_in_the_header_is_the_files_own():
    walk = read(READ["actigraph"], placement="pocket", rate_hz=30)
    assert_motion(walk)
    assert "The rate given, 30 Hz, was not used: the file's is 50 Hz." in walk.notes


def test_a_rate_that_was_used_gets_no_note_though_packets_are_lost():
    kept = np.arange(len(T)) % 4 > 0
    rows = table("PacketCounter,Acc_X,Acc_Y,Acc_Z", np.flatnonzero(kept), ACC[kept])
    assert read(rows, placement="pocket", rate_hz=50).notes == ()


def test_an_option_that_overrules_a_formats_habit_is_pointed_out():
    slow = WITH_GYROSCOPE["xsens_mtw"].split("\n")[:40]  # standing, so that the values show no unit
    notes = read("\n".join(slow), placement="pocket", gyr_unit="deg/s").notes
    assert "The angular rate was read in deg/s, as given, though this format usually has rad/s." in notes
    notes = read("#YPR=1,2,3\n" * 9, placement="left_foot", rate_hz=20).notes
    assert notes == ("The rate given, 20 Hz, was used, though a Razor AHRS sends 50.",)


@pytest.mark.parametrize(
    "option, value",
    [
        ("test", "tug"),
        ("pace", "slow"),
        ("aid", "none"),
        ("distance_m", 20),
        ("timed_distance_m", 6),
        ("height_m", 1.8),
        ("forward_axis", "y"),
    ],
)
def test_what_overrides_a_document_is_pointed_out(option, value):
    (note,) = read(DOCUMENT, **{option: value}).notes
    assert note.endswith(f"was replaced by the one given, {value}.")


def test_what_agrees_with_a_document_is_not():
    start = datetime.fromtimestamp(EPOCH_S, UTC)
    assert read(DOCUMENT, placement="pocket", height_m=1.7, started_at=start, **PROTOCOL).notes == ()


@pytest.mark.parametrize("content", [DOCUMENT, READ["geneactiv"]], ids=["document", "table"])
def test_another_date_is_pointed_out_without_naming_the_files(content):
    notes = read(content, placement="pocket", started_at=datetime(2000, 1, 1, tzinfo=UTC)).notes
    assert "another date" in notes[0] and "2026" not in "".join(notes)


def test_a_document_is_read_and_checked_without_pandas(tmp_path):
    (tmp_path / "walk.json").write_text(DOCUMENT)
    program = (
        "import sys; from analysis import *;"
        "print(len(read_path(sys.argv[1], ReadOptions(rate_hz=9)).notes), 'pandas' in sys.modules)"
    )
    shown = subprocess.check_output([sys.executable, "-c", program, tmp_path / "walk.json"], text=True)
    assert shown.split() == ["1", "False"]
