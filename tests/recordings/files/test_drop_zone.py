from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from gaitweb.recordings.models import Recording
from tests.browser import assert_accessible, sign_in
from tests.exports import motion, phyphox_csv, plain_csv, table
from tests.fixtures import signed_in


def post(client, patient, text):
    file = SimpleUploadedFile("<b>walk.csv", text.encode())
    return client.post(reverse("files:upload", args=[patient.pk]), {"file": file}, follow=True)


def test_without_the_script_the_page_says_what_was_read_or_why_not(pages, patient):
    assert "Read as phyphox data. Pocket: 8 s of acceleration." in post(pages, patient, phyphox_csv()).text
    assert "already stored" in post(pages, patient, phyphox_csv()).text
    assert "&lt;b&gt;walk.csv: No acceleration was found" in post(pages, patient, "a,b\n1,2\n").text
    assert Recording.objects.count() == 1


def test_only_the_clinics_staff_can_upload(patient, outsider):
    assert post(signed_in(outsider), patient, phyphox_csv()).status_code == 404
    assert "sign-in" in post(Client(), patient, phyphox_csv()).redirect_chain[0][0]
    assert not Recording.objects.exists()


@pytest.fixture
def zone(page, clinician, patient):
    sign_in(page, clinician)
    page.goto(patient.get_absolute_url() + "#add-walk")
    return page.locator(".drop-zone")


def upload(zone):
    zone.get_by_role("button", name="Upload").click()


@pytest.mark.browser
def test_a_clinician_places_two_files_and_answers_a_question(page, zone):
    files = {"a.csv": plain_csv("left_foot"), "b.csv": table("acc_x,acc_y,acc_z", motion("right_foot")[1])}
    choose(zone, files)
    zone.get_by_label("a.csv").select_option("Left foot")
    zone.get_by_label("b.csv").select_option("Right foot")
    zone.get_by_label("Date of the walk").fill("2026-02-03")
    upload(zone)
    zone.get_by_label("Samples a second").fill("50")
    assert "b.csv: There is no time column" in zone.get_by_role("alert").inner_text()
    assert_accessible(page)
    upload(zone)
    page.get_by_text("Stored under 3 Feb 2026").wait_for()
    recording = Recording.objects.get()
    assert (recording.placements, recording.session.date) == (["left_foot", "right_foot"], date(2026, 2, 3))


@pytest.mark.browser
def test_a_dropped_file_of_two_people_lets_the_clinician_choose_one(page, zone):
    time_s, acc, _ = motion()
    header = "participant,time_s,acc_x,acc_y,acc_z"
    text = table(header, ["P1"] * 100 + ["P2"] * (len(time_s) - 100), time_s, acc)
    dropped = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'all.csv')); return d }",
        text,
    )
    zone.dispatch_event("drop", {"dataTransfer": dropped})
    upload(zone)
    zone.get_by_label("P2").select_option("Hand")
    upload(zone)
    page.get_by_text("Hand: 6 s of acceleration").wait_for()
    assert Recording.objects.get().placements == ["hand"]


def choose(zone, files):
    zone.get_by_label("Walk files").set_input_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in files.items()]
    )


@pytest.mark.browser
def test_all_open_questions_are_shown_and_answered_at_once(page, zone):
    choose(zone, {"a.csv": table("ax,ay,az", motion()[1] - motion()[1].mean(axis=0))})
    upload(zone)
    zone.get_by_label("Samples a second").fill("50")
    zone.get_by_label("Unit of acceleration").select_option("m/s2")
    assert "Choose where it was worn" in zone.get_by_role("alert").inner_text()
    zone.get_by_label("a.csv").select_option("Hand")
    assert_accessible(page)
    upload(zone)
    page.get_by_text("Hand: 8 s of acceleration").wait_for()
    assert Recording.objects.get().placements == ["hand"]


@pytest.mark.browser
def test_placements_against_the_files_names_are_stored_once_confirmed(page, zone):
    choose(zone, {"left.csv": plain_csv("right_foot"), "right.csv": plain_csv("left_foot")})
    zone.get_by_label("left.csv").select_option("Right foot")
    zone.get_by_label("right.csv").select_option("Left foot")
    upload(zone)
    zone.get_by_label("The names are wrong").check()
    assert not Recording.objects.exists()
    assert_accessible(page)
    upload(zone)
    page.get_by_text("calls left was read as right foot").wait_for()
    assert Recording.objects.get().placements == ["right_foot", "left_foot"]
