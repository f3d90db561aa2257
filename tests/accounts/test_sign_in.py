import re
import time
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from gaitweb.accounts import links, second_factor, users
from gaitweb.accounts.models import AuditEvent, User
from gaitweb.jobs import queue
from tests.fixtures import PASSWORD, signed_in


def sign_in(user, password=PASSWORD, client=None):
    client = client or Client()
    client.last = client.post("/sign-in/", {"username": user.username, "password": password})
    return client


def is_in(client):
    return client.get("/").status_code == 200


def code_of(user, steps_ahead=0):
    return f"{totp(TOTPDevice.objects.get(user=user).bin_key, drift=steps_ahead):06d}"


def turn_on_second_step(client, user):
    """The recovery codes."""
    client.get("/account/two-step/")
    page = client.post("/account/two-step/", {"code": code_of(user)})
    return re.findall(r"<code>([A-Z2-7-]+)</code>", page.text)


def test_only_the_right_password_signs_in(clinician):
    assert not is_in(sign_in(clinician, "not the password"))
    assert is_in(sign_in(clinician))
    assert list(AuditEvent.objects.filter(action="accounts:sign_in").order_by("pk").values_list("kind")) == [
        ("refused",),
        ("account",),
    ]


def test_guessing_locks_one_user_and_not_their_colleague_at_the_same_address(clinician, admin, caplog):
    for _ in range(10):
        sign_in(clinician, "a wrong guess")
    locked = sign_in(clinician)
    assert locked.last.status_code == 429
    assert "Too many wrong passwords" in locked.last.text
    assert not is_in(locked)
    assert is_in(sign_in(admin))
    assert clinician.username not in caplog.text


def test_a_lock_holds_at_one_address_from_the_tenth_failure_for_15_minutes(clinician):
    def fail(times):
        for _ in range(times):
            sign_in(clinician, "a wrong guess")

    def wait(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))
        queue.sweep()

    fail(9)
    assert is_in(sign_in(clinician))
    fail(9)
    assert is_in(sign_in(clinician))  # signing in began the count afresh
    fail(10)
    assert is_in(sign_in(clinician, client=Client(REMOTE_ADDR="127.0.0.2")))
    wait(14)
    assert not is_in(sign_in(clinician))
    wait(1)
    assert not AccessAttempt.objects.exists()
    assert is_in(sign_in(clinician))


def test_nothing_that_was_typed_at_a_failed_sign_in_is_kept(db, client):
    client.post("/sign-in/?q=Qzx1", {"username": "Qzx password", "password": "Qzx2", "next": "/?q=Qzx3"})
    assert "Qzx" not in str(AccessAttempt.objects.values().get())


def test_an_unknown_username_locks_like_a_known_one(db, client):
    guess = {"username": "nobody", "password": "a wrong guess"}
    assert [client.post("/sign-in/", guess).status_code for _ in range(10)] == 9 * [200] + [429]
    assert client.post("/sign-in/", guess | {"username": "somebody"}).status_code == 200


def choose_password(link, password):
    client = Client()
    return client.post(client.get(link).url, dict.fromkeys(["new_password1", "new_password2"], password))


def test_a_link_ends_the_old_password_and_using_it_ends_a_lock(clinician, admin):
    page = signed_in(admin).post(f"/clinic/users/{clinician.pk}/link/")
    assert not any(is_in(sign_in(clinician)) for _ in range(10))
    choose_password(page.context["link"], "a new long phrase")
    assert is_in(sign_in(clinician, "a new long phrase"))


def test_a_password_has_12_characters_or_more(clinician):
    link = links.new_link(clinician)
    assert "too short" in choose_password(link, "tram 4 ferns"[:11]).text
    assert choose_password(link, "tram 4 ferns").url == "/sign-in/"


@pytest.mark.parametrize(("hours", "works"), [(71.9, True), (72.1, False)])
def test_a_link_lasts_72_hours(clinician, client, monkeypatch, hours, works):
    link, later = links.new_link(clinician), links.LinkTokens()._now() + timedelta(hours=hours)
    monkeypatch.setattr(links.LinkTokens, "_now", lambda _: later)
    assert ("no longer works" not in client.get(link, follow=True).text) == works


def test_a_link_sets_a_password_once_and_signs_nobody_in(clinician, client):
    earlier_link, session = links.new_link(clinician), signed_in(clinician)
    link = links.new_link(clinician)
    assert not is_in(session)
    assert "no longer works" in client.get(earlier_link, follow=True).text

    form_url = client.get(link).url
    assert (
        "too common"
        in client.post(form_url, dict.fromkeys(["new_password1", "new_password2"], "password1234")).text
    )
    client.post(form_url, dict.fromkeys(["new_password1", "new_password2"], "a new long phrase"))
    assert not is_in(client)
    assert is_in(sign_in(clinician, "a new long phrase"))
    assert "no longer works" in Client().get(link, follow=True).text


