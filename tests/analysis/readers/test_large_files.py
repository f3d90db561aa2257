"""Large files are counted before they are read, and read in blocks. Small limits stand in for the real."""

import gzip
import json
import tracemalloc

import numpy as np
import pytest

from analysis.readers import File, ReadOptions, exports, limits, read_document, read_path, walk_json
from analysis.readers.containers import text
from analysis.walk import InvalidWalk, WalkTooLarge
from tests.exports import motion, plain_csv, read, table, workbook, zipped
from tests.support import shared

HEADER = "time (s),acc_x (g),acc_y (g),acc_z (g)"
PLACED = ReadOptions(placement="pocket", rate_hz=50)
SAVED_AS = {
    "plain": lambda csv: csv.encode(),
    "Windows": lambda csv: csv.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": lambda csv: csv.replace("\n", "\r").encode(),
    "UTF-16": lambda csv: csv.replace(",", "\t").encode("utf-16"),
    "decimal commas": lambda csv: csv.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": lambda csv: "\n".join(
        ",".join(f'"{cell.replace(".", ",")}"' for cell in line.split(",")) for line in csv.splitlines()
    ).encode(),
    "spaces": lambda csv: csv.replace(",", "  ").encode(),
    "a code page, late": lambda csv: (csv[:-300] + csv[-300:].replace(",", ",\xa0")).encode("cp1252"),
    "cells of two lines": lambda csv: csv.replace("\n", ',"a\nnote"\n').encode(),
    "padded": lambda csv: csv.encode() + bytes(700),
    "gzip": lambda csv: gzip.compress(csv.encode()),
    "zip in zip": lambda csv: zipped({"inner.zip": zipped({"a.csv": csv})}),
}


def as_if_large(patch):
    patch.setattr(exports, "_HELD_BYTES", 0)
    patch.setattr(exports, "_LARGE_ROWS", 0)
    patch.setattr(text, "_BLOCK", 60_000)
    patch.setattr(limits, "ALWAYS_WITHIN_BYTES", 0)


@pytest.fixture
def large(monkeypatch):
    as_if_large(monkeypatch)


@pytest.fixture
def counted_only(large, monkeypatch):
    """A limit of 60,000 samples. Whatever passes the count ends in `Passed`, unread."""

    def passed(*_):
        raise Passed

    monkeypatch.setattr("analysis.readers._read_unpacked", passed)
    monkeypatch.setattr(limits, "MAX_SAMPLES", 60_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 60_000)


class Passed(Exception):
    pass


def still(rows, rate_hz=200):
    return table(HEADER, np.arange(rows) / rate_hz, np.tile([0, 0, 1], (rows, 1)))


def document(*counts):
    places = ["left_foot", "right_foot", "lower_back"]
    channels = [{axis: [-1e-05] * count for axis in "xyz"} for count in counts]
    sensors = [
        {"placement": at, "rate_hz": 200, "gyr": {"unit": "deg/s", **own}, "acc": {"unit": "g", **own}}
        for at, own in zip(places, channels, strict=False)
    ]
    return json.dumps({"format": "gait-walk/1", "sensors": sensors}, indent=1)


def outcome(reading):
    try:
        walk = reading()
    except InvalidWalk as error:
        return str(error)
    return walk_json.encode(walk_json.to_document(walk)), walk.notes


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_blocks_give_the_samples_however_the_table_was_saved(large, saved_as):
    time_s, acc, gyr = motion(duration_s=90)
    walk = read(SAVED_AS[saved_as](plain_csv(duration_s=90)), placement="pocket")
    (sensor,) = walk.sensors
    found = np.column_stack([sensor.time_s, sensor.acc_mps2, sensor.gyr_dps])
    np.testing.assert_allclose(found, np.column_stack([time_s, acc, gyr]), atol=1e-6)
    assert walk.notes == ()


def test_decimal_commas_of_a_large_table_are_not_held_as_text(large):
    file = File("a.csv", SAVED_AS["decimal commas"](plain_csv(duration_s=90)))
    (found,) = exports.read_tables(file, ReadOptions())
    assert set(found.cells.dtypes) == {np.dtype(float)}


