"""However a synthetic walk is damaged, each measure is right or is withheld with a reason.

Right is near the truth, or near the undamaged walk's value where a model has an error of its own.
"""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

from analysis import analyse
from analysis.gait.measures import asymmetry_pct
from analysis.simulate import Walker, simulate
from benchmarks.damages import DAMAGES, damaged

SETS = [
    ("left_foot", "right_foot"),
    ("right_foot",),
    ("left_ankle",),
    ("lower_back",),
    ("pocket",),
    ("hand",),
]
# Within the larger of an amount and a share of the undamaged value.
TOLERANCES = {
    "speed_mps": (0.12, 0),
    "stride_length_m": (0.14, 0),
    "distance_m": (0, 0.12),
    "cadence_spm": (0, 0.03),
    "step_count": (0, 0.1),  # without a gyroscope, the short steps of the turn may be missed
    "walking_time_s": (0, 0.13),
    "stride_time_s": (0, 0.03),
    "step_time_s": (0, 0.03),
    "stance_pct": (4, 0),
    "swing_pct": (4, 0),
    "double_support_pct": (8, 0),
    "stride_time_cv_pct": (2, 0),
    "step_time_asymmetry_pct": (7, 0),
    "swing_time_asymmetry_pct": (7, 0),
    "step_regularity": (0.15, 0),
    "stride_regularity": (0.15, 0),
    "harmonic_ratio": (0, 0.5),
}


@cache
def undamaged(placements, person):
    random = np.random.default_rng(person)
    walker = Walker(
        random.uniform(1.0, 1.4), height_m=random.uniform(1.55, 1.85), limp=random.uniform(0, 0.3)
    )
    made = simulate(walker, placements, duration_s=36, seed=person, turns_deg=[180], random_mount=True)
    truth = {key: value for key, value in vars(made.truth).items() if isinstance(value, int | float)}
    truth["step_time_asymmetry_pct"] = asymmetry_pct(*made.truth.step_time_s.values())
    return made.walk, analyse(made.walk), truth


def faults(placements, damages, seed):
    walk, clean, truth = undamaged(placements, seed % 5)
    for number, damage in enumerate(damages):
        walk = damaged(walk, damage, 2 * seed + number)
    result = analyse(walk)
    found = [*result.faults, *result.methods_failed]
    for key, (amount, share) in TOLERANCES.items():
        if key in clean.metrics and key in result.metrics:
            right = clean.metrics[key], truth.get(key, clean.metrics[key])
            if all(abs(result.metrics[key] - value) > max(amount, share * value) for value in right):
                found.append(f"{key} is {result.metrics[key]:.2f}, not {clean.metrics[key]:.2f}")
        elif key in clean.metrics and not (result.withheld.get(key) or result.message):
            found.append(f"{key} is gone without a reason")
    return found


@pytest.mark.parametrize("placements", SETS, ids="+".join)
@pytest.mark.parametrize("damage", DAMAGES, ids=lambda damage: damage.__name__)
def test_one_damage(placements, damage):
    assert {seed: found for seed in range(4) if (found := faults(placements, [damage], seed))} == {}


@pytest.mark.parametrize("seed, damages", list(enumerate(combinations(DAMAGES, 2))))
def test_two_damages(seed, damages):
    assert faults(SETS[seed % len(SETS)], damages, seed) == []
