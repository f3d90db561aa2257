from django.db import models
from django.urls import reverse
from django.utils import timezone

from gaitweb.accounts.models import Clinic
from gaitweb.jobs.models import Job
from gaitweb.patients.models import Device, Patient
from gaitweb.recordings.models import Recording


def default_tests() -> list[str]:
    """The one test that needs no course and no clinician's judgement."""
    return ["free_walk"]


class Plan(models.Model):
    """What the recorder offers a patient."""

    patient = models.OneToOneField(Patient, models.CASCADE, primary_key=True, related_name="recorder_plan")
    tests = models.JSONField(default=default_tests)
    course_m = models.PositiveSmallIntegerField(default=10)  # of the 10 m walk, with its run-up

    def __str__(self) -> str:
        return f"Plan {self.pk}"


class ClinicPlan(models.Model):
    """The tests of a patient who has no plan of their own."""

    clinic = models.OneToOneField(Clinic, models.CASCADE, primary_key=True, related_name="recorder_plan")
    tests = models.JSONField(default=default_tests)
    course_m = models.PositiveSmallIntegerField(default=10)
    applies_at_home = models.BooleanField(default=False)  # where nobody stands by

    def __str__(self) -> str:
        return f"Clinic plan {self.pk}"


class Logger(models.Model):
    """Marks a device as the Sensor Logger app."""

    device = models.OneToOneField(Device, models.CASCADE, primary_key=True, related_name="logger")
    problem = models.TextField(blank=True)  # why its latest recording gave no walk

    def __str__(self) -> str:
        return f"Logger {self.pk}"


class Push(models.Model):
    """One recording that Sensor Logger sends in batches. Only an erasure ends it before it is a walk."""

    logger = models.ForeignKey(Logger, models.CASCADE, related_name="pushes")
    session_digest = models.CharField(max_length=64)
    protocol = models.JSONField()  # the push address's settings, as its first batch had them
    batch_count = models.PositiveIntegerField(default=0)
    sample_count = models.PositiveIntegerField(default=0)
    has_acceleration = models.BooleanField(default=False)
    last_batch_at = models.DateTimeField(default=timezone.now, db_index=True)
    is_open = models.BooleanField(default=True)  # it has batches that no assembly was queued for
    recording = models.ForeignKey(Recording, models.SET_NULL, null=True, related_name="+")
    recorded_batch_count = models.PositiveIntegerField(default=0)
    is_erased = models.BooleanField(
        default=False
    )  # its walk was moved, and erased there: the rest is dropped

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["logger", "session_digest"], name="one_push_a_session")
        ]

    def __str__(self) -> str:
        return f"Push {self.pk}"


class Batch(models.Model):
    push = models.ForeignKey(Push, models.CASCADE, related_name="batches")
    digest = models.CharField(max_length=64)
    data = models.BinaryField()  # a packed `push.messages.Motion`

    class Meta:
        constraints = [models.UniqueConstraint(fields=["push", "digest"], name="batch_stored_once")]

    def __str__(self) -> str:
        return f"Batch {self.pk}"


class Assembly(Job):
    """Joining a push's batches into a recording."""

    push = models.ForeignKey(Push, models.CASCADE, related_name="assemblies")

    def __str__(self) -> str:
        return f"Assembly {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("recovery:set_up", args=[self.push.logger.device.patient_id])
