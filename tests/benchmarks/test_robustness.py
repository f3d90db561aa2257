"""Real walks that are damaged seldom get a wrong speed, and get one where the damage can be repaired."""

from benchmarks import damages, robustness
from tests.support import shared

MENDABLE = (damages.stamps_in_bursts, damages.counter_wraps, damages.summer_time, damages.stray_zero_stamps)


def test_few_damaged_walks_get_a_wrong_speed():
    found = list(robustness.trials(shared("walks"), count=3, seed=1))
    assert len(found) > 700
    assert robustness.wrong_pct(found) < 2.5
    mended = [trial.error_mps for trial in found if trial.damage in MENDABLE]
    assert sum(error is not None and error < 0.05 for error in mended) > 0.97 * len(mended)
