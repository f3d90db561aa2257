import unicodedata
from datetime import date

import pytest
from django.urls import reverse

from gaitweb.patients.models import Patient
from gaitweb.patients.search import matching
from tests.fixtures import signed_in
from tests.privacy.test_upgrade import run_migration

ALIKE = [
    ("José García", "jose garcia"),
    (unicodedata.normalize("NFD", "Zoë Brontë"), "ZOË BRONTË"),
    ("Łukasz Żółć", "lukasz zolc"),
    ("Søren Kjær", "soren kjaer"),
    ("Weiß", "WEISS"),
    ("İpek Y\u0131ld\u0131z", "ipek YILDIZ"),
    ("Nguyễn Đức", "nguyen duc"),
    ("O\u2019Brien", "o'brien"),
    ("D\u00b4Arcy", "darcy"),
    ("Anne-Marie", "anne marie"),
    ("Lloyd\u2013Webber", "lloyd-webber"),
    ("山田\u3000太郎", "山田太郎"),
    ("ガンダ", "\uff76\uff9e\uff9d\uff80\uff9e"),
    ("Пётр Ильин", "петр ИЛЬИН"),
    ("Οδυσσέας", "ΟΔΥΣΣΕΑΣ"),
    ("김민수", "김 민수"),
    ("Pas\u200bted", "pasted"),
]


def found(query):
    return sorted(matching(Patient.objects.all(), query).values_list("name", flat=True))


@pytest.mark.parametrize("stored", [0, 1])
def test_either_spelling_finds_the_other_and_nobody_else(clinic, stored):
    Patient.objects.bulk_create(Patient(clinic=clinic, name=pair[stored]) for pair in ALIKE)
    for pair in ALIKE:
        assert found(pair[1 - stored]) == found(pair[stored]) == [pair[stored]]


@pytest.mark.parametrize("query", ["カンタ", "anna", "%", "_", "x\0y", "R-1", "99/99/9999", "z" * 10_000])
def test_what_differs_is_not_found(clinic, query):
    for name in ("ガンダ", "Dan Nash"):
        clinic.patients.create(name=name, record_number="R-21")
    assert found(query) == []


@pytest.mark.parametrize(
    "query",
    [
        "14/03/1950", "14.3.1950", "14. 3. 1950", "14-03-50", "1950-03-14", "3/14/1950", "14 Mar 1950",
        "14th march 1950", "March 14, 1950", "14031950", "140350", "19500314", "14MAR1950", "1950年3月14日",
        "smith 14/3/1950", "14 3 1950 SMITH", "smith 1950",
    ],
)  # fmt: skip
def test_a_date_of_birth_is_found_as_it_is_typed(clinic, query):
    clinic.patients.create(name="Smith", birth_date=date(1950, 3, 14))
    clinic.patients.create(name="Smith the younger", birth_date=date(1951, 3, 14))
    clinic.patients.create(name="Jones", birth_date=date(1950, 3, 15))
    assert found(query) == ["Smith"]


def test_a_record_number_that_looks_like_a_date_is_found(clinic):
    clinic.patients.create(name="Numbered", record_number="14-03-50")
    assert found("14-03-50") == found("140350") == ["Numbered"]
    assert found("jones 140350") == []


def test_every_way_of_saving_keeps_the_search_true(api, pages):
    made = api.post("/api/v1/patients/", {"name": "Émile"}, content_type="application/json").json()
    assert found("emile") == ["Émile"]
    pages.post(reverse("recovery:edit", args=[made["id"]]), {"name": "Noël", "diagnosis": "Ménière"})
    assert (found("emile"), found("noel meniere")) == ([], ["Noël"])
    Patient.objects.update(name="Åsa", record_number="Ü-1")
    assert (found("noel"), found("asa u1")) == ([], ["Åsa"])


def test_patients_from_before_the_upgrade_are_found(clinic):
    clinic.patients.create(name="José", record_number="Ü-1", diagnosis="Ménière")
    Patient.objects.update(folded_name="", folded_record_number="", folded_diagnosis="")
    assert found("jose") == []
    run_migration("patients", "0007_fold_existing_patients")
    assert found("jose u1 meniere") == ["José"]


def test_erasure_takes_the_name_without_its_accents_but_not_a_part_of_it(admin):
    path = reverse("operations:erase", args=[admin.clinic.patients.create(name="José O\u2019Brien").pk])
    signed_in(admin).post(path, {"name": "jose"})
    assert Patient.objects.exists()
    signed_in(admin).post(path, {"name": "jose o'brien"})
    assert not Patient.objects.exists()
