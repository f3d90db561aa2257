"""What the person with the phone is told. The app shows the body of a 499 as it is, and nothing else."""

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions

SHOWN_STATUS = 499

REVOKED = _("Your clinic does not accept this address, so nothing is being saved. Ask them for a new one.")
DAMAGED_ADDRESS = _(
    "The Push URL is incomplete or was changed, so nothing is being saved. "
    "Copy it again, or ask your clinic for a new one."
)
WRONG_CLOCK = _("This phone's date is wrong, so nothing is being saved. Set its date and record again.")
TOO_LONG = _("This recording is too long. Stop it: the part sent so far is kept.")
TOO_MANY = _("This phone has sent too many recordings today. Try tomorrow.")
NO_MOTION = _("No motion is arriving. Turn on Accelerometer, Gravity and Gyroscope.")


class ShownToUser(exceptions.APIException):
    status_code = SHOWN_STATUS


class DamagedAddress(exceptions.ValidationError):
    pass


class WrongClock(exceptions.ValidationError):
    pass


def for_the_app(error: Exception) -> HttpResponse | None:
    """The error as a plain sentence, if the person can do something about it."""
    match error:
        case ShownToUser():
            sentence = str(error.detail)
        case exceptions.AuthenticationFailed():
            sentence = str(REVOKED)
        case DamagedAddress():
            sentence = str(DAMAGED_ADDRESS)
        case WrongClock():
            sentence = str(WRONG_CLOCK)
        case _:
            return None
    return HttpResponse(sentence, status=SHOWN_STATUS, content_type="text/plain; charset=utf-8")
