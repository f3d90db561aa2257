"""SQLite zeroes what is deleted, but until its log is emptied its files still hold the pages as they were."""

import threading
from typing import Any

from django.db import connection

_PATIENCE_MS = 500  # every writer waits as long

_emptied = threading.Event()  # not at the start, for the last process may have ended before it could


def empty() -> None:
    """A reader, such as a backup, can prevent it. Each sweep then tries again."""
    if connection.vendor != "sqlite":
        return
    _emptied.clear()
    with connection.cursor() as cursor:
        (usual_ms,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute(f"PRAGMA busy_timeout = {_PATIENCE_MS}")
        try:
            was_prevented, *_ = cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_ms}")
    if not was_prevented:
        _emptied.set()


def empty_if_owed(**_: Any) -> None:
    if not _emptied.is_set() and not connection.in_atomic_block:
        empty()
