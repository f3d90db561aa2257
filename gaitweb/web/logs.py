"""Log lines that cannot carry patient data."""

import logging
import time
import traceback
from copy import copy
from typing import Any


class Formatter(logging.Formatter):
    """Gives an exception's type and stack but not its text, which can quote a name or a database row."""

    converter = staticmethod(time.gmtime)

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s", "%Y-%m-%dT%H:%M:%SZ")

    def format(self, record: logging.LogRecord) -> str:
        """Django and other libraries also put an exception into the message, whole or as an argument."""
        record = copy(record)
        record.exc_text = None  # as another handler may have written it
        error = record.exc_info[1] if record.exc_info else None
        if error is not None and record.getMessage() == str(error):
            record.msg, record.args = _unquoted(error), None
        elif isinstance(record.args, tuple):
            record.args = tuple(map(_unquoted, record.args))
        record.msg = _unquoted(record.msg)
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        kind, _, stack = ei
        return "".join(traceback.format_tb(stack)) + (f"{kind.__module__}.{kind.__name__}" if kind else "")


def _unquoted(value: object) -> object:
    return type(value).__name__ if isinstance(value, BaseException) else value
