import re

import pytest
from django.template.loader import render_to_string
from django.utils.html import strip_tags

from analysis.metrics import METRICS
from gaitweb.recordings.sides import Pair, pairs_of

FLEXION, DEFICIT = METRICS["knee_flexion_left_deg"], METRICS["knee_extension_left_deg"]


def drawn(pair, affected_side=""):
    return render_to_string("recordings/sides.html", {"pairs": [pair], "affected_side": affected_side})


@pytest.mark.parametrize(
    ("pair", "bars"),
    [
        (Pair(FLEXION, 60, 120), [(0, 50), (0, 100)]),
        (Pair(METRICS["stance_pct"], 58, 66), [(0, 58), (0, 66)]),
        (Pair(DEFICIT, -5, 10), [(0, 10), (10, 20)]),
        (Pair(DEFICIT, 0, 0), [(0, 0), (0, 0)]),
        (Pair(FLEXION, 0, 0), [(0, 0), (0, 0)]),
        (Pair(FLEXION, None, 90), [(0, 0), (0, 100)]),
    ],
)
def test_bars_start_at_zero_and_are_in_proportion(pair, bars):
    found = re.findall(r'<rect x="([\d.]+)%" width="([\d.]+)%"', drawn(pair))
    assert [(float(start), float(width)) for start, width in found] == bars


def test_the_words_say_all_that_the_picture_does():
    words = strip_tags(drawn(Pair(DEFICIT, 0, -3, "Short of straight"), "right")).split()
    assert " ".join(words) == "Short of straight Left 0° Right affected −3° (past straight)"


def test_only_what_was_measured_on_both_legs_is_paired():
    sides = {"left": {"step_time_s": 0.6, "stance_pct": 58}, "right": {"step_time_s": 0.5}}
    assert pairs_of(sides) == [Pair(METRICS["step_time_s"], 0.6, 0.5)]
    assert pairs_of({"left": sides["left"]}) == pairs_of({}) == []
