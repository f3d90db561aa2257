"""Scores keep to their scales' ranges, and none is replaced unseen."""

from datetime import date

import pytest

from gaitweb.operations import erasure
from gaitweb.patients.models import Patient, Session
from gaitweb.recovery import scores
from gaitweb.recovery.models import OutcomeScore, Scale
from tests.fixtures import signed_in
from tests.recovery.tabs import form_at, new_visit, visit_page

OXFORD = {"scale": "Oxford Knee", "least": "0", "most": "48", "better": "higher"}


@pytest.fixture
def other(clinic):
    return Patient.objects.create(clinic=clinic, name="Other")


def scored(patient):
    found = OutcomeScore.objects.filter(session__patient=patient).order_by("session__date", "scale")
    return list(found.values_list("scale", "value"))


def test_that_day_s_score_is_replaced_only_after_a_question(pages, patient):
    new_visit(pages, patient).save(score_0="4")
    assert "runs from 0 to 10" in new_visit(pages, patient).save(score_0="44").text
    asked = new_visit(pages, patient).save(score_0="5")
    assert "is already 4 on that day" in asked.text
    assert scored(patient) == [(scores.PAIN, 4)]
    assert "changed from 4 to 5" in asked.confirm().text


def test_on_the_visit_s_page_a_score_is_changed_or_removed_in_its_box(pages, patient):
    page = new_visit(pages, patient).save(score_0="4")
    changed = page.save(score_0="0")
    assert "changed from 4 to 0" in changed.text
    assert "is already 0" in page.save(score_0="").text
    assert changed.save(score_0="").path == patient.get_absolute_url()
    assert not Session.objects.exists()


@pytest.mark.parametrize("name", ["pain", " PAIN ", "pain (0–10)"])
def test_pain_by_any_spelling_is_the_one_scale(pages, patient, name):
    assert "runs from 0 to 10" in new_visit(pages, patient).save(scale=name, score="44").text
    assert (
        "already has a score above" in new_visit(pages, patient).save(scale=name, score="4", score_0="3").text
    )
    new_visit(pages, patient).save(scale=name, score="4")
    assert scored(patient) == [(scores.PAIN, 4)]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"least": ""}, "lowest score."),
        ({"better": ""}, "Choose which end"),
        ({"most": "0"}, "above the lowest"),
        ({"score": "49"}, "runs from 0 to 48"),
        ({"score": ""}, "Type the score"),
        ({"scale": ""}, "Name the scale"),
    ],
)
def test_a_new_scale_needs_a_range_that_holds_its_score(pages, patient, wrong, words):
    assert words in new_visit(pages, patient).save(**OXFORD | {"score": "30"} | wrong).text
    assert not Scale.objects.exists() and not scored(patient)


def test_a_range_holds_across_the_clinic_and_no_further(pages, patient, other, outsider):
    new_visit(pages, patient).save(**OXFORD, score="30")
    assert "runs from 0 to 48" in new_visit(pages, other).save(scale="oxford  knee", score="50").text
    new_visit(pages, other).save(scale="OXFORD KNEE", score="20", least="0", most="20", better="lower")
    assert scored(other) == [("Oxford Knee", 20)]
    assert scores.ranges(patient.clinic)["oxford knee"].most == 48
    assert "Oxford Knee" not in scores.ranges(outsider.clinic)
    assert "Oxford" not in form_at(signed_in(outsider), "recovery:scales").text


def test_a_mistyped_range_can_be_mended(pages, patient):
    new_visit(pages, patient).save(**OXFORD | {"most": "4"}, score="3")
    tab = form_at(pages, "recovery:scales")
    (most,) = (name for name in tab.values if name.endswith("-most"))
    assert "above the lowest" in tab.save(**{most: "-1"}).text
    tab.save(**{most: "48"})
    visit_page(pages, patient.sessions.get()).save(score_1="30")
    assert scored(patient) == [("Oxford Knee", 30)]


def test_scores_of_the_first_release_open_and_can_be_corrected(pages, patient):
    session = patient.sessions.create(date=date(2026, 3, 1))
    for scale, value in [("pain", 44), ("VAS", 1 / 3)]:
        session.scores.create(scale=scale, value=value)
    page = visit_page(pages, session)
    assert "Outside its range" in page.text and "no range yet" in page.text
    page = page.save(notes="Only a note")
    assert dict(scored(patient)) == {"pain": 44, "VAS": 1 / 3}
    page.save(score_0="4", score_1="35")
    new_visit(pages, patient).save(score_0="2")
    assert sorted(scored(patient)) == [("VAS", 35), ("pain", 2), ("pain", 4)]
    tab = form_at(pages, "recovery:scales")
    assert "were saved" in tab.save().text and not Scale.objects.exists()


def test_a_visit_that_the_first_release_misdated_takes_scores_but_no_results(pages, patient):
    page = visit_page(pages, patient.sessions.create(date=date(1970, 1, 1), notes="Wrong clock"))
    assert "Check the year" in page.save(tug_1="12").text
    page.save(score_0="4")
    assert scored(patient) == [(scores.PAIN, 4)]


def test_a_scale_goes_with_its_last_score(pages, patient, other):
    for one in patient, other:
        new_visit(pages, one).save(**OXFORD, score="30")
    erasure.erase(patient, "admin")
    assert Scale.objects.exists()
    visit_page(pages, other.sessions.get()).save(score_1="")
    assert not Scale.objects.exists()