@pytest.mark.parametrize(("cell", "value"), [("1.012,500", 1012.5), ("oops", None)])
def test_one_odd_cell_does_not_change_how_the_rest_of_its_column_is_read(large, cell, value):
    time_s, acc, _ = motion(duration_s=90)
    rates = np.random.default_rng(1).uniform(1, 9, acc.shape).round(3)  # each could pass for thousands
    names = "time_s;acc_x (m/s2);acc_y (m/s2);acc_z (m/s2);gyr_x (deg/s);gyr_y (deg/s);gyr_z (deg/s)"
    written = [[f"{rate:.3f}" for rate in row] for row in rates]
    lines = table(names, time_s, acc, written, separator=";").replace(".", ",").splitlines()
    lines[-5] = f"{lines[-5].rpartition(';')[0]};{cell}"
    (sensor,) = read("\n".join(lines), placement="pocket").sensors
    np.testing.assert_allclose(sensor.gyr_dps[:-5], rates[:-5])
    assert value is None or sensor.gyr_dps[-5, 2] == value


def test_a_table_is_let_go_once_its_last_sensor_is_read(large):
    files = [File(f"{at}.csv", plain_csv(at, 90).encode()) for at in ("left_foot", "right_foot")]
    tables = [found for file in files for found in exports.read_tables(file, ReadOptions())]
    walk = exports.to_walk(tables, ReadOptions())
    assert min(len(sensor.time_s) for sensor in walk.sensors) > 4000
    assert [len(found.cells) for found in tables] == [400, 400]


def test_a_workbook_counts_as_large_as_it_unpacks():
    packed, sizes = workbook({"Sheet": [HEADER.split(","), *([n / 50, 0, 0, 1] for n in range(2000))]}), []
    read_document([File("a.xlsx", packed)], PLACED, sizes.append)
    assert sizes[0] > 4 * len(packed)


def test_rows_keep_their_numbers_across_blocks(large):
    lines = plain_csv(duration_s=90).splitlines()
    lines[3000] += ",1,2,3"
    lines[4000] = lines[4000].replace(",", ",oops", 1)
    assert read("\n".join(lines), placement="pocket").notes == (
        "Rows with too many cells were left out: 1, the first at row 3001.",
        "Rows with a missing or unreadable value were left out: 1, the first at row 4001.",
    )


def test_real_exports_read_the_same_in_blocks():
    paths = [path for path in sorted(shared("files").rglob("*")) if path.is_file()]
    assert len(paths) > 20
    for path in paths:
        whole = outcome(lambda path=path: read_path(path, PLACED))
        with pytest.MonkeyPatch.context() as patch:
            as_if_large(patch)
            assert outcome(lambda path=path: read_path(path, PLACED)) == whole, path.name


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (lambda: gzip.compress(still(60_001).encode()), "60,000 rows"),
        (lambda: {"left_foot.csv": still(30_000), "right_foot.csv": still(30_001)}, "60,000 samples"),
        (lambda: zipped({"left_foot.csv": still(31_000), "right_foot.csv": still(31_000)}), "60,000 samples"),
        (lambda: still(50_000, rate_hz=3), "longer than 4 hours"),
        (lambda: document(30_000, 30_001), "60,000 samples"),
        (lambda: document(30_000, 30_001).encode("utf-16"), "60,000 samples"),
        (lambda: json.dumps({f"acc_{axis}": [0.5] * 60_001 for axis in "xyz"}), "60,000 rows"),
    ],
)
def test_input_past_a_limit_is_refused_unread(counted_only, files, cause):
    with pytest.raises(WalkTooLarge, match=cause):
        read(files())


