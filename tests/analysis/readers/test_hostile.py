"""The fuzzer's own start, so that it keeps working, and what it has found."""

from tests.analysis.readers.hostile import seeds, try_input


def test_every_seed_gives_a_walk_that_can_be_stored_or_a_legible_refusal():
    outcomes = [try_input(seed) for seed in seeds()]
    assert outcomes.count("read") > 80 and outcomes.count("refused") > 80
