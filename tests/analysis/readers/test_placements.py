"""A list of placements follows the file's order, and never swaps the legs against the file's own names."""

import json

import numpy as np
import pytest

from analysis import InvalidWalk, ReadOptions
from analysis.readers import Ambiguous, File, read_files
from tests.analysis.readers import loggers
from tests.analysis.readers.test_formats import objects, xyz
from tests.exports import motion, read, rows, table, workbook, zipped

T, RIGHT, _ = motion("right_foot")
LEFT = motion("left_foot")[1]
IN_ORDER, SWAPPED = ("right_foot", "left_foot"), ("left_foot", "right_foot")
HEADER = "time_s,acc_x,acc_y,acc_z"


def wide(first, second):
    return table(f"time_s,{xyz(first + '_acc_#')},{xyz(second + '_acc_#')}", T, RIGHT, LEFT)


def files(first, second):
    return {f"{first}.csv": table(HEADER, T, RIGHT), f"{second}.csv": table(HEADER, T, LEFT)}


def columns(acc):
    return {"t": T.tolist(), **dict(zip("xyz", acc.T.tolist(), strict=True))}


def document(**sensors):
    listed = [
        {"placement": placement, "rate_hz": 50, "acc": {"unit": "m/s2", **columns(acc)}}
        for placement, acc in sensors.items()
    ]
    return json.dumps({"format": "gait-walk/1", "sensors": listed})


# Each writes the right foot first.
FORMS = {
    "columns": wide,
    "files": files,
    "sheets": lambda first, second: workbook(
        {first: [HEADER.split(","), *rows(T, RIGHT)], second: [HEADER.split(","), *rows(T, LEFT)]}
    ),
    "keys": lambda first, second: json.dumps({first: columns(RIGHT), second: objects("t,x,y,z", T, LEFT)}),
    "interleaved": lambda first, second: table(
        f"device,{HEADER}", [first, second] * len(T), T.repeat(2), np.hstack([RIGHT, LEFT]).reshape(-1, 3)
    ),
    "EMGworks": lambda first, second: loggers.emgworks(
        {"right_foot": f"{first}: Q.# 1", "left_foot": f"{second}: Q.# 2"}
    ),
    "Discover": lambda first, second: loggers.discover({"right_foot": first, "left_foot": second}),
}


def assert_feet(walk, right="right_foot", left="left_foot"):
    found = {sensor.placement: sensor.acc_mps2 for sensor in walk.sensors}
    np.testing.assert_allclose(found[right], RIGHT, atol=1e-3)
    np.testing.assert_allclose(found[left], LEFT, atol=1e-3)


@pytest.mark.parametrize("form", FORMS)
def test_the_question_and_the_list_follow_the_files_order(form):
    content = FORMS[form]("zulu", "kilo")
    with pytest.raises(Ambiguous, match="zulu, kilo") as asked:
        read(content)
    assert asked.value.choices == ("zulu", "kilo")
    assert_feet(read(content, placement=IN_ORDER))


def test_the_members_of_a_zip_are_in_order_of_name():
    assert_feet(read(zipped(files("zulu", "kilo")), placement=SWAPPED))


def test_with_a_selection_the_list_follows_that():
    assert_feet(read(wide("zulu", "kilo"), select=("kilo", "zulu"), placement=SWAPPED))


def test_the_sensors_keep_the_order_by_which_a_stored_walk_is_known():
    walk = read(wide("right_foot", "left_foot"))
    assert [sensor.placement for sensor in walk.sensors] == ["left_foot", "right_foot"]


@pytest.mark.parametrize("form", FORMS)
def test_a_list_against_the_names_is_a_question_with_two_answers(form):
    content = FORMS[form]("right_foot", "left_foot")
    with pytest.raises(Ambiguous, match=r"right.foot” would be left foot.*`ignore_names`"):
        read(content, placement=SWAPPED)
    assert_feet(read(content, placement=IN_ORDER))
    insisted = read(content, placement=SWAPPED, ignore_names=True)
    assert_feet(insisted, right="left_foot", left="right_foot")
    assert "The sensor that the file calls right foot was read as left foot, as given." in insisted.notes


