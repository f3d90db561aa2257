"""The fuzzer's own start, so that it keeps working, and what it has found."""

import pytest

from tests.analysis.readers.hostile import seeds, try_input


def test_every_seed_gives_a_walk_that_can_be_stored_or_a_legible_refusal():
    outcomes = [try_input(seed) for seed in seeds()]
    assert outcomes.count("read") > 80 and outcomes.count("refused") > 80


@pytest.mark.filterwarnings("error")
def test_a_clock_with_no_two_neighbouring_stamps_is_asked_about_without_a_warning():
    assert try_input(b"\0t,ax,ay,az\n0,0,0,1\n,0,0,1\n0.4,0,0,1\n,0,0,1\n0.8,0,0,1\n") == "refused"
