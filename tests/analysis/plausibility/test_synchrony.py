"""What compares two sensors needs one clock."""

from dataclasses import replace

import numpy as np
import pytest

from analysis import analyse
from analysis.simulate import Walker, simulate
from tests.analysis.plausibility.flaws import FEET, made
from tests.exports import read, table, workbook


def foot_files(skipped_rows, start_s=0):
    header = "time_s,acc_x (m/s2),acc_y (m/s2),acc_z (m/s2),gyr_x (deg/s),gyr_y (deg/s),gyr_z (deg/s)"
    return {
        f"{s.placement}.csv": table(
            header, start_s + s.time_s[skip:] - skip / 100, s.acc_mps2[skip:], s.gyr_dps[skip:]
        )
        for s, skip in zip(made(*FEET).walk.sensors, (0, skipped_rows), strict=True)
    }


@pytest.mark.parametrize("skipped_rows", [0, 3])
def test_files_that_each_count_from_their_own_start_give_no_timing_between_the_feet(skipped_rows):
    result = analyse(read(foot_files(skipped_rows)))
    assert "clock" in result.withheld["step_time_asymmetry_pct"]
    assert {"speed_mps", "swing_time_asymmetry_pct"} <= result.metrics.keys()


def test_files_on_one_clock_and_feet_in_one_table_do():
    assert analyse(read(foot_files(0, start_s=500))).metrics["step_time_asymmetry_pct"] < 3
    left, right = made(*FEET).walk.sensors
    names = (f"{foot}_{channel}_{axis}" for foot in FEET for channel in ("acc", "gyr") for axis in "xyz")
    columns = left.time_s, left.acc_mps2, left.gyr_dps, right.acc_mps2, right.gyr_dps
    assert analyse(read(table(",".join(["time_s", *names]), *columns))).metrics["step_time_asymmetry_pct"] < 3


def test_uneven_steps_from_legs_that_swing_alike_are_an_offset_and_a_limp_is_not():
    walk = made(*FEET).walk
    left, right = walk.sensors
    result = analyse(replace(walk, sensors=(left, replace(right, time_s=right.time_s + 0.07))))
    assert "clock" in result.withheld["step_time_asymmetry_pct"]
    limping = analyse(simulate(Walker(0.8, limp=0.7), FEET).walk)
    assert limping.metrics["step_time_asymmetry_pct"] > 20


def test_feet_that_were_each_stamped_on_delivery_give_no_timing_between_them():
    walk = made(*FEET).walk
    late = [replace(s, time_s=np.ceil(s.time_s / 0.1) * 0.1 + 0.02 * n) for n, s in enumerate(walk.sensors)]
    assert "clock" in analyse(replace(walk, sensors=tuple(late))).withheld["step_time_asymmetry_pct"]


def test_joint_angles_need_a_common_clock():
    walk = made("left_thigh", "left_shank").walk
    assert "knee_range_deg" in analyse(walk).metrics
    assert "clock" in analyse(replace(walk, synchronised=False)).methods_skipped["phase_clusters"]


def test_an_offset_is_noticed_beside_a_slight_limp():
    walk = simulate(Walker(limp=0.3), FEET).walk
    left, right = walk.sensors
    result = analyse(replace(walk, sensors=(replace(left, time_s=left.time_s + 0.1), right)))
    assert "clock" in result.withheld["step_time_asymmetry_pct"]


def test_sheets_that_count_from_zero_and_files_stamped_on_delivery_share_no_clock():
    sheets = {
        name.removesuffix(".csv"): [line.split(",") for line in text.splitlines()[:400]]
        for name, text in foot_files(0).items()
    }
    assert not read(workbook(sheets)).synchronised
    header = "time_s,acc_x (m/s2),acc_y (m/s2),acc_z (m/s2)"
    sensors = made(*FEET).walk.sensors
    bursts = {f"{s.placement}.csv": table(header, 500 + s.time_s.round(1), s.acc_mps2) for s in sensors}
    assert not read(bursts).synchronised