def test_changing_the_password_signs_other_browsers_out(clinician):
    here, elsewhere = sign_in(clinician), sign_in(clinician)
    new = dict.fromkeys(["new_password1", "new_password2"], "a new long phrase")
    here.post("/account/password/", {"old_password": PASSWORD, **new})
    assert is_in(here)
    assert not is_in(elsewhere)


def test_the_old_password_is_needed_to_change_it(clinician):
    new = dict.fromkeys(["new_password1", "new_password2"], "a new long phrase")
    assert "incorrectly" in sign_in(clinician).post("/account/password/", {"old_password": "no", **new}).text


@pytest.mark.parametrize("by_link", [True, False])
def test_a_new_password_does_not_undo_a_disabling(clinician, monkeypatch, by_link):
    client, set_password = sign_in(clinician), User.set_password

    def disable_meanwhile(user, password):
        users.set_active(User.objects.get(pk=user.pk), False)
        set_password(user, password)

    monkeypatch.setattr(User, "set_password", disable_meanwhile)
    if by_link:
        choose_password(links.new_link(User.objects.get()), "a new long phrase")
    else:
        new = dict.fromkeys(["new_password1", "new_password2"], "a new long phrase")
        client.post("/account/password/", {"old_password": PASSWORD, **new})
    assert not User.objects.get().is_active


def test_the_second_step_comes_before_every_page_and_a_code_works_once(clinician, patient):
    turn_on_second_step(sign_in(clinician), clinician)
    client = sign_in(clinician)
    for path in (patient.get_absolute_url(), "/account/", "/account/two-step/", "/account/two-step/remove/"):
        assert client.get(path).url.startswith("/sign-in/code/")
    code = code_of(clinician, steps_ahead=1)
    client.post("/sign-in/code/", {"code": code})
    assert is_in(client)

    replay = sign_in(clinician)
    replay.post("/sign-in/code/", {"code": code})
    assert not is_in(replay)


def test_a_recovery_code_works_once(clinician):
    codes = turn_on_second_step(sign_in(clinician), clinician)
    assert len(codes) == second_factor.RECOVERY_CODES
    for works in (True, False):
        client = sign_in(clinician)
        client.post("/sign-in/code/", {"code": codes[0].lower()})
        assert is_in(client) == works


def test_a_wrong_code_makes_the_next_guess_wait(clinician):
    turn_on_second_step(sign_in(clinician), clinician)
    client = sign_in(clinician)
    TOTPDevice.objects.update(throttling_failure_count=8)
    client.post("/sign-in/code/", {"code": "wrong"})
    client.post("/sign-in/code/", {"code": code_of(clinician, steps_ahead=1)})
    assert not is_in(client)


def test_a_session_made_any_other_way_still_owes_the_second_step(clinician):
    turn_on_second_step(sign_in(clinician), clinician)
    assert not is_in(signed_in(clinician))


def test_a_clinic_can_require_the_second_step(clinic, clinician):
    client = sign_in(clinician)
    clinic.requires_second_factor = True
    clinic.save()
    assert client.get("/").url.startswith("/account/two-step/")
    assert client.post("/account/", {"name": "a way round"}).status_code == 302
    assert not clinician.tokens.exists()
    turn_on_second_step(client, clinician)
    assert is_in(client)


@pytest.mark.parametrize(("polled", "stays"), [("/still-here/", True), ("/still-here/?idle", False)])
def test_only_a_user_s_own_activity_delays_the_idle_sign_out(clinician, monkeypatch, polled, stays):
    client, began = sign_in(clinician), time.time()
    assert is_in(client)
    monkeypatch.setattr(time, "time", lambda: began + 20 * 60)
    assert client.get(polled).status_code == 204
    monkeypatch.setattr(time, "time", lambda: began + 40 * 60)
    assert is_in(client) == stays


@pytest.mark.parametrize(("idle_minutes", "stays"), [(29, True), (31, False)])
def test_a_session_ends_after_30_idle_minutes(clinician, monkeypatch, idle_minutes, stays):
    client, began = sign_in(clinician), time.time()
    monkeypatch.setattr(time, "time", lambda: began + idle_minutes * 60)
    assert is_in(client) == stays


def test_a_session_ends_after_12_hours_however_busy(clinician, monkeypatch):
    client, began = sign_in(clinician), time.time()
    for minutes in [*range(20, 720, 20), 719, 721]:
        monkeypatch.setattr(time, "time", lambda minutes=minutes: began + minutes * 60)
        assert is_in(client) == (minutes < 720), minutes


@pytest.mark.parametrize("wanted", ["//example.invalid/", "https://example.invalid/", "/\\example.invalid"])
def test_signing_in_never_leads_to_another_site(clinician, client, wanted):
    answer = client.post("/sign-in/", {"username": clinician.username, "password": PASSWORD, "next": wanted})
    assert answer.url == "/"
    assert client.get("/sign-in/code/", {"next": wanted}).url == "/"


def test_a_form_without_its_token_gets_a_friendly_refusal(clinician):
    answer = sign_in(clinician, client=Client(enforce_csrf_checks=True)).last
    assert answer.status_code == 403
    assert "This form has expired" in answer.text
