import re
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts import users
from gaitweb.patients.models import Patient
from tests.fixtures import make_user
from tests.recovery.made_up import listed

ADD = "/patients/new/"


@pytest.fixture
def jose(clinic):
    return clinic.patients.create(name="José García-Ruiz", birth_date=date(1950, 3, 14), record_number="R-7")


def edit_path(patient):
    return reverse("recovery:edit", args=[patient.pk])


def as_shown(response):
    """What a browser would send back from the form."""
    return {field.name: field.value() or "" for field in response.context["form"]}


def test_a_new_patient_is_the_adder_s_and_takes_a_height_in_feet(pages, clinician):
    pages.post(ADD, as_shown(pages.get(ADD)) | {"name": "New", "height_m": "5'9\""})
    assert Patient.objects.values_list("clinician", "height_m").get() == (clinician.pk, 1.7526)


def test_an_untouched_height_stays_as_it_was(pages, patient):
    Patient.objects.update(height_m=1.62 + 0.14)
    assert pages.post(edit_path(patient), as_shown(pages.get(edit_path(patient)))).status_code == 302
    assert Patient.objects.get().height_m == 1.62 + 0.14 != 1.76


def test_only_the_clinic_s_active_staff_can_be_chosen_but_a_disabled_one_stays(pages, patient, outsider):
    gone = make_user(patient.clinic, "gone", "clinician")
    Patient.objects.update(clinician=gone)
    users.set_active(gone, False)
    for user in (gone, outsider):
        assert "clinician" in pages.post(ADD, {"name": "New", "clinician": user.pk}).context["form"].errors
    shown = pages.get(edit_path(patient))
    assert "gone (disabled)" in shown.text
    assert pages.post(edit_path(patient), as_shown(shown)).status_code == 302
    assert Patient.objects.get().clinician == gone


@pytest.mark.parametrize(
    "fields",
    [
        {"name": "jose garcia ruiz", "birth_date": "1950-03-14"},
        {"name": "GARCIA-RUIZ, Jose", "birth_date": "1950-03-14"},
        {"name": "Jose Garcia-Ruiz"},
        {"name": "Mr Jose M Garcia", "birth_date": "1950-03-14"},
        {"name": "Jose Rueiz", "birth_date": "1950-03-14"},
        {"name": "Another", "record_number": "R 7"},
        {"name": "Another", "record_number": "r7"},
    ],
)
def test_a_second_record_is_added_only_after_a_warning(pages, jose, fields):
    Patient.objects.update(archived_at=timezone.now())
    warned = pages.post(ADD, fields)
    assert Patient.objects.count() == 1
    for words in (jose.get_absolute_url(), "Add anyway", "archived", f'value="{jose.pk} "'):
        assert words in warned.text
    pages.post(ADD, fields | {"not_the_same_as": f"{jose.pk} "})
    assert Patient.objects.count() == 2


def test_other_people_raise_no_warning(pages, jose, outsider):
    outsider.clinic.patients.create(name="Ann", record_number="X")
    for fields in (
        {"name": jose.name, "birth_date": "1950-03-15"},
        {"name": "Ana García", "birth_date": "1950-03-14"},
        {"name": "Ann", "record_number": "X"},
    ):
        assert pages.post(ADD, fields).status_code == 302


def test_a_warning_that_was_seen_does_not_cover_someone_else(pages, jose, patient):
    warned = pages.post(ADD, {"name": patient.name, "not_the_same_as": jose.pk})
    assert warned.context["namesakes"] == [patient]


def test_an_edit_warns_only_when_it_changes_who_the_patient_is(pages, jose, patient):
    fields = {"name": jose.name, "birth_date": "1950-03-14"}
    assert "Save anyway" in pages.post(edit_path(patient), fields).text
    assert Patient.objects.filter(name=jose.name).count() == 1
    pages.post(edit_path(patient), fields | {"not_the_same_as": jose.pk})
    assert pages.post(edit_path(patient), fields | {"diagnosis": "Knee"}).status_code == 302


def test_the_api_adds_a_namesake_and_takes_metres(api, jose):
    body = {"name": jose.name, "birth_date": "1950-03-14", "height_m": 1.75}
    assert api.post("/api/v1/patients/", body, content_type="application/json").status_code == 201
    assert api.post("/api/v1/patients/", body | {"height_m": 175}, "application/json").status_code == 400


def test_a_form_that_was_open_meanwhile_saves_only_what_its_user_changed(pages, patient, admin):
    Patient.objects.update(diagnosis="Old", birth_date=date(1950, 3, 14))
    boxes = re.findall(r'name="(initial-\w+)"(?: value="([^"]*)")?', pages.get(edit_path(patient)).text)
    opened = as_shown(pages.get(edit_path(patient))) | dict(boxes)
    Patient.objects.update(diagnosis="New", clinician=admin, birth_date=date(1951, 3, 14))
    assert pages.post(edit_path(patient), opened | {"height_m": "180"}).status_code == 302
    saved = Patient.objects.values_list("diagnosis", "clinician", "birth_date", "height_m").get()
    assert saved == ("New", admin.pk, date(1951, 3, 14), 1.8)


def test_a_record_number_is_found_without_its_spaces_whatever_filter_was_left_on(pages, clinic):
    clinic.patients.create(name="Spaced", record_number="943 476 5919")
    assert listed(pages, q="9434765919", show="alerts") == ["Spaced"]
    assert listed(pages, q="%") == []
