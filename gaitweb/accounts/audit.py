"""The audit trail. Access functions `touch` the patients they hand out, and middleware records them.

The entry is a read, unless the view says that it `changed` or `exported` their data.
"""

from collections.abc import Iterable
from uuid import UUID

from django.http import HttpRequest, HttpResponseBase

from gaitweb.accounts.models import AuditEvent, User

COMMAND_LINE = "command line"  # with its space, no username can equal it
_TOUCHED = "gaitweb.patients_touched"
_KIND = "gaitweb.audit_kind"


def record(
    clinic_id: UUID,
    actor: str,
    kind: str,
    action: str,
    patient_ids: Iterable[UUID | None],
    *,
    subject: str = "",
    address: str = "",
) -> None:
    event = {"actor": actor, "kind": kind, "action": action, "subject": subject, "address": address}
    AuditEvent.objects.bulk_create(
        (AuditEvent(clinic_id=clinic_id, patient_id=pk, **event) for pk in patient_ids), batch_size=500
    )


def record_account(request: HttpRequest, user: User, action: str, refused: bool = False) -> None:
    """Something that was done to, or tried on, a user's account."""
    actor = request.user.get_username() if request.user.is_authenticated else user.username
    kind = AuditEvent.Kind.REFUSED if refused else AuditEvent.Kind.ACCOUNT
    record(user.clinic_id, actor, kind, action, [None], subject=user.username, address=address(request))


def address(request: HttpRequest) -> str:
    """The server has already put the client's address in place of a trusted proxy's."""
    return request.META.get("REMOTE_ADDR", "")[:45]


def touch(request: HttpRequest, patient_id: UUID | None) -> None:
    """Note that this request uses a patient's data, or with None a list of patients."""
    request.META.setdefault(_TOUCHED, set()).add(patient_id)


def touched(request: HttpRequest) -> set[UUID | None]:
    return request.META.get(_TOUCHED, set())


def changed(request: HttpRequest) -> None:
    """Note that this request has saved a change to the patients that it touched."""
    request.META[_KIND] = AuditEvent.Kind.CHANGE


def exported(request: HttpRequest) -> None:
    request.META[_KIND] = AuditEvent.Kind.EXPORT


def kind_of(request: HttpRequest, response: HttpResponseBase) -> str | None:
    """None if the request neither did nor saw anything, and was not refused either."""
    if _KIND in request.META:
        return request.META[_KIND]
    if response.status_code == 403:
        return AuditEvent.Kind.REFUSED
    return AuditEvent.Kind.READ if response.status_code < 400 else None
