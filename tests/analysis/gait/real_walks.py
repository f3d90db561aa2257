"""Real walks as the engine's input, without their measured distance."""

from dataclasses import replace

import numpy as np

from analysis import read_path
from benchmarks.corpus import blind
from tests.support import shared


def real(dataset, name, view):
    return blind(read_path(shared("walks", dataset, f"{name}.walk.json.gz")), view)


def opening(walk, duration_s):
    (sensor,) = walk.sensors
    kept = sensor.time_s < sensor.time_s[0] + duration_s
    part = replace(
        sensor, time_s=sensor.time_s[kept], acc_mps2=sensor.acc_mps2[kept], gyr_dps=sensor.gyr_dps[kept]
    )
    return replace(walk, sensors=(part,))


def one_after_another(first, second):
    (a,), (b,) = first.sensors, second.sensors
    later_s = b.time_s - b.time_s[0] + 2 * a.time_s[-1] - a.time_s[-2]
    acc, gyr = np.vstack([a.acc_mps2, b.acc_mps2]), np.vstack([a.gyr_dps, b.gyr_dps])
    return replace(first, sensors=(replace(a, time_s=np.r_[a.time_s, later_s], acc_mps2=acc, gyr_dps=gyr),))
