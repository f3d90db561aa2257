"""A Razor M0's printed angles, made from a synthetic walk by the formula in SparkFun's DMP library."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from analysis import analyse
from analysis.live.__main__ import feedback
from analysis.readers.vendors.lines import parse_line
from analysis.simulate import Walker, simulate
from tests.exports import G, read, table

LAYOUT = ("time", "acc", "gyro", "pitch_roll_yaw")


def printed(rotations):
    """Pitch, roll and yaw, as `computeEulerAngles` derives them from the sensor's quaternion."""
    x, y, z, w = rotations.as_quat().T
    pitch = 2 * np.arcsin(np.clip(-2 * (x * z + w * y), -1, 1))
    roll = np.arctan2(2 * (y * z - w * x), 1 - 2 * (x * x + y * y))
    yaw = np.arctan2(2 * (x * y - w * z), 1 - 2 * (y * y + z * z))
    return (np.degrees([pitch, roll, yaw]).T % 360).round(2)


def log(side, change_deg):
    walker = Walker(toe_angle_deg=5 + change_deg, standing_toe_angle_deg=5)
    made = simulate(walker, [f"{side}_foot"], duration_s=25, orientation=True, standing_s=4, heading_deg=130)
    (sensor,) = made.walk.sensors
    angles = printed(Rotation.from_euler("xyz", sensor.orientation_deg, degrees=True))
    columns = (
        np.round(sensor.time_s * 1000),
        (sensor.acc_mps2 / G).round(2),
        sensor.gyr_dps.round(2),
        angles,
    )
    return table("", *columns, separator=", ")


def test_any_orientation_comes_back_from_a_line_and_from_a_table():
    true = Rotation.random(300, rng=np.random.default_rng(0))
    text = table("", printed(true), separator=", ").strip()
    lines = [parse_line(line, ("pitch_roll_yaw",)).orientation_deg for line in text.splitlines()]
    rows = read(text, placement="left_foot", layout="pitch_roll_yaw", rate_hz=100).sensors[0].orientation_deg
    for angles in lines, rows:
        error = Rotation.from_euler("xyz", angles, degrees=True) * true.inv()
        assert np.degrees(error.magnitude()).max() < 0.05


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("change_deg, verdict", [(22, "toe_out"), (-20, "toe_in")])
def test_the_toes_point_the_right_way_in_a_file_and_live(side, change_deg, verdict):
    text = log(side, change_deg)
    result = analyse(read(text, placement=f"{side}_foot", layout=",".join(LAYOUT)))
    foot = result.methods["foot_angle"]["feet"][side]
    assert (foot["verdict"], foot["toe_angle_change_deg"]) == (verdict, pytest.approx(change_deg, abs=2))
    readings = [parse_line(line, LAYOUT) for line in text.strip().splitlines()]
    steps = [line for line in feedback(readings, side, 100) if "°" in line]
    assert len(steps) > 10 and all(verdict.replace("_", "-") in line for line in steps)


def test_negative_angles_are_not_a_razors_and_are_read_as_they_stand():
    walk = read("10,-20,30\n" * 9, placement="left_foot", layout="pitch_roll_yaw", rate_hz=100)
    assert walk.sensors[0].orientation_deg[0].tolist() == [-20, 10, 30]
    assert "no negative angles" in walk.notes[0]
