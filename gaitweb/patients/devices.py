"""Pairing a phone with a patient."""

import re
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone
from django.utils.crypto import salted_hmac

from gaitweb.accounts import audit, tokens
from gaitweb.accounts.models import User
from gaitweb.patients.models import Device, Pairing, Patient
from gaitweb.patients.services import lock, lock_remaining

TOKEN_PREFIX = "gwd_"
CODE_LIFETIME = timedelta(hours=1)
_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # nothing that reads as another character


@dataclass(frozen=True)
class PairingCode:
    code: str
    expires_at: datetime

    @property
    def path(self) -> str:
        """The recorder's address. Browsers keep the fragment to themselves, so the code is in no log."""
        return f"/record/#code={self.code}"


@transaction.atomic
def start_pairing(patient: Patient, by: User | None = None) -> PairingCode:
    lock(patient.pk)
    code = "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(2))
    expires_at = timezone.now() + CODE_LIFETIME
    patient.pairings.filter(expires_at__lt=timezone.now()).delete()
    patient.pairings.create(
        code_digest=_code_digest(code),
        expires_at=expires_at,
        made_by=by,
        access_epoch=by.access_epoch if by else 0,
    )
    return PairingCode(code, expires_at)


def open_pairing(code: str) -> Pairing | None:
    """None if the code is wrong, used or old."""
    maker_has_access = Q(made_by=None) | Q(made_by__access_epoch=F("access_epoch"))
    valid = Pairing.objects.filter(maker_has_access, expires_at__gt=timezone.now())
    return valid.select_related("patient").filter(code_digest=_code_digest(code)).first()


@transaction.atomic
def pair(code: str) -> tuple[Device, str] | None:
    """Use up a code, and return the new device with its token. None if the code is wrong, used or old."""
    pairing = open_pairing(code)
    if pairing is None or not lock_remaining(pairing.patient_id) or not pairing.delete()[0]:
        return None
    token = tokens.new_token(TOKEN_PREFIX)
    device = Device.objects.create(
        patient=pairing.patient, token_digest=tokens.digest(token), paired_by_id=pairing.made_by_id
    )
    return device, token


def find(token: str) -> Device | None:
    """The token's device, noting that it made contact."""
    paired = Device.objects.filter(revoked_at=None).select_related("patient__clinic")
    device = paired.filter(token_digest=tokens.digest(token)).first()
    now = timezone.now()
    if device and (device.last_seen_at is None or now - device.last_seen_at > timedelta(minutes=1)):
        Device.objects.filter(pk=device.pk).update(last_seen_at=now)
    return device


def record(device: Device, kind: str, action: str, address: str) -> None:
    """Write what a phone did into the audit trail."""
    actor = f"phone {str(device.pk)[:8]}"
    audit.record(device.patient.clinic_id, actor, kind, action, [device.patient_id], address=address)


def _code_digest(code: str) -> str:
    """Keyed, because a code short enough to type could be found from a plain hash."""
    return salted_hmac("pairing", re.sub(r"[\W_]", "", code.upper()), algorithm="sha256").hexdigest()