@pytest.mark.parametrize(
    "names",
    [
        "R L",
        "RF LF",
        "right left",
        "RightFoot LeftFoot",
        "rfoot lfoot",
        "imu_r2 imu_l1",
        "rechts links",
        "R imu",
    ],
)
@pytest.mark.parametrize("form", ["columns", "files"])
def test_a_side_is_known_however_it_is_spelled(form, names):
    content = FORMS[form](*names.split())
    with pytest.raises(Ambiguous, match="contradict"):
        read(content, placement=SWAPPED)
    assert not any("calls" in note for note in read(content, placement=IN_ORDER).notes)


def test_parts_of_the_body_in_the_wrong_order_are_a_question_too():
    with pytest.raises(Ambiguous, match="contradict"):
        read(wide("lumbar", "foot"), placement=("left_foot", "lower_back"))


def test_selected_sensors_are_held_against_their_names():
    with pytest.raises(Ambiguous, match="contradict"):
        read(wide("R", "L"), select=("l", "r"), placement=IN_ORDER)


@pytest.mark.parametrize(
    "contents",
    [files("right", "left"), {"a": document(right_foot=RIGHT), "b": document(left_foot=LEFT)}],
    ids=["tables", "documents"],
)
def test_each_files_own_placement_is_held_against_its_name(contents):
    placed = [File(name, contents[name].encode(), at) for name, at in zip(contents, SWAPPED, strict=True)]
    with pytest.raises(Ambiguous, match="contradict"):
        read_files(placed)
    assert_feet(read_files(placed, ReadOptions(ignore_names=True)), right="left_foot", left="right_foot")


@pytest.mark.parametrize("placements", [SWAPPED, ("left_ankle", "right_ankle")])
def test_a_list_that_swaps_a_documents_sides_is_a_question(placements):
    with pytest.raises(Ambiguous, match="contradict"):
        read(document(right_foot=RIGHT, left_foot=LEFT), placement=placements)


@pytest.mark.parametrize(
    "content, placements",
    [
        (document(right_foot=RIGHT, left_foot=LEFT), ("right_ankle", "left_ankle")),
        (document(right_foot=RIGHT, lower_back=LEFT), ("left_foot", "lower_back")),
        (document(right_foot=RIGHT), ("left_foot",)),
        ({"right_foot.csv": table(HEADER, T, RIGHT)}, ("left_foot",)),
    ],
    ids=["another site", "one of two", "a document", "a table"],
)
def test_a_sensor_can_be_placed_anew_with_a_note(content, placements):
    walk = read(content, placement=placements)
    assert tuple(sensor.placement for sensor in walk.sensors) == placements
    assert walk.notes[0].startswith("The sensor that the file calls right foot was read as ")


@pytest.mark.parametrize(
    "content", [document(right_foot=RIGHT, left_foot=LEFT), wide(*IN_ORDER)], ids=["document", "table"]
)
def test_one_placement_for_several_named_sensors_is_pointed_out(content):
    walk = read(content, placement="pocket")
    assert_feet(walk)
    assert "The placement given, pocket, was not used: each sensor has one of its own." in walk.notes


def test_a_placement_given_twice_is_named_as_the_cause():
    with pytest.raises(InvalidWalk, match="left_foot was given twice"):
        read(wide("a1", "a2"), placement=("left_foot", "left_foot"))


@pytest.mark.parametrize(
    "right, left",
    [("RightSensor", "LeftSensor"), ("imuR", "imuL"), ("RTA", "LTA"), ("rechter_fuss", "linker_fuss")],
)
def test_names_that_differ_only_in_their_side_are_held_against_the_list(right, left):
    assert_feet(read(wide(right, left), placement=IN_ORDER))
    with pytest.raises(Ambiguous, match="contradict"):
        read(wide(right, left), placement=SWAPPED)


@pytest.mark.parametrize("first, second", [("a", "B"), ("sensor2", "sensor10")])
def test_a_zips_members_come_in_a_file_managers_order(first, second):
    assert_feet(read(zipped(files(first, second)), placement=IN_ORDER))


def test_a_record_number_names_no_side():
    walk = read({"R-1001_before.csv": table(HEADER, T, LEFT)}, placement="left_foot")
    assert not any("calls right" in note for note in walk.notes)
