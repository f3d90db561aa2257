"""The angles that a Razor M0 prints, as the orientation of the sensor.

`computeEulerAngles` in SparkFun's MPU-9250 DMP library gives the angles of the inverse of the sensor's
rotation, doubles the pitch, and adds 360 to each that is negative.
"""

import numpy as np

from analysis.walk import Array


def orientation_deg(printed_deg: Array) -> Array:
    """Roll, pitch and yaw from the printed pitch, roll and yaw: of one line, or of a row for each."""
    doubled_deg, roll_deg, yaw_deg = printed_deg.T
    pitch_deg = ((doubled_deg + 180) % 360 - 180) / 2
    angles = np.radians([roll_deg, pitch_deg, yaw_deg])
    (sin_roll, sin_pitch, sin_yaw), (cos_roll, cos_pitch, cos_yaw) = np.sin(angles), np.cos(angles)
    # The angles of the transposed matrix.
    roll = np.arctan2(sin_yaw * sin_pitch * cos_roll - cos_yaw * sin_roll, cos_pitch * cos_roll)
    pitch = -np.arcsin(np.clip(cos_yaw * sin_pitch * cos_roll + sin_yaw * sin_roll, -1, 1))
    yaw = np.arctan2(cos_yaw * sin_pitch * sin_roll - sin_yaw * cos_roll, cos_yaw * cos_pitch)
    return np.degrees([roll, pitch, yaw]).T
