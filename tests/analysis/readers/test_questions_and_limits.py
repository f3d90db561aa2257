import gzip
import json

import numpy as np
import pytest

from analysis import InvalidWalk
from analysis.readers import Ambiguous, limits, walk_json
from analysis.walk import WalkTooLarge
from tests.exports import assert_motion, motion, phyphox_csv, plain_csv, read, rows, table, zipped

TIME_S, ACC, GYR = motion()
EBIMU = "".join(f"*0,0,0,{x},{y},{z}\r\n" for x, y, z in ACC / 9.80665)


@pytest.mark.parametrize(
    "content, known, option, answer",
    [
        (plain_csv(), {"placement": None}, "placement", "pocket"),
        (table("acc_x,acc_y,acc_z", ACC), {}, "rate_hz", 50),
        (EBIMU, {"rate_hz": 50}, "layout", "euler,acc"),
        (EBIMU, {"layout": "euler,acc"}, "rate_hz", 50),
    ],
    ids=["placement", "rate", "layout", "serial rate"],
)
def test_the_one_missing_thing_is_asked_for_by_name(content, known, option, answer):
    known = {"placement": "pocket"} | known
    with pytest.raises(Ambiguous) as asked:
        read(content, **known)
    assert asked.value.option == option
    assert_motion(read(content, **known | {option: answer}))


WEIGHTLESS = ACC - ACC.mean(axis=0)


@pytest.mark.parametrize(
    "content, answers",
    [
        (table("ax,ay,az", WEIGHTLESS), {"placement": "pocket", "rate_hz": 50, "acc_unit": "m/s2"}),
        (
            table(
                "t,ax,ay,az,gx,gy,gz", TIME_S * 20, WEIGHTLESS, GYR / np.linalg.norm(GYR, axis=1).max() * 25
            ),
            {"placement": "pocket", "time_unit": "ms", "acc_unit": "m/s2", "gyr_unit": "deg/s"},
        ),
        (table("roll,pitch,yaw", ACC / 9), {"placement": "left_foot", "rate_hz": 50, "angle_unit": "rad"}),
        (table("", ACC), {"layout": "acc", "rate_hz": 50, "placement": "pocket"}),
        (table("", TIME_S, ACC), {"layout": "time,acc", "placement": "pocket"}),
        (EBIMU, {"layout": "euler,acc", "rate_hz": 50, "placement": "pocket"}),
        (
            {"left_foot": table("t,ax,ay,az", TIME_S, WEIGHTLESS), "right_foot": table("ax,ay,az", ACC)},
            {"acc_unit": "m/s2", "rate_hz": 50},
        ),
        (
            {"left_foot": table("ax,ay,az", ACC), "right_foot": table("ax,ay,az", ACC), "hand": plain_csv()},
            {"select": "left_foot", "rate_hz": 50},
        ),
    ],
    ids=["three", "four", "angles", "no header", "no header but a clock", "EBIMU", "two files", "a choice"],
)
def test_everything_that_is_open_is_asked_at_once(content, answers):
    with pytest.raises(Ambiguous) as asked:
        read(content)
    assert [question.option for question in asked.value.questions] == list(answers)
    assert all(f"`{option}`" in str(asked.value) for option in answers)
    assert read(content, **answers).sensors


def test_a_firebase_export_of_several_people_lists_their_keys():
    samples = {
        f"-N{i:05}": dict(zip(("time", "x", "y", "z"), row, strict=True))
        for i, row in enumerate(rows(TIME_S, ACC))
    }
    content = json.dumps({"users": {"uidAAA": samples, "uidBBB": samples}})
    with pytest.raises(Ambiguous, match=r"uidAAA.*uidBBB"):
        read(content, placement="pocket")
    assert_motion(read(content, placement="pocket", select="uidBBB"))


def test_only_motion_is_kept_and_the_user_is_told():
    extra = [[51.123456, "192.0.2.1", "ABCDEF"]] * len(TIME_S)
    walk = read(
        table("time_s,acc_x,acc_y,acc_z,latitude,IP address,deviceID", TIME_S, ACC, extra), placement="hand"
    )
    stored = walk_json.encode(walk_json.to_document(walk)).decode() + "".join(walk.notes)
    assert not any(word in stored for word in ("51.123456", "192.0.2.1", "ABCDEF"))
    assert "Dropped: location, network addresses, device ids." in " ".join(walk.notes)


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)}) if depth else phyphox_csv()


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: zipped({"a.csv": bytes(2 * limits.MIB)}), "larger than"),
        (lambda: gzip.compress(bytes(2 * limits.MIB)), "larger than"),
        (lambda: zipped({f"{n}.csv": "" for n in range(limits.MAX_FILES + 1)}), "more than 2,000 files"),
        (lambda: nested(limits.MAX_ARCHIVE_DEPTH + 1), "deep|nest|within"),
        (lambda: table("time_s,acc_x,acc_y,acc_z", np.arange(20_000.0), np.tile(ACC, (50, 1))), "4 hours"),
    ],
    ids=["zip", "gzip", "members", "nesting", "duration"],
)
def test_input_past_a_limit_is_refused(monkeypatch, make, cause):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", limits.MIB)
    with pytest.raises(WalkTooLarge, match=cause):
        read(make(), placement="pocket")


def test_deeply_nested_json_is_refused():
    with pytest.raises(InvalidWalk, match=r"deep|nest"):
        read("[" * 5000 + "]" * 5000, placement="pocket")
