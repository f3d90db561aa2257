"""Housekeeping of the sessions of signed-in users."""

from typing import Any
from uuid import UUID

from django.contrib.auth import SESSION_KEY
from django.contrib.messages.storage.session import SessionStorage
from django.contrib.sessions.models import Session
from django.utils import timezone

from gaitweb.accounts.models import User


def drop_expired(**_: Any) -> None:
    expired = Session.objects.filter(expire_date__lt=timezone.now())
    if expired.exists():
        expired.delete()


def drop_unread_messages(clinic_id: UUID) -> None:
    """A message waits in its session until the next page, and can quote a file named for a patient."""
    user_ids = {str(pk) for pk in User.objects.filter(clinic_id=clinic_id).values_list("pk", flat=True)}
    for session in Session.objects.order_by("pk"):
        content = session.get_decoded()
        if content.get(SESSION_KEY) in user_ids and content.pop(SessionStorage.session_key, None):
            unchanged = Session.objects.filter(pk=session.pk, session_data=session.session_data)
            unchanged.update(session_data=Session.objects.encode(content))
