"""One-time links for choosing a password. An admin hands them over, so no e-mail is needed."""

from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from gaitweb.accounts import users
from gaitweb.accounts.models import User


class LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}:{user.access_epoch}"


@transaction.atomic
def new_link(user: User) -> str:
    """The link's path. The user's password, sessions and earlier links end; their second step stays."""
    user.set_unusable_password()
    user.save(update_fields=["password"])
    users.end_sessions(user)
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:choose_password", args=[user_id, LinkTokens().make_token(user)])
