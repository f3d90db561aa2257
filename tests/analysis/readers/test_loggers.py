"""Research loggers' exports, raw counts, and the files that are only named."""

import gzip
import json
from datetime import datetime

import numpy as np
import pytest

from analysis import InvalidWalk, ReadOptions, read_path
from analysis.readers import Ambiguous, limits
from analysis.simulate import Walker, simulate
from tests.analysis.readers import loggers
from tests.analysis.readers.loggers import AXES, IN_G, NOISE, READ, SERIAL, UNREAD, actigraph
from tests.analysis.readers.test_formats import stamps
from tests.exports import G, assert_motion, motion, plain_csv, read, table, zipped

T, ACC, GYR = motion()


@pytest.mark.parametrize("name", READ)
def test_an_export_gives_back_the_motion(name):
    walk = read(READ[name], placement="pocket")
    assert_motion(walk, gyro="delsys" in name or "IMU" in name)
    assert walk.source_format == name.split()[0]
    if "delsys" not in name:
        assert walk.started_at == datetime.fromisoformat("2026-03-01T10:00")
        assert "Dropped: device ids" in walk.notes[-1]


def test_two_actigraphs_line_up_by_their_starts():
    rows = table(AXES, IN_G)
    walk = read({"left_ankle": actigraph(rows), "right_ankle": actigraph(rows, time="10:00:02")})
    assert [sensor.time_s[0] for sensor in walk.sensors] == [0, 2]


def test_an_actigraphs_bare_decimal_commas_are_refused_and_not_misread():
    with pytest.raises(InvalidWalk, match="both decimals and columns"):
        read(actigraph(table("", IN_G).replace(".", ",")), placement="pocket")


def test_discovers_date_is_taken_only_where_its_order_shows():
    certain, doubtful = (
        read(loggers.discover({"pocket": "A"}, date=date), placement="pocket").started_at
        for date in ("2026/03/01 10:00:00", "3/1/2026 10:00:00 AM")
    )
    assert (certain, doubtful) == (datetime.fromisoformat("2026-03-01T10:00"), None)


def test_delsys_sensors_of_one_name_are_told_apart_without_their_serial_numbers():
    with pytest.raises(Ambiguous) as asked:
        read(loggers.discover({"left_foot": "Avanti", "right_foot": "Avanti"}))
    assert asked.value.choices == ("Avanti 1", "Avanti 2")


def test_a_delsys_gyroscope_without_an_axis_is_pointed_out():
    walk = read(READ["delsys EMGworks"].replace("GYRO.Z", "MAG.Z"), placement="pocket")
    assert walk.notes == ("The angular rate lacks an axis, and was not used.",)


def test_an_actigraph_export_without_rows_says_so():
    with pytest.raises(InvalidWalk, match="header but no samples"):
        read(actigraph(AXES), placement="pocket")


def test_axivitys_export_is_read_as_the_refusal_of_its_own_file_advises():
    rows = table("", stamps("%Y-%m-%d %H:%M:%S.%3"), IN_G, GYR)
    assert_motion(read(rows, placement="pocket", layout="time,acc,gyro"), gyro=True)


@pytest.mark.parametrize("per_g", [64, 256, 341, 1000, 1024, 4096, 16384])
@pytest.mark.parametrize("header", ["time,x,y,z", "time,ax,ay,az", "t,acc_x (LSB),acc_y (LSB),acc_z (LSB)"])
@pytest.mark.parametrize("placement", ["pocket", "left_foot"])
def test_gravity_gives_the_scale_of_raw_counts(per_g, header, placement):
    time_s, acc, _ = motion(placement)
    walk = read(table(header, time_s, np.round(acc / G * per_g).astype(int)), placement=placement)
    np.testing.assert_allclose(walk.sensors[0].acc_mps2, acc, rtol=0.025, atol=G / per_g)
    assert "raw counts" in walk.notes[0]
    assert walk.source_format == "csv"


def test_a_foot_that_never_stands_shows_its_scale_while_flat():
    (foot,) = simulate(Walker(1.5), ["left_foot"], duration_s=12).walk.sensors
    acc = foot.acc_mps2[(foot.time_s > 4) & (foot.time_s < 9)]
    walk = read(table("x,y,z", np.round(acc / G * 341)), placement="left_foot", rate_hz=100)
    np.testing.assert_allclose(walk.sensors[0].acc_mps2, acc, rtol=0.03, atol=0.03)


@pytest.mark.parametrize(
    "counts",
    [np.round(ACC / G * 400 + 2300), np.round(ACC / G * 360)[100:300]],
    ids=["counted from an offset", "an odd scale and no rest"],
)
def test_counts_whose_scale_does_not_show_are_not_guessed_at(counts):
    with pytest.raises(Ambiguous, match="raw counts, convert them"):
        read(table("x,y,z", counts), placement="pocket", rate_hz=50)


@pytest.mark.parametrize("per_dps, stated", [(8.2, {}), (131, {}), (131, {"gyr_unit": "deg/s"})])
@pytest.mark.parametrize("acc", [np.round(ACC / G * 4096), ACC], ids=["counts", "m/s2"])
def test_a_gyroscope_in_counts_is_left_out(acc, per_dps, stated):
    walk = read(table("t,ax,ay,az,gx,gy,gz", T, acc, np.round(GYR * per_dps)), placement="pocket", **stated)
    assert walk.sensors[0].gyr_dps is None
    assert any("gyroscope" in note and "raw counts" in note for note in walk.notes)


