import uuid
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import Clinic, User
from gaitweb.patients.folding import FoldedField, fold
from gaitweb.patients.validators import not_in_future, plausible_date

SEARCHED = ("name", "record_number", "diagnosis")  # each has a folded twin


class Side(models.TextChoices):
    LEFT = "left", _("Left")
    RIGHT = "right", _("Right")
    BOTH = "both", _("Both")


class Sex(models.TextChoices):
    FEMALE = "female", _("Female")
    MALE = "male", _("Male")
    OTHER = "other", _("Other")


class SurgeryKind(models.TextChoices):
    HIP = "hip", _("Hip replacement")
    TOTAL_KNEE = "total_knee", _("Total knee replacement")
    PARTIAL_KNEE = "partial_knee", _("Partial knee replacement")
    SPINE = "spine", _("Spine surgery")
    OTHER = "other", _("Other")


class _Patients(models.QuerySet["Patient"]):
    def update(self, **values: Any) -> int:
        folded = {f"folded_{name}": fold(values[name]) for name in SEARCHED if name in values}
        return super().update(**values | folded)


class Patient(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="patients")
    name = models.CharField(_("name"), max_length=200)
    record_number = models.CharField(_("record number"), max_length=64, blank=True)
    birth_date = models.DateField(
        _("date of birth"), null=True, blank=True, validators=[plausible_date, not_in_future]
    )
    sex = models.CharField(_("sex"), max_length=8, choices=Sex, blank=True)
    height_m = models.FloatField(
        _("height (m)"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0.5), MaxValueValidator(2.5)],
        help_text=_("In metres, such as 1.68. It improves speed from a phone or a sensor on the back."),
    )
    diagnosis = models.CharField(_("diagnosis"), max_length=200, blank=True)
    affected_side = models.CharField(_("affected side"), max_length=8, choices=Side, blank=True)
    clinician = models.ForeignKey(
        User,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("responsible clinician"),
    )
    created_at = models.DateTimeField(default=timezone.now)
    archived_at = models.DateTimeField(null=True, blank=True)
    folded_name = FoldedField(default="", editable=False)
    folded_record_number = FoldedField(default="", editable=False)
    folded_diagnosis = FoldedField(default="", editable=False)

    objects = _Patients.as_manager()

    class Meta:
        indexes = [models.Index(fields=["clinic", "name"]), models.Index(fields=["clinic", "record_number"])]

    def __str__(self) -> str:
        return f"Patient {self.pk}"  # never the name: this can reach a log

    def save(self, **options: Any) -> None:
        if fields := options.get("update_fields"):
            options["update_fields"] = [*fields, *(f"folded_{name}" for name in SEARCHED if name in fields)]
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("recovery:patient", args=[self.pk])


class Surgery(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="surgeries")
    date = models.DateField(_("date"), validators=[plausible_date], help_text=_("Done or planned."))
    kind = models.CharField(
        _("kind"),
        max_length=16,
        choices=SurgeryKind,
        blank=True,
        help_text=_("It chooses the typical course, and how long a dip after surgery may last."),
    )
    procedure = models.CharField(_("procedure"), max_length=200, blank=True)
    side = models.CharField(_("side"), max_length=8, choices=Side, blank=True)

    class Meta:
        ordering = ["date"]

    def __str__(self) -> str:
        return f"Surgery {self.pk}"


class Session(models.Model):
    """One day's walks, in the clinic's time zone."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="sessions")
    date = models.DateField()
    notes = models.TextField(_("notes"), max_length=10_000, blank=True)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["patient", "date"], name="one_session_a_day")]

    def __str__(self) -> str:
        return f"Session {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("recovery:session", args=[self.pk])


class Pairing(models.Model):
    """A short-lived code that pairs one phone, once."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="pairings")
    code_digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    access_epoch = models.PositiveIntegerField(default=0)  # its maker's; it ends when their sessions do

    def __str__(self) -> str:
        return f"Pairing {self.pk}"


class Device(models.Model):
    """A phone paired to one patient. Its token uploads for that patient and reads only what it uploaded."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="devices")
    token_digest = models.CharField(max_length=64, unique=True)
    paired_at = models.DateTimeField(default=timezone.now)
    paired_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    last_seen_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Device {self.pk}"
