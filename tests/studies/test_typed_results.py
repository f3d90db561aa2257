"""Studies whose participants have results that were measured by hand."""

import csv
import io
from datetime import date
from zipfile import ZipFile

import pytest
from django.urls import reverse

from gaitweb.recovery import typed_results
from gaitweb.recovery.models import TypedResult
from gaitweb.studies import completeness, enrolments
from tests.fixtures import signed_in

DAYS = date(2026, 3, 1), date(2026, 4, 21)
# Before and after, for each of two people; and the mean change.
TYPED = {
    ("knee", "knee_extension_left_deg"): ([(0, -5), (4, -1)], -5),
    ("30cst", "chair_stand_count"): ([(0, 0), (0, 0)], 0),
    ("5sts", "five_stands_s"): ([(20, 15), (18, 15)], -4),
    ("tug", "tug_duration_s"): ([(14, 11), (12, 11)], -2),
    ("10mwt", "speed_mps"): ([(0.5, 1), (1, 1)], 0.25),
    ("2mwt", "two_minute_distance_m"): ([(100, 120), (90, 130)], 30),
    ("6mwt", "six_minute_distance_m"): ([(300, 320), (290, 330)], 30),
}


def add_typed_only(study, admin):
    """One with a surgery and one without."""
    people = [study.clinic.patients.create(name=f"Typed {number}") for number in (1, 2)]
    people[0].surgeries.create(date=date(2026, 3, 10))
    for index, patient in enumerate(people):
        for moment, day in enumerate(DAYS):
            results = [
                TypedResult(test=test, measure=measure, value=values[index][moment])
                for (test, measure), (values, _) in TYPED.items()
            ]
            typed_results.add(patient, day, results, admin)
    enrolments.enrol(study, people, "By hand", date(2026, 2, 20))
    return people


@pytest.fixture
def typed_only(study, admin):
    return add_typed_only(study, admin)


def test_each_typed_test_is_a_protocol_with_its_change(study, typed_only, admin):
    path = reverse("studies:cohort", args=[study.pk])
    for (test, measure), (_, change) in TYPED.items():
        page = signed_in(admin).get(path, {"protocol": f"{test}.comfortable.typed"})
        assert (page.context["protocol"].test, page.context["metric"].key) == (test, measure)
        ((row,),) = (panel.changes.rows for panel in page.context["panels"])
        assert (row.found.n, row.found.change) == (2, pytest.approx(change))
        for words in ("energy", "different versions", "nan"):
            assert words not in page.text


def test_a_typed_result_makes_a_visit_done(study, typed_only):
    rows = [row for row in completeness.grid(study, date(2026, 5, 1)) if row.participant.group == "By hand"]
    assert [[cell.status for cell in row.cells[:3]] for row in rows] == 2 * [["done", "done", "later"]]


def test_exports_leave_typed_results_out_and_say_so(study, typed_only, admin, export):
    archive = ZipFile(io.BytesIO(export()))

    def groups(table):
        return {row["group"] for row in csv.DictReader(io.StringIO(archive.read(f"{table}.csv").decode()))}

    assert (groups("participants"), groups("sessions")) == ({"Patients", "By hand"}, {"Patients"})
    assert b"as far as you can" in archive.read("codebook.csv")
    for name in ("xlsx", "fhir"):
        assert export(name, groups=["By hand"])
    page = signed_in(admin).get(reverse("studies:exports", args=[study.pk]))
    assert "Typed results are not in exports" in page.text
