"""Two-step sign-in: an authenticator app (TOTP), with recovery codes."""

import base64
import re
import secrets

from django.db import transaction
from django.http import HttpRequest
from django_otp.plugins.otp_totp.models import TOTPDevice

from gaitweb.accounts import tokens
from gaitweb.accounts.models import RecoveryCode, User

RECOVERY_CODES = 10
_PASSED = "second_factor_passed"
_LET_THROUGH = "gaitweb.let_through"


def is_on(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user, confirmed=True).exists()


def step_owed(request: HttpRequest, user: User) -> str | None:
    """The route that must come before any other page."""
    if request.session.get(_PASSED):
        return None
    if is_on(user):
        return "accounts:second_step"
    return "accounts:set_up_second_step" if user.clinic.requires_second_factor else None


def let_through(request: HttpRequest) -> None:
    request.META[_LET_THROUGH] = True


def was_let_through(request: HttpRequest) -> bool:
    """Whether the gate has found that no step is owed. Unlike `step_owed`, it costs no query."""
    return _LET_THROUGH in request.META


def mark_passed(request: HttpRequest, passed: bool = True) -> None:
    request.session.cycle_key()
    request.session[_PASSED] = passed


def offer(user: User, afresh: bool) -> TOTPDevice:
    """The secret that waits for its first code. A new one is made each time the page is opened."""
    waiting = TOTPDevice.objects.filter(user=user, confirmed=False)
    if afresh:
        waiting.delete()
    return waiting.first() or TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def typed_key(device: TOTPDevice) -> str:
    return _grouped(base64.b32encode(device.bin_key).decode(), " ")


@transaction.atomic
def turn_on(device: TOTPDevice, code: str) -> bool:
    if not device.verify_token(_plain(code)):
        return False
    device.confirmed = True
    device.save()
    return True


@transaction.atomic
def verify(user: User, code: str) -> bool:
    """Each code works once, and each failure doubles the wait before the next is looked at."""
    device = TOTPDevice.objects.select_for_update().filter(user=user, confirmed=True).first()
    if device is None or not device.verify_is_allowed()[0]:
        return False
    if user.recovery_codes.filter(digest=tokens.digest(_plain(code))).delete()[0]:
        device.throttle_reset()
        return True
    return device.verify_token(_plain(code))


@transaction.atomic
def new_recovery_codes(user: User) -> list[str]:
    codes = [base64.b32encode(secrets.token_bytes(15)).decode() for _ in range(RECOVERY_CODES)]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=tokens.digest(code)) for code in codes)
    return [_grouped(code, "-") for code in codes]


@transaction.atomic
def turn_off(user: User) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    user.recovery_codes.all().delete()


def _plain(code: str) -> str:
    return re.sub(r"[\s-]", "", code).upper()


def _grouped(text: str, separator: str) -> str:
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))
