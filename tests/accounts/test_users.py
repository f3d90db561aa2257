import io
import re

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils.http import urlsafe_base64_decode

from gaitweb.accounts import tokens
from gaitweb.accounts.models import ApiToken, User
from tests.fixtures import bearer, pair_device, signed_in


def shown_secret(response):
    return re.search(r"<code>(.+?)</code>", response.text)[1]


def test_an_invited_user_chooses_a_password_and_joins_the_admin_s_clinic(admin):
    link = shown_secret(
        signed_in(admin).post("/clinic/users/invite/", {"username": "new", "role": "clinician"})
    )
    client = Client()
    client.post(client.get(link).url, dict.fromkeys(["new_password1", "new_password2"], "a new long phrase"))
    user = User.objects.get(username="new")
    assert (user.clinic, user.role) == (admin.clinic, "clinician")
    assert user.check_password("a new long phrase")


def test_disabling_ends_sessions_and_tokens_for_good(admin, clinician, pages, api):
    manager = signed_in(admin)
    for action in ("disable", "enable"):
        manager.post(f"/clinic/users/{clinician.pk}/{action}/")
    assert pages.get("/").status_code == 302
    assert api.get("/api/v1/patients/").status_code == 401


def test_an_admin_can_end_a_user_s_sessions(admin, clinician, pages):
    assert pages.get("/").status_code == 200
    signed_in(admin).post(f"/clinic/users/{clinician.pk}/sign-out/")
    assert pages.get("/").status_code == 302


def test_there_is_no_default_account(db):
    assert not User.objects.exists()


def test_a_token_has_256_bits(clinician, patient):
    for token in (tokens.issue(clinician), pair_device(patient)[1]):
        assert len(urlsafe_base64_decode(token.partition("_")[2])) * 8 == 256


@pytest.mark.parametrize("action", ["disable", "role", "two-step/remove", "link"])
def test_admins_cannot_act_on_themselves(admin, action):
    assert (
        signed_in(admin).post(f"/clinic/users/{admin.pk}/{action}/", {"role": "clinician"}).status_code == 403
    )


def test_a_token_is_shown_once_stored_as_a_digest_and_revoked_by_an_admin(admin, pages):
    token = shown_secret(pages.post("/account/", {"name": "Lab computer"}))
    assert token not in pages.get("/account/").text
    assert token not in str(ApiToken.objects.values().get())
    assert bearer(token).get("/api/v1/patients/").status_code == 200
    signed_in(admin).post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert bearer(token).get("/api/v1/patients/").status_code == 401


def test_a_clinician_cannot_revoke_a_colleague_s_token(admin, pages):
    tokens.issue(admin)
    assert pages.post(f"/account/tokens/{ApiToken.objects.get().pk}/revoke/").status_code == 403


def test_clinic_settings_are_checked_and_saved(admin, clinic):
    fields = {"name": "Renamed", "important_speed_change_mps": 0.15, "overdue_after_days": 14}
    manager = signed_in(admin)
    assert "valid choice" in manager.post("/clinic/settings/", fields | {"time_zone": "Mars"}).text
    manager.post("/clinic/settings/", fields | {"time_zone": "Asia/Seoul"})
    clinic.refresh_from_db()
    assert (clinic.time_zone, clinic.important_speed_change_mps) == ("Asia/Seoul", 0.15)


def run(*args):
    out = io.StringIO()
    call_command(*args, stdout=out)
    return out.getvalue().splitlines()[-1]


def test_add_user_prints_a_token_last_and_reset_user_a_link(transactional_db, client):
    arguments = ("add_user", "first", "--clinic", "New", "--role", "admin", "--print-token")
    assert bearer(run(*arguments)).get("/api/v1/patients/").status_code == 200
    with pytest.raises(CommandError, match="already exists"):
        run(*arguments)
    assert "Choose a password</h1>" in client.get(run("reset_user", "first"), follow=True).text
