"""A sensor's orientation, from the device where it gives one and otherwise from sensor fusion.

Quaternions are rows of w, x, y, z, and turn the sensor's axes into a world whose z points up.
"""

import numpy as np

from analysis.signals.filters import RATE_HZ, moving_mean, norm, runs, samples
from analysis.signals.track import Segment, Track
from analysis.signals.vectors import inverse, product, rotate, unrotate
from analysis.walk import Array

UP = np.array([0.0, 0, 1])
UPSIDE_DOWN = np.array([0.0, 1, 0, 0])  # half a turn about x: between a world with z down and one with z up
MAX_DISAGREEMENT_DEG = 15.0  # between a device's vertical and gravity; more means another angle convention
STANDING_DPS = 12.0
MIN_STANDING_S = 0.7  # longer than the foot-flat of ordinary walking
STANDING_LEAD_S = 0.2  # weight starts to shift before the leg visibly moves
MAX_STANDING_S = 2.0


def has_attitude(track: Track) -> bool:
    if not track.segments:
        return False
    first = track.segments[0]
    return first.orientation_deg is not None or (track.has_gravity and first.gyr_dps is not None)


def attitude(segment: Segment, has_gravity: bool) -> tuple[Array, str]:
    """The quaternions of a segment whose track `has_attitude`, and their source: device or fusion."""
    acc = segment.acc_mps2 if has_gravity else None
    if segment.orientation_deg is not None:
        own = from_euler(segment.orientation_deg)
        if acc is None:
            return own, "device"
        gravity = rotate(own, acc).mean(axis=0)
        level = abs(gravity[2]) > np.cos(np.radians(MAX_DISAGREEMENT_DEG)) * np.linalg.norm(gravity)
        if level or segment.gyr_dps is None:
            return (own if gravity[2] > 0 else product(UPSIDE_DOWN, own)), "device"
    if acc is None or segment.fusion is None:
        raise ValueError("Fusion needs a gyroscope and acceleration with gravity.")
    return segment.fusion.level, "fusion"


def from_euler(angles_deg: Array) -> Array:
    """Rows of roll, pitch and yaw, applied as yaw about z, then pitch about y, then roll about x."""
    half = np.radians(angles_deg.T) / 2
    (cr, cp, cy), (sr, sp, sy) = np.cos(half), np.sin(half)
    w, x = cr * cp * cy + sr * sp * sy, sr * cp * cy - cr * sp * sy
    y, z = cr * sp * cy + sr * cp * sy, cr * cp * sy - sr * sp * cy
    return np.column_stack([w, x, y, z])


def since(quaternions: Array, reference: Array) -> Array:
    """The rotation, in the world, that took the sensor from the reference to each attitude; as w, x, y, z."""
    return product(quaternions, inverse(reference)).T


def up_in_sensor(quaternions: Array) -> Array:
    return unrotate(quaternions, UP)


def turn_rate_dps(quaternions: Array) -> Array:
    """How fast the sensor turns, about any axis, over a tenth of a second around each sample."""
    lag = samples(0.04)
    cosine = np.abs(np.einsum("ij,ij->i", quaternions[lag:], quaternions[:-lag]))
    rate = np.sqrt(8 * (1 - cosine).clip(0)) * (np.degrees(RATE_HZ) / lag)  # the small-angle arccosine
    return moving_mean(np.concatenate([rate[: lag // 2], rate, rate[lag // 2 - lag :]]), 0.06)


def last_standing(rate_dps: Array, before: int) -> slice | None:
    """The last stretch of stillness that begins before a sample."""
    still = runs(rate_dps[:before] < STANDING_DPS)
    still = still[still[:, 1] - still[:, 0] >= samples(MIN_STANDING_S)]
    if not len(still):
        return None
    start, end = still[-1].tolist()
    end -= samples(STANDING_LEAD_S)
    return slice(max(start, end - samples(MAX_STANDING_S)), end)


def wrap_deg(angle_deg: Array) -> Array:
    """Into ±180°."""
    return angle_deg - 360 * np.rint(angle_deg / 360)


def usual_attitude(quaternions: Array) -> Array:
    """The attitude whose tilt lies nearest to all the others', whatever their headings."""
    up = up_in_sensor(quaternions)
    centre = up.mean(axis=0)
    nearer = np.argsort(norm(up - centre))[: len(up) // 2 + 1]
    return quaternions[norm(up - up[nearer].mean(axis=0)).argmin()]
