import numpy as np
import pytest

from analysis import Sensor, Walk, analyse


def test_stamps_in_whole_milliseconds_give_the_true_rate_of_a_recording_too_short_to_judge():
    time_s = (np.arange(40) / 60).round(3)
    acc_mps2 = np.random.default_rng(0).normal([0, 0, 9.8], 0.1, (40, 3))
    result = analyse(Walk((Sensor("pocket", time_s, acc_mps2),)))
    assert (result.status, result.input.sensors[0].rate_hz) == ("unusable", pytest.approx(60, abs=0.1))