@pytest.mark.parametrize("limit", ["MAX_JSON_CONTAINERS", "MAX_JSON_VALUES"])
def test_json_of_too_many_parts_is_refused_unread(counted_only, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(WalkTooLarge, match="objects and lists"):
        read([{"x": 0, "y": 0, "z": 1}] * 1001)


def slow_to_start(rows):
    steps_s = np.where(np.arange(rows) < 500, 0.5, 0.01)
    return table(HEADER, steps_s.cumsum(), np.tile([0, 0, 1], (rows, 1)))


def in_turns(rows, clock):
    """Seven sensors that take turns by row, at 100 Hz."""
    places = [
        "lower_back",
        *(f"{side}_{part}" for side in ("left", "right") for part in ("thigh", "shank", "foot")),
    ]
    stamps = np.arange(rows) // 7 * (0.01 if clock == "time (s)" else 10)
    cells = [[places[row % 7], 0, 0, 1] for row in range(rows)]
    return table(f"{clock},sensor,acc_x (g),acc_y (g),acc_z (g)", stamps, cells)


def sparse(rows):
    """Two sensors whose columns end a tenth of the way down, as beside an EMG."""
    names = [f"{at}_acc_{axis} (g)" for at in ("left_foot", "right_foot") for axis in "xyz"]
    cells = [[0, 0, 1] * 2 if row < rows / 10 else [""] * 6 for row in range(rows)]
    return table(",".join(["time (s)", *names]), np.arange(rows) / 200, cells)


@pytest.mark.parametrize(
    ("files", "stated"),
    [
        (lambda: {"left_foot.csv": still(30_000), "right_foot.csv": still(30_000)}, {}),
        (lambda: document(30_000, 30_000), {}),
        (lambda: still(43_000, rate_hz=3), {}),
        (lambda: sparse(59_000), {}),
        (lambda: slow_to_start(59_000), {}),
        (lambda: {"anna.csv": still(40_000), "ben.csv": still(40_000)}, {}),  # one is yet to be chosen
        (
            lambda: {"left_foot.csv": still(40_000), "right_foot.csv": still(40_000)},
            {"select": "left_foot.csv"},
        ),
        (
            lambda: {"a.csv": still(40_000), "b.csv": still(40_000).replace("acc_", "gyr_")},
            {"placement": "hand"},
        ),
    ],
)
def test_input_within_the_limits_passes_the_count(counted_only, files, stated):
    with pytest.raises(Passed):
        read(files(), **stated)


@pytest.mark.parametrize("clock", ["time (s)", "time"])
def test_sensors_that_take_turns_by_row_are_not_taken_for_hours(large, clock):
    walk = read(in_turns(140_000, clock))
    assert [round(sensor.time_s[-1]) for sensor in walk.sensors] == [200] * 7


def zeros(count, **sensor):
    axes = ",".join(f'"{axis}":[{"0," * (count - 1)}0]' for axis in "xyz")
    clock = json.dumps({"placement": "pocket", **sensor})[1:-1]
    return f'{{"format":"gait-walk/1","sensors":[{{{clock},"acc":{{"unit":"g",{axes}}}}}]}}'.encode()


@pytest.mark.parametrize(("count", "rate_hz"), [(6_000_001, 1000), (1_500_000, 100)])
def test_a_document_past_a_limit_is_refused_in_less_room_than_its_samples(count, rate_hz):
    data = zeros(count, rate_hz=rate_hz)
    tracemalloc.start()
    try:
        with pytest.raises(WalkTooLarge):
            walk_json.decode(data)
        assert tracemalloc.get_traced_memory()[1] < 3 * 8 * count
    finally:
        tracemalloc.stop()


def test_a_long_list_is_read_whole_and_its_fault_is_placed():
    values = np.random.default_rng(1).normal(size=150_000).tolist()
    acc = {"unit": "m/s2", "x": values, "y": values, "z": list(values)}
    walk = {
        "format": "gait-walk/1",
        "sensors": [{"placement": "bag", "rate_hz": 100, "time_s": None, "acc": acc}],
    }
    assert walk_json.decode(json.dumps(walk)).sensors[0].acc.z.tolist() == values
    acc["z"][140_000] = "1,5"
    with pytest.raises(InvalidWalk, match=r"got `str` - at `\$.sensors\[0\].acc.z\[140000\]`"):
        walk_json.decode(json.dumps(walk))


def test_damage_late_in_an_archive_is_named(large):
    packed = bytearray(zipped({"a.csv": plain_csv(duration_s=90)}))
    packed[-2000] ^= 0xFF
    with pytest.raises(InvalidWalk, match="damaged or cut short"):
        read(bytes(packed), placement="pocket")
