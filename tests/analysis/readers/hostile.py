"""What the fuzzer starts from, and what it demands. An input's first byte chooses the options."""

import gzip
import json

from analysis import InvalidWalk, ReadOptions
from analysis.readers import File, read_document, walk_json
from tests.analysis.readers import loggers
from tests.analysis.readers.test_formats import WITH_GYROSCOPE, WITHOUT_GYROSCOPE
from tests.exports import motion, table, workbook, zipped

MAX_BYTES = 8192
OPTIONS = (
    ReadOptions(placement="pocket"),
    ReadOptions(),
    ReadOptions(placement=("right_foot", "left_foot")),
    ReadOptions(
        placement="hand", rate_hz=50, time_unit="ms", acc_unit="g", gyr_unit="rad/s", angle_unit="rad"
    ),
    ReadOptions(placement="left_foot", layout="time,acc,pitch_roll_yaw"),
    ReadOptions(placement="left_foot", layout="quaternion,acc", rate_hz=100),
    ReadOptions(placement="left_foot", select="l"),
)


def try_input(data):
    options = OPTIONS[data[0] % len(OPTIONS)] if data else OPTIONS[0]
    try:
        _, document = read_document([File("walk", data[1:])], options)
    except InvalidWalk as refusal:
        assert str(refusal).isprintable()
        assert 0 < len(str(refusal)) < 5000
        return "refused"
    walk_json.to_walk(walk_json.decode(walk_json.encode(document)))  # what is stored must open again
    return "read"


def seeds():
    time_s, acc, gyr = (values[60:80] for values in motion())
    axes = {"unit": "m/s2"} | dict(zip("xyz", acc.T.tolist(), strict=True))
    sensors = [{"placement": foot, "rate_hz": 50, "acc": axes} for foot in ("left_foot", "right_foot")]
    walk = json.dumps({"format": "gait-walk/1", "upload_id": "é", "sensors": sensors})
    feet = table("t,R_ax,R_ay,R_az,L_ax,L_ay,L_az", time_s, acc, acc)
    bare = table("", time_s * 1000, acc, gyr % 360)
    small = [
        walk,
        feet,
        bare,
        bare.replace("\n", "\n*"),
        "#YPR=1,2,3\n#A-C=0,0,256\n#G-C=1,2,3\n" * 9,
        table("x,y,z,gx,gy,gz", (acc * 26).round(), gyr.round()),
        gzip.compress(feet.encode(), mtime=0),
        zipped({"l.csv": bare, "r.json": walk}),
        workbook({"Walk": [["t", "ax", "ay", "az"], [0, 0, 0, 1], [0.02, 0, 0, 1]]}),
        *(_short(content) for content, _ in loggers.UNREAD.values()),
    ]
    yield from (bytes([choice]) + _bytes(content) for content in small for choice in range(len(OPTIONS)))
    for content in (WITH_GYROSCOPE | WITHOUT_GYROSCOPE | loggers.READ).values():
        for part in content.values() if isinstance(content, dict) else [content]:
            yield b"\0" + _short(part)


def _short(content):
    """Its beginning, and still a whole file where that can be done."""
    if isinstance(content, list | dict):
        return _bytes(json.dumps(_first_items(content)))
    data = _bytes(content)[: MAX_BYTES // 2]
    return data.rpartition(b"\n")[0] or data


def _first_items(node):
    if isinstance(node, dict):
        return {key: _first_items(value) for key, value in list(node.items())[:10]}
    return [_first_items(item) for item in node[:10]] if isinstance(node, list) else node


def _bytes(content):
    return content.encode() if isinstance(content, str) else content
