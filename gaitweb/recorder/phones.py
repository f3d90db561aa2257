"""A patient's paired devices, as the clinician and the device itself see them."""

import hashlib

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from gaitweb.accounts import tokens
from gaitweb.accounts.models import User
from gaitweb.patients.devices import TOKEN_PREFIX
from gaitweb.patients.models import Device, Patient
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Logger


def paired(patient: Patient) -> QuerySet[Device]:
    return patient.devices.filter(revoked_at=None).select_related("logger").order_by("-paired_at")


def paired_by(user: User, patients: QuerySet[Patient]) -> QuerySet[Device]:
    devices = Device.objects.filter(paired_by=user, patient__in=patients, revoked_at=None)
    return devices.select_related("patient", "logger").order_by("-paired_at", "pk")


@transaction.atomic
def revoke(device: Device) -> None:
    lock(device.patient_id)
    Device.objects.filter(pk=device.pk, revoked_at=None).update(revoked_at=timezone.now())


@transaction.atomic
def add_logger(patient: Patient, by: User | None = None) -> str:
    """The token of a new device. Sensor Logger cannot exchange a code for one."""
    lock(patient.pk)
    token = tokens.new_token(TOKEN_PREFIX)
    device = Device.objects.create(patient=patient, token_digest=tokens.digest(token), paired_by=by)
    Logger.objects.create(device=device)
    return token


def patient_key(patient: Patient) -> str:
    """Lets a phone see that two pairings are the same patient's, without learning the patient's id."""
    return hashlib.sha256(b"recorder:" + patient.pk.bytes).hexdigest()[:32]


def initials(patient: Patient) -> str:
    """Enough to notice a shared phone that is paired with someone else, and no name on a lost one."""
    letters = [word[0].upper() for word in patient.name.split() if word[0].isalpha()]
    return " ".join(f"{letter}." for letter in letters[:1] + letters[1:][-1:])
