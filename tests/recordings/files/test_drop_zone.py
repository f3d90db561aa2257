import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from gaitweb.accounts.models import AuditEvent
from gaitweb.patients.models import Patient
from gaitweb.recordings.models import Recording
from tests.browser import assert_accessible, sign_in
from tests.exports import motion, phyphox_csv, plain_csv, table
from tests.fixtures import signed_in
from tests.support import shared
from tests.walks import standing_json, synthetic_json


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


def drop(client, patient, walk=None, **typed):
    file = SimpleUploadedFile("walk.json", json.dumps(walk or standing_json()).encode())
    url = reverse("files:upload", args=[patient.pk])
    return client.post(url, {"file": file} | typed, headers={"Accept": "application/json"}).json()


@pytest.mark.parametrize("own", [{}, {"started_at": "2099-01-01T10:00:00Z"}])
def test_a_file_without_a_believable_date_is_asked_for_one_unless_it_is_stored_already(pages, patient, own):
    walk = standing_json() | own
    assert drop(pages, patient, walk, ask_date=True)["question"]["name"] == "date"
    assert not patient.sessions.exists()
    assert (
        drop(pages, patient, walk, ask_date=True, date="2026-02-03")["detail"] == "Stored under 3 Feb 2026."
    )
    assert "already stored, under 3 Feb 2026" in drop(pages, patient, walk, ask_date=True)["detail"]


def test_numbers_are_read_as_typed_and_errors_name_the_box(pages, patient):
    wrong = drop(pages, patient, distance_m="1,200", timed_distance_m="ten", date="2099-01-01")["detail"]
    assert wrong == (
        "Date of the walk: This date is in the future. "
        "Whole distance: That can be read two ways. Type 1200 or 1.200. "
        "Timed part: Type a number, such as 12.5 or 12,5."
    )
    drop(pages, patient, distance_m="12,5 m")
    assert Recording.objects.get().distance_m == 12.5


def test_distances_that_cannot_be_are_refused_in_plain_words(pages, patient):
    too_long = "The timed part (14 m) cannot be longer than the whole distance (10 m)."
    assert (
        drop(pages, patient, distance_m="0")["detail"] == "Whole distance: Type a number from 0.1 to 50000."
    )
    assert (
        drop(pages, patient, standing_json() | {"distance_m": 10}, timed_distance_m="14")["detail"]
        == too_long
    )
    assert drop(pages, patient, distance_m="10", timed_distance_m="10")["created"]
    url = reverse("recovery:correct", args=[Recording.objects.get().pk])
    assert too_long in pages.post(url, {"distance_m": "10", "timed_distance_m": "14"}).text
    assert "Type a number from 0.5 to 50000." in pages.post(url, {"distance_m": "0"}).text


def test_a_walk_with_only_a_date_shows_no_time(pages, patient):
    assert ">3 Feb 2026</span></h1>" in pages.get(drop(pages, patient, date="2026-02-03")["url"]).text
    timed = synthetic_json() | {"started_at": "2026-02-03T00:00:00"}
    assert ">3 Feb 2026, 00:00</span></h1>" in pages.get(drop(pages, patient, timed)["url"]).text


