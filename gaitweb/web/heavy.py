"""Work that holds much memory. A process does one piece of it at a time, so that they never add up."""

import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import APIException

from gaitweb.web import heap

LIGHT_BYTES = 4 * 2**20  # input up to this size, unpacked, need not wait its turn
MOST_REQUESTS = 4  # at work or waiting: half the server's threads, so that pages are still answered
PLACE_WAIT_S = 2  # for one of those places, which a burst of middling uploads soon frees
TURN_WAIT_S = 120

_turn = threading.Lock()
_requests = threading.BoundedSemaphore(MOST_REQUESTS)


class Busy(APIException):
    status_code = 503
    default_detail = _("The server is busy with other long recordings. Try again in a minute.")
    wait = 60  # becomes Retry-After


@contextmanager
def heavy_work() -> Iterator[None]:
    """Raises Busy where waiting would take too long, or take too many threads."""
    if not _requests.acquire(timeout=PLACE_WAIT_S):
        raise Busy
    try:
        if not _turn.acquire(timeout=TURN_WAIT_S):
            raise Busy
        try:
            with heap.thrifty():
                yield
        except Exception as error:
            _let_go(error)
            if isinstance(error, MemoryError):
                raise Busy(
                    _("The server has too little memory for this recording. Tell its admin.")
                ) from None
            raise
        finally:
            _turn.release()
    finally:
        _requests.release()


def _let_go(error: BaseException | None) -> None:
    """An error holds the variables of every function that it left, well into the next one's turn."""
    while error:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__