@pytest.mark.parametrize("acc, stated", [(ACC, {}), (np.round(ACC / G * 4096), {"gyr_unit": "deg/s"})])
def test_whole_degrees_a_second_are_read_when_their_size_or_the_user_vouches_for_them(acc, stated):
    walk = read(table("t,ax,ay,az,gx,gy,gz", T, acc, GYR.round()), placement="pocket", **stated)
    np.testing.assert_allclose(walk.sensors[0].gyr_dps, GYR, atol=0.5)


PACKED = {"plain": lambda data: data, "gzip": gzip.compress, "zip": lambda data: zipped({"a": data})}


@pytest.mark.parametrize("packing", PACKED)
@pytest.mark.parametrize("name", UNREAD)
def test_what_is_not_read_is_named_by_its_content(name, packing):
    content, words = UNREAD[name]
    with pytest.raises(InvalidWalk, match=words) as refused:
        read(PACKED[packing](content.encode() if isinstance(content, str) else content))
    assert SERIAL not in str(refused.value)


@pytest.mark.parametrize("form", ["file", "folder", "gzip", "zip", "Apple's zip"])
def test_apple_health_is_named_without_being_read_whatever_its_size(form, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2 * limits.MIB)
    xml = (loggers.HEALTH + "<Record/>\n" * 400_000).encode()
    routes = {f"apple_health_export/route {number}.gpx": "" for number in range(limits.MAX_FILES)}
    packed = {
        "gzip": gzip.compress(xml),
        "zip": zipped({"export.xml": xml}),
        "Apple's zip": zipped({"apple_health_export/export.xml": xml, **routes}),
    }
    (tmp_path / "export").write_bytes(packed.get(form, xml))
    with pytest.raises(InvalidWalk, match="Apple Health"):
        read_path(tmp_path if form == "folder" else tmp_path / "export", ReadOptions())


def test_a_loggers_own_file_beside_its_export_is_left_out_with_a_note():
    walk = read({"a.gt3x": UNREAD["gt3x"][0], "aRAW.csv": plain_csv()}, placement="pocket")
    assert walk.notes == ("Left out: an ActiGraph .gt3x file, which is not read.",)


@pytest.mark.parametrize("seed", range(10))
def test_random_bytes_are_not_taken_for_text(seed):
    with pytest.raises(InvalidWalk, match="This kind of file is not read"):
        read(np.random.default_rng(seed).bytes(5000), placement="pocket")


def test_only_columns_names_are_listed_as_found():
    with pytest.raises(InvalidWalk, match=r"Found: time, steps\.$"):
        read(f"time,steps,{SERIAL}\n1,2,3,4,5\n", placement="pocket")
    with pytest.raises(InvalidWalk, match=r"acc_z\.$"):
        read("Serial number,ABCDEF\n", placement="pocket")


def test_a_tab_in_a_quoted_cell_becomes_a_space():
    with pytest.raises(InvalidWalk, match="it begins “a b”"):
        read("t,ax,ay,az\n" + "a\tb,0,0,1\n" * 9, placement="pocket")


def test_binary_data_in_a_cell_is_not_quoted():
    rows = plain_csv() + "9,\x01\x02\x81,1,1,1,1,1\n" * 100
    with pytest.raises(InvalidWalk, match="holds binary data, which"):
        read(rows, placement="pocket")


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"upload_id": "\ud83d"}, r"\\ud83d is only half of a character"),
        ({"upload_id": "😀\udc00"}, r"\\udc00 is only half of a character"),
        ({"format": "gait-walk/2"}, "'gait-walk/2' is not one of gait-walk/1"),
        ({"test": "x" * 9000}, "This is not one of free_walk"),
        ({"started_at": "yesterday"}, "a time such as 2026-03-01T"),
        ({"sensors": [{"gyr": {"unit": "rpm"}}]}, r"'rpm' is not one of deg/s, rad/s - at `\$.sensors"),
    ],
)
def test_a_documents_fault_is_put_in_plain_words(change, cause):
    with pytest.raises(InvalidWalk, match=cause):
        read(json.dumps({"format": "gait-walk/1", **change}))


def test_a_document_that_turns_into_binary_data_does_not_quote_it():
    with pytest.raises(InvalidWalk, match=r"not valid JSON[^“]*$"):
        read(b'{"format": "gait-walk/1",' + b" " * 5000 + b"\x01\x02" + NOISE)


def test_counts_from_the_bottom_of_a_range_are_not_guessed_at_even_with_a_row_of_zeros():
    counts = np.round(ACC / G * 102 + 512)
    counts[40] = 0
    with pytest.raises(Ambiguous):
        read(table("x,y,z", counts), placement="pocket", rate_hz=50)


def test_a_gyroscope_that_is_far_slower_than_the_accelerometer_is_left_out():
    files = {
        "Accelerometer.csv": table("time_s,x (m/s2),y (m/s2),z (m/s2)", T, ACC),
        "Gyroscope.csv": table("time_s,x (deg/s),y (deg/s),z (deg/s)", T[::10], GYR[::10]),
    }
    walk = read(files, placement="pocket")
    assert walk.sensors[0].gyr_dps is None and any("only 5 Hz" in note for note in walk.notes)


def test_an_actigraph_data_table_of_epochs_is_named():
    text = loggers.actigraph("36,0,85,1\n" * 9, epoch="00:00:15").replace("Data File", "Data Table File")
    with pytest.raises(InvalidWalk, match="epoch counts"):
        read(text, placement="lower_back")


def test_a_geneactiv_export_whose_stamps_were_shortened_goes_by_its_stated_rate():
    text = loggers.geneactiv([f"00:{t:04.1f}" for t in T], ACC / G, [[0, 0, 31.6]] * len(T))
    assert_motion(read(text, placement="pocket"))