def test_a_file_of_another_patient_is_stored_only_once_confirmed(pages, patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic other")
    first = drop(pages, other, date="2026-02-03")
    asked = drop(pages, patient)["question"]
    assert asked["cause"] == "This recording is already stored for Synthetic other, under 3 Feb 2026."
    assert (asked["label"], asked["url"], patient.recordings.count()) == ("Store it anyway", first["url"], 0)
    assert drop(pages, patient, anyway=True)["level"] == "success"
    trail = AuditEvent.objects.filter(patient_id=other.pk).order_by("pk")
    assert [event.kind for event in trail] == ["change", "read"]


def test_a_sensor_is_known_under_any_placement_and_in_any_company(pages, patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic other")
    both = synthetic_json(day="2026-02-03")
    one = both | {"sensors": [both["sensors"][1] | {"placement": "pocket"}]}
    first = drop(pages, other, both)
    assert "already stored for Synthetic other" in drop(pages, patient, one)["detail"]
    own = drop(pages, other, one, ask_date=True)["question"]
    assert own["cause"].startswith("This patient already has this recording, under 3 Feb 2026 (both ankles)")
    assert (own["url"], Recording.objects.count()) == (first["url"], 1)
    assert first["url"] in pages.get(drop(pages, patient, one, anyway=True)["url"]).text
    assert drop(pages, patient, synthetic_json(day="2026-02-03", seed=1), ask_date=True)["created"]


def test_a_real_export_is_known_under_another_placement(pages, patient):
    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic other")
    data = (shared("files") / "physics_toolbox/pocket_units_in_header.csv").read_bytes()
    for owner, placement in (other, "right_pocket"), (patient, "pocket"):
        sent = {"file": SimpleUploadedFile("walk.csv", data), "placement": placement}
        page = pages.post(reverse("files:upload", args=[owner.pk]), sent, follow=True)
    assert "already stored for Synthetic other" in page.text


def test_a_program_or_an_excluded_twin_is_not_asked_about_the_patients_own_copy(pages, patient):
    walk = synthetic_json(placements=["pocket"], day="2026-02-03")
    drop(pages, patient, walk)
    assert drop(pages, patient, walk, placement="hand")["created"]
    patient.recordings.update(excluded_reason="Wrong placement")
    assert drop(pages, patient, walk, placement="bag", ask_date=True)["created"]


def test_two_dead_sensors_are_not_twins(pages, patient):
    drop(pages, Patient.objects.create(clinic=patient.clinic, name="Synthetic other"), placement="hand")
    assert drop(pages, patient)["created"]


def test_another_clinics_copy_is_never_revealed(pages, patient, outsider):
    drop(signed_in(outsider), Patient.objects.create(clinic=outsider.clinic, name="Synthetic stranger"))
    stored = drop(pages, patient)
    assert stored["level"] == "success"
    assert "another patient" not in pages.get(stored["url"]).text


@pytest.mark.parametrize(
    "parts", ["{", '[{"members": ["other.json"]}]', '[{"members": [], "placement": "x"}]', "[]"]
)
def test_a_list_of_parts_that_does_not_fit_is_refused(pages, patient, parts):
    assert drop(pages, patient, parts=parts)["stored"] is False


@pytest.fixture
def zone(page, clinician, patient):
    sign_in(page, clinician)
    page.goto(reverse("recovery:upload", args=[patient.pk]))
    return page.locator(".drop-zone")


def upload(zone):
    zone.get_by_role("button", name="Upload").click()


@pytest.mark.browser
def test_a_clinician_places_two_files_and_answers_a_question(page, zone):
    files = {"a.csv": plain_csv("left_foot"), "b.csv": table("acc_x,acc_y,acc_z", motion("right_foot")[1])}
    choose(zone, files)
    zone.get_by_label("Which walk: b.csv").select_option("Walk 1")
    zone.get_by_label("a.csv", exact=True).select_option("Left foot")
    zone.get_by_label("b.csv", exact=True).select_option("Right foot")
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
    zone.get_by_label("Date of the walk").fill("2026-02-03")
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
    zone.get_by_label("a.csv", exact=True).select_option("Hand")
    zone.get_by_label("Date of the walk").fill("2026-02-03")
    assert_accessible(page)
    upload(zone)
    page.get_by_text("Hand: 8 s of acceleration").wait_for()
    assert Recording.objects.get().placements == ["hand"]


@pytest.mark.browser
def test_placements_against_the_files_names_are_stored_once_confirmed(page, zone):
    choose(zone, {"left.csv": plain_csv("right_foot"), "right.csv": plain_csv("left_foot")})
    zone.get_by_label("left.csv", exact=True).select_option("Right foot")
    zone.get_by_label("right.csv", exact=True).select_option("Left foot")
    zone.get_by_label("Date of the walk").fill("2026-02-03")
    upload(zone)
    zone.get_by_label("The names are wrong").check()
    assert not Recording.objects.exists()
    assert_accessible(page)
    upload(zone)
    page.get_by_text("calls left was read as right foot").wait_for()
    assert Recording.objects.get().placements == ["right_foot", "left_foot"]


@pytest.mark.browser
def test_several_visits_each_get_their_own_date_and_outcome(page, zone, pages, patient, tmp_path):
    def visit(seed, day=None):
        return json.dumps(synthetic_json(seed=seed, day=day))

    other = Patient.objects.create(clinic=patient.clinic, name="Synthetic <b>other")
    drop(pages, other, json.loads(visit(3, "2026-03-15")))
    drop(pages, patient, json.loads(visit(4, "2026-03-22")))
    files = {
        "first/walk.json": visit(1, "2026-03-01"),
        "second/walk.json": visit(2, "2026-03-08"),
        "misfiled.json": visit(3, "2026-03-15"),
        "again.json": visit(4, "2026-03-22"),
        "undated.json": visit(5),
        "<i>bad.csv": "a,b\n1,2\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    zone.get_by_label("Choose a folder").set_input_files(tmp_path)
    cards, outcomes = zone.locator(".dropped"), zone.locator(".outcome strong")
    cards.filter(has_text="second/").get_by_label("Test", exact=True).select_option("10 m walk")
    upload(zone)
    expect(zone.get_by_role("status")).to_have_text("Stored: 2. Not stored: 3.")
    expect(outcomes).to_contain_text(["under 1 Mar 2026", "under 8 Mar 2026", "already stored, under 22 Mar"])
    expect(cards).to_contain_text(["for Synthetic <b>other", "has no date", "<i>bad.csv: No acceleration"])
    assert_accessible(page)
    zone.get_by_label("Store it anyway").check()
    cards.filter(has_text="undated").get_by_label("Date of the walk").fill("2026-03-29")
    upload(zone)
    expect(outcomes).to_have_count(5)
    stored = patient.recordings.order_by("started_at")
    assert [walk.session.date.day for walk in stored] == [1, 8, 15, 22, 29]
    assert [walk.test for walk in stored[:3]] == ["free_walk", "10mwt", "free_walk"]
    expect(zone.get_by_role("link", name="Open the walk").first).to_have_attribute(
        "href", stored[0].get_absolute_url()
    )


@pytest.mark.browser
def test_files_chosen_one_by_one_are_grouped_and_can_be_parted(zone):
    cards = zone.locator(".dropped")
    choose(zone, {"left_foot.csv": plain_csv("left_foot")})
    expect(cards).to_have_count(1)
    choose(zone, {"right_foot.csv": plain_csv("right_foot")})
    expect(cards).to_contain_text(["seem to be the sensors of one walk"])
    zone.get_by_label("Which walk: right_foot.csv").select_option("A walk of its own")
    choose(zone, {"left_foot.csv": plain_csv("left_foot", 10)})  # another visit's, of the same name
    expect(cards).to_have_count(3)
    for day, card in enumerate(cards.all(), 1):
        card.get_by_label("Date of the walk").fill(f"2026-03-0{day}")
    upload(zone)
    expect(zone.locator(".outcome")).to_have_count(3)
    stored = Recording.objects.order_by("started_at")
    assert [walk.placements for walk in stored] == [["left_foot"], ["right_foot"], ["left_foot"]]


@pytest.mark.browser
def test_an_old_clock_is_still_doubted_though_its_date_is_shown_in_the_box(zone):
    choose(zone, {"old.json": json.dumps(synthetic_json(day="2001-01-01"))})
    expect(zone.get_by_label("Date of the walk")).to_have_value("2001-01-01")
    upload(zone)
    expect(zone.locator(".outcome")).to_contain_text("own date seems wrong")


@pytest.mark.browser
def test_a_card_that_was_typed_on_still_gains_its_other_files(zone):
    time_s, acc, gyr = motion()
    cards = zone.locator(".dropped")
    choose(zone, {"Accelerometer.csv": table("time_s,x (m/s2),y (m/s2),z (m/s2)", time_s, acc)})
    zone.get_by_label("Date of the walk").fill("2026-03-01")
    zone.get_by_label("Accelerometer.csv", exact=True).select_option("Hand")
    choose(zone, {"Gyroscope.csv": table("time_s,x (deg/s),y (deg/s),z (deg/s)", time_s, gyr)})
    choose(zone, {"may_left_foot.csv": plain_csv("left_foot", 10)})
    cards.nth(1).get_by_label("Date of the walk").fill("2026-03-02")
    choose(zone, {"may_left_foot.csv": plain_csv("left_foot", 20)})
    cards.nth(2).get_by_label("Date of the walk").fill("2026-03-03")
    choose(zone, {"may_right_foot.csv": plain_csv("right_foot", 20)})
    upload(zone)
    expect(zone.locator(".outcome")).to_contain_text(
        ["Hand: 8 s of acceleration, angular rate", "Left foot: 10 s", "Right foot: 20 s"]
    )
    stored = [(walk.session.date.day, walk.placements) for walk in Recording.objects.order_by("started_at")]
    assert stored == [(1, ["hand"]), (2, ["left_foot"]), (3, ["left_foot", "right_foot"])]


@pytest.mark.browser
def test_a_moved_file_takes_what_was_typed_and_two_at_one_place_are_told_so(zone):
    choose(zone, {"a.csv": plain_csv("left_foot"), "b.csv": plain_csv("right_foot")})
    second = zone.locator(".dropped").nth(1)
    second.get_by_label("Date of the walk").fill("2026-03-01")
    second.get_by_label("Walking aid").select_option("Cane")
    zone.get_by_label("Which walk: b.csv").select_option("Walk 1")
    for name in "a.csv", "b.csv":
        zone.get_by_label(name, exact=True).select_option("Left foot")
    upload(zone)
    expect(zone.get_by_role("alert")).to_contain_text("Two of these files have the same placement")
    expect(zone.locator("[data-sensor]")).to_have_count(0)
    zone.get_by_label("b.csv", exact=True).select_option("Right foot")
    upload(zone)
    expect(zone.locator(".outcome")).to_contain_text("Stored under 1 Mar 2026")
    assert Recording.objects.get().aid == "cane"


@pytest.mark.browser
def test_a_card_shows_what_will_be_stored(zone):
    choose(zone, {"a.csv": plain_csv(), "b.json": json.dumps(synthetic_json(test="2mwt", aid="cane"))})
    expect(zone.locator("[data-fields] option:checked")).to_have_text(
        ["Free walk", "Comfortable pace", "No aid", "2-minute walk", "As far as you can", "Cane"]
    )


@pytest.mark.browser
def test_leaving_asks_while_walks_are_unsent_but_not_after_a_sign_out(page, zone):
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    choose(zone, {"a.json": json.dumps(synthetic_json(day="2026-03-01")), "b.csv": plain_csv()})
    upload(zone)
    zone.get_by_role("link", name="Open the walk").click()
    assert asked == ["Some walks are not uploaded yet. Leave without them?"]
    expect(zone.locator(".dropped")).to_have_count(1)
    is_held = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    assert page.evaluate(is_held)
    page.evaluate("dispatchEvent(new Event('signed-out'))")
    assert not page.evaluate(is_held)
