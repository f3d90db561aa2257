import zoneinfo
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import Clinic, Role, User
from gaitweb.web.typed_input import NumberField, WholeNumberField, between


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
    )


class NewPasswordForm(auth_forms.SetPasswordForm):
    def save(self, commit: bool = True) -> Any:
        """Hashing takes a while, and saving the whole user would undo a disabling that came meanwhile."""
        user = super().save(commit=False)
        user.save(update_fields=["password"])
        return user


class ChangedPasswordForm(NewPasswordForm, auth_forms.PasswordChangeForm):
    pass


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the token is for"), max_length=100)


class RoleForm(forms.ModelForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role)

    class Meta:
        model = User
        fields = ["role"]


class InvitationForm(RoleForm):
    class Meta(RoleForm.Meta):
        fields = ["username", "role"]
        error_messages = {"username": {"unique": _("Someone has this username already. Choose another.")}}


class ClinicForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), help_text=_("It decides which day's visit a new walk joins.")
    )
    important_speed_change_mps = NumberField(
        label=_("Clinically important change in speed (m/s)"), unit="m/s", **between(0.01, 1)
    )
    overdue_after_days = WholeNumberField(
        label=_("Days without a result before a patient is overdue"), unit="days", **between(1, 730)
    )

    class Meta:
        model = Clinic
        fields = [
            "name", "time_zone", "important_speed_change_mps", "overdue_after_days", "requires_second_factor"
        ]  # fmt: skip
        error_messages = {"name": {"unique": _("Another clinic on this server has this name.")}}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        zones = sorted(zoneinfo.available_timezones() - {"localtime"})
        self.fields["time_zone"].choices = [(zone, zone) for zone in zones]  # type: ignore[attr-defined]
