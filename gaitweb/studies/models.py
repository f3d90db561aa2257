import re
import secrets
import uuid

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import Clinic
from gaitweb.jobs.models import Job, State
from gaitweb.patients.models import Patient, Surgery
from gaitweb.patients.validators import not_in_future, plausible_date
from gaitweb.studies.schedule import Window, usual_visits

LABEL_LENGTH = 60


def one_line(text: str) -> None:
    """Neither a TSV file nor a workbook can hold these characters."""
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", text):
        raise ValidationError(_("Write this on one line, without tabs or control characters."))


def new_code() -> str:
    """It starts with a letter and has no vowels, so nothing reads it as a number, a date or a word."""
    return "P" + "".join(secrets.choice("23456789BCDFGHJKMNPQRSTVWXZ") for _place in range(7))


class Study(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="studies")
    name = models.CharField(_("name"), max_length=200)
    visits = models.JSONField(default=usual_visits)  # the fields of each `Window`, in order of time
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Study {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("studies:study", args=[self.pk])

    @property
    def windows(self) -> list[Window]:
        return [Window(**visit) for visit in self.visits]


class Enrolment(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="enrolments")
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="enrolments")
    code = models.CharField(max_length=16, unique=True, default=new_code, editable=False)
    group = models.CharField(_("group"), max_length=LABEL_LENGTH, validators=[one_line])
    consented_on = models.DateField(
        _("date of consent"), null=True, blank=True, validators=[plausible_date, not_in_future]
    )
    # Day 0. Without a choice, it is the surgery nearest to the date of consent.
    surgery = models.ForeignKey(Surgery, models.SET_NULL, null=True, blank=True, related_name="+")
    enrolled_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["study", "patient"], condition=models.Q(withdrawn_at=None), name="enrolled_once"
            )
        ]

    def __str__(self) -> str:
        return f"Enrolment {self.pk}"


class Format(models.TextChoices):
    CSV = "csv", _("CSV tables")
    XLSX = "xlsx", _("Excel workbook")
    FHIR = "fhir", _("FHIR R4 bundle")
    BIDS = "bids", _("Motion-BIDS")


class Removal(models.TextChoices):
    EXPIRED = "expired", _("This export has expired. Make a new one.")
    DELETED = "deleted", _("This export was deleted.")
    WITHDRAWN = "withdrawn", _("This export held someone who has since left the study. Make a new one.")
    MOVED = "moved", _("A walk of someone in this export was since moved to another patient. Make a new one.")


class Export(Job):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    study = models.ForeignKey(Study, models.CASCADE, related_name="exports")
    requested_by = models.CharField(max_length=200)
    format = models.CharField(max_length=8, choices=Format)
    # The fields of `exports.selection.Selection`.
    groups = models.JSONField(default=list)
    tests = models.JSONField(default=list)
    first_day = models.IntegerField(null=True)
    last_day = models.IntegerField(null=True)
    first_date = models.DateField(null=True)
    last_date = models.DateField(null=True)
    strides = models.BooleanField(default=True)
    raw_walks = models.BooleanField(default=False)

    holds = models.ManyToManyField(Enrolment, related_name="exports")
    progress = models.FloatField(default=0)
    participant_count = models.PositiveIntegerField(null=True)
    walk_count = models.PositiveIntegerField(null=True)
    size_bytes = models.PositiveBigIntegerField(null=True)
    sha256 = models.CharField(max_length=64, blank=True)
    expires_at = models.DateTimeField(null=True)
    removed = models.CharField(max_length=16, choices=Removal, blank=True)  # why its bytes are gone

    class Meta(Job.Meta):
        indexes = [*Job.Meta.indexes, models.Index(fields=["removed", "expires_at"], name="export_expiry")]

    def __str__(self) -> str:
        return f"Export {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("studies:exports", args=[self.study_id])

    @property
    def removal(self) -> Removal | None:
        """An export expires on time even if no worker sweeps."""
        if self.removed:
            return Removal(self.removed)
        return Removal.EXPIRED if self.expires_at and self.expires_at <= timezone.now() else None

    @property
    def available(self) -> bool:
        return self.state == State.DONE and not self.removal


class ExportChunk(models.Model):
    """A piece of an export's file. The web server and the workers share no disk."""

    export = models.ForeignKey(Export, models.CASCADE, related_name="chunks", db_index=False)
    position = models.PositiveIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["export", "position"], name="one_chunk_a_position")]

    def __str__(self) -> str:
        return f"Export chunk {self.pk}"
