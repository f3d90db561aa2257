import uuid
from datetime import date
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Clinic(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(_("name"), max_length=200, unique=True)
    time_zone = models.CharField(_("time zone"), max_length=64, default="UTC")
    important_speed_change_mps = models.FloatField(
        _("clinically important change in speed (m/s)"),
        default=0.10,
        validators=[MinValueValidator(0.01), MaxValueValidator(1.0)],
    )
    overdue_after_days = models.PositiveSmallIntegerField(
        _("days without a walk before a patient is overdue"),
        default=28,
        validators=[MinValueValidator(1), MaxValueValidator(730)],
    )
    requires_second_factor = models.BooleanField(_("require two-step sign-in of everyone"), default=False)

    def __str__(self) -> str:
        return self.name

    def today(self) -> date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))


class Role(models.TextChoices):
    CLINICIAN = "clinician", _("Clinician")
    ADMIN = "admin", _("Admin")


class User(AbstractBaseUser):
    """A member of one clinic's staff. An admin can do all that a clinician can."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    username = models.CharField(
        _("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="users")
    role = models.CharField(_("role"), max_length=16, choices=Role)
    is_active = models.BooleanField(default=True)
    access_epoch = models.PositiveIntegerField(default=0)  # raising it ends sessions, links, pairing codes
    lists_own_patients = models.BooleanField(default=False)  # the worklist's Mine, as against Everyone

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def label(self) -> str:
        return self.username if self.is_active else _("%(name)s (disabled)") % {"name": self.username}

    def get_session_auth_hash(self) -> str:
        return f"{super().get_session_auth_hash()}:{self.access_epoch}"


class RecoveryCode(models.Model):
    """Stands in for the authenticator app, once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code {self.pk}"


class ApiToken(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100, blank=True)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Token {self.pk}"


class AuditEvent(models.Model):
    """Who did what to which patient. It holds the patient's id only, so erasure leaves no name behind.

    Database triggers refuse every change and deletion.
    """

    class Kind(models.TextChoices):
        READ = "read", _("Read")
        CHANGE = "change", _("Changed")
        EXPORT = "export", _("Exported")
        ERASE = "erase", _("Erased")
        ACCOUNT = "account", _("Account")
        REFUSED = "refused", _("Refused")

    clinic = models.ForeignKey(Clinic, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=200)  # a username, a device or the command line
    kind = models.CharField(max_length=16, choices=Kind)
    action = models.CharField(max_length=100)  # the route's name, or the command's
    patient_id = models.UUIDField(null=True, db_index=True)
    subject = models.CharField(max_length=150, blank=True)  # the user whose account it concerns
    address = models.CharField(max_length=45, blank=True)

    class Meta:
        indexes = [models.Index(fields=["clinic", "-at"])]

    def __str__(self) -> str:
        return f"Audit event {self.pk}"
