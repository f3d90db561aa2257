"""What was typed on the wrong day moves to the right one, whole."""

from datetime import date

import pytest

from gaitweb.recovery import corrections, typed_results
from tests.recovery.made_up import days_ago, operate
from tests.recovery.tabs import form_at, new_visit, visit_page
from tests.walks import add_walk

WRONG, RIGHT = date(2026, 3, 1), date(2026, 2, 1)


def held(session):
    results = sorted(session.results.values_list("value", flat=True))
    return session.date, session.notes, [score.value for score in session.scores.all()], results


@pytest.fixture
def visit(pages, patient):
    new_visit(pages, patient).save(date=WRONG, tug_1="12", score_0="4", notes="Moved")
    return patient.sessions.get()


@pytest.fixture
def walk(visit):
    return add_walk(visit.patient, placements=["lower_back"], day=WRONG, test="6mwt")


def test_a_visit_s_only_walk_takes_the_rest_along(pages, patient, walk):
    tab = form_at(pages, "recovery:correct", walk)
    assert "As far as you can" in tab.text
    tab.save(aid="cane", distance_m="12,5")
    assert held(patient.sessions.get()) == (WRONG, "Moved", [4], [12])
    assert patient.recordings.get().distance_m == 12.5
    tab.save(started_at=f"{RIGHT}T10:00")
    assert held(patient.sessions.get()) == (RIGHT, "Moved", [4], [12])
    assert patient.summaries.get(test="tug").date == RIGHT


def test_the_offer_can_be_declined(pages, patient, walk):
    form_at(pages, "recovery:correct", walk).save(started_at=f"{RIGHT}T10:00", take_along="")
    assert [held(one) for one in patient.sessions.all()] == [(RIGHT, "", [], []), (WRONG, "Moved", [4], [12])]


def test_nothing_is_offered_or_taken_while_another_walk_stays(pages, patient, walk):
    tab = form_at(pages, "recovery:correct", walk)
    add_walk(patient, placements=["lower_back"], day=WRONG, seed=1)
    assert "take_along" not in form_at(pages, "recovery:correct", walk).values
    tab.save(started_at=f"{RIGHT}T10:00")
    assert held(patient.sessions.get(date=WRONG)) == (WRONG, "Moved", [4], [12])


def test_nothing_is_taken_if_another_walk_arrives_during_the_save(clinician, patient, walk):
    add_walk(patient, placements=["lower_back"], day=WRONG, seed=1)
    walk.started_at = walk.started_at.replace(month=RIGHT.month)
    assert corrections.correct(walk, takes_along=clinician) == []
    assert held(patient.sessions.get(date=WRONG)) == (WRONG, "Moved", [4], [12])


def test_two_visits_merge_and_a_clashing_score_is_written_down(pages, patient, visit):
    new_visit(pages, patient).save(date=RIGHT, tug_1="14", score_0="6", notes="Own")
    page = form_at(pages, "recovery:redate_visit", visit).save(date=RIGHT)
    clash = "Pain (0–10) stays 6; the visit moved from 1 Mar 2026 had 4."
    assert held(patient.sessions.get()) == (RIGHT, f"Own\n\nMoved\n\n{clash}", [6], [12, 14])
    assert f"{clash} The visit's notes record both." in page.text
    assert patient.summaries.get().metrics == {"tug_duration_s": 13}


def test_notes_that_a_merge_made_too_long_do_not_block_a_save(pages, patient, visit):
    patient.sessions.create(date=RIGHT, notes="x" * 10_000)
    form_at(pages, "recovery:redate_visit", visit).save(date=RIGHT)
    assert "changed from 4 to 5" in visit_page(pages, patient.sessions.get()).save(score_0="5").text


def test_a_walk_and_its_stopwatch_time_stay_when_the_rest_is_redated(pages, clinician, patient, visit, walk):
    typed_results.set_beside(walk, 300, clinician)
    form_at(pages, "recovery:redate_visit", visit).save(date=RIGHT)
    expected = [(RIGHT, "Moved", [4], [12]), (WRONG, "", [], [300])]
    assert [held(one) for one in patient.sessions.all()] == expected


def test_a_move_to_the_future_is_refused_and_one_to_a_surgery_asks(pages, patient, visit):
    operate(patient, 3)
    tab = form_at(pages, "recovery:redate_visit", visit)
    assert "in the future" in tab.save(date=days_ago(-2)).text
    assert "Choose before or after" in tab.save(date=days_ago(3)).text
    tab.save(date=days_ago(3), surgery="after")
    assert patient.summaries.get().after_surgery
