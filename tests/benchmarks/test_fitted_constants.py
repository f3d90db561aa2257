"""The shipped constants and retest errors are what the reference recordings give."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from analysis import analyse
from analysis.recovery.error import RETESTED
from benchmarks import leave_out, retest
from benchmarks.corpus import Corpus
from benchmarks.pages import read_table
from tests.support import shared


@pytest.fixture(scope="module")
def corpus():
    return Corpus(shared("walks"))


def test_the_length_models_have_their_fitted_constants_and_published_errors(corpus):
    rows = []
    for model in leave_out.models(corpus):
        found = leave_out.fit(model)
        assert astuple(model.shipped) == pytest.approx(astuple(found.constants), abs=0.015)
        rows += leave_out.rows(model, found)
    for row, published in zip(rows, read_table(leave_out.PAGE, "left out"), strict=True):
        assert list(row[:3]) == published[:3]
        assert float(row[3]) == pytest.approx(float(published[3]), abs=0.005), row


def test_a_person_s_own_truth_has_no_say_in_their_left_out_speed(corpus):
    model = leave_out.models(corpus)[0]
    source = model.sources[0]
    (case, true_mps), *others = source.timed

    def fitted(speed_mps):
        return leave_out.fit(replace(model, sources=[replace(source, timed=[(case, speed_mps), *others])]))

    low, high = fitted(true_mps / 2), fitted(true_mps * 2)
    assert low.left_out_mps[0] == high.left_out_mps[0]
    assert not np.allclose(low.left_out_mps[1:], high.left_out_mps[1:], atol=1e-3)


@pytest.mark.parametrize("number", [0, 1])
def test_the_fit_sees_the_speeds_that_the_engine_would_give(corpus, monkeypatch, number):
    model = leave_out.models(corpus)[number]
    cases = [case for source in model.sources for case, _ in source.timed[::6]]
    other = type(model.shipped)(*np.array(astuple(model.shipped)) * 1.1)
    expected_mps = leave_out.speeds_with(model, cases)(astuple(other))
    monkeypatch.setattr(model.stride_lengths_m, "__defaults__", (other,))
    assert [analyse(case.walk).metrics["speed_mps"] for case in cases] == pytest.approx(
        expected_mps, abs=0.02
    )


def test_the_retest_errors_are_this_engine_s(corpus):
    rows = [*retest.patient_errors(corpus), *retest.pocket_errors(corpus)]
    assert {row[:2]: row[2] for row in rows} == pytest.approx({row[:2]: row[2] for row in RETESTED}, rel=0.04)
