import time

import pytest
from django.test import Client
from django.utils import timezone

from gaitweb.patients.models import Device, Pairing
from tests.fixtures import bearer, pair_device, signed_in


def pair(code):
    return Client().post("/api/v1/devices/", {"code": code}, content_type="application/json")


def new_code(api, patient):
    return api.post(f"/api/v1/patients/{patient.pk}/pairings/").json()["code"]


def test_a_code_works_once_however_it_is_typed_and_no_secret_is_stored(api, patient):
    code = new_code(api, patient)
    assert code.replace("-", "") not in repr(list(Pairing.objects.values()))
    token = pair(f" {code.lower().replace('-', ' ')} ").json()["token"]
    assert token not in repr(list(Device.objects.values()))
    assert pair(code).status_code == 400


def test_an_old_code_is_refused(api, patient):
    code = new_code(api, patient)
    Pairing.objects.update(expires_at=timezone.now())
    assert pair(code).status_code == 400


def test_guessing_is_throttled_without_locking_out_the_clinic(api, patient):
    assert 429 in {pair("AAAA-AAAA").status_code for _ in range(25)}
    assert pair(new_code(api, patient)).status_code == 201


def test_wrong_codes_wait_from_the_eleventh_and_all_codes_after_300(api, patient, monkeypatch):
    now = time.time()
    monkeypatch.setattr(time, "time", lambda: now)  # one minute throughout
    assert [pair("AAAA-AAAA").status_code for _ in range(299)] == 10 * [400] + 289 * [429]
    assert pair(new_code(api, patient)).status_code == 201
    pair("AAAA-AAAA")
    assert pair(new_code(api, patient)).status_code == 429


@pytest.mark.parametrize("actions", [["disable"], ["disable", "enable"], ["sign-out"], ["link"]])
def test_a_user_s_open_codes_end_with_their_access(api, pages, admin, clinician, patient, actions):
    manager, on_page = signed_in(admin), f"/patients/{patient.pk}/devices/pair/"
    theirs = [new_code(api, patient), pages.post(on_page).context["pairing"].code]
    a_colleague_s = manager.post(on_page).context["pairing"].code
    for action in actions:
        manager.post(f"/clinic/users/{clinician.pk}/{action}/")
    assert [pair(code).status_code for code in [*theirs, a_colleague_s]] == [400, 400, 201]


def test_the_admin_sees_and_revokes_the_phones_that_a_user_paired(api, pages, admin, clinician, patient):
    phone = bearer(pair(new_code(api, patient)).json()["token"])
    device = Device.objects.get()
    logger = {"platform": "ios", "placement": "pocket", "test": "tug", "pace": "fast", "aid": "none"}
    pages.post(f"/patients/{patient.pk}/devices/sensor-logger/", logger)
    by_someone_else, _ = pair_device(patient)
    manager, user_page = signed_in(admin), f"/clinic/users/{clinician.pk}/"

    page = manager.post(f"{user_page}disable/", follow=True).text
    assert (page.count(patient.name), page.count("Sensor Logger, added")) == (2, 1)
    assert str(by_someone_else.pk) not in page
    assert phone.get("/api/v1/devices/me/").status_code == 200  # it is the patient's

    revoke = f"/patients/{patient.pk}/devices/{device.pk}/revoke/?next={user_page}"
    assert revoke in page
    assert manager.post(revoke).url == user_page
    assert phone.get("/api/v1/devices/me/").status_code == 401
    assert str(device.pk) not in manager.get(user_page).text
