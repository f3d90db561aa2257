"""Backups. On either database, a backup is one SQLite file that any later release opens."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

from gaitweb.accounts.models import Clinic
from gaitweb.jobs.models import Heartbeat

_ALIAS = "backup"
_SIGN_IN_APPS = {"sessions", "axes"}  # their rows would sign someone in or lock them out
_LEFT_OUT_APPS = {"auth", "contenttypes", *_SIGN_IN_APPS}  # Django makes the first two afresh
_ROWS_AT_ONCE = 16  # a row can hold an hour of signal


class BackupError(Exception):
    pass


def back_up(path: Path) -> None:
    """Write one consistent moment of the database. The file appears only once it is whole."""
    if path.exists():
        raise BackupError(f"{path} exists. Choose a new name, so that no backup is lost.")
    if Clinic._meta.db_table not in connection.introspection.table_names():
        raise BackupError("There is no installation here. Check GAITWEB_DATA_DIR or DATABASE_URL.")
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".gaitweb-backup-") as folder:
        draft = Path(folder, "draft")
        draft.touch(mode=0o600)
        (_copy_sqlite if connection.vendor == "sqlite" else _copy_postgresql)(draft)
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.rename(path)


def restore(path: Path, scratch: Path) -> None:
    """Load a backup into this installation, which must be migrated and empty. All of it, or nothing."""
    if Clinic.objects.exists():
        raise BackupError(
            "This installation holds data, which a restore never overwrites. "
            "Point GAITWEB_DATA_DIR or DATABASE_URL at an empty one."
        )
    with tempfile.TemporaryDirectory(dir=scratch, prefix="restore-") as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "copy")))
        _check(copy, path)
        with _migrated(copy), transaction.atomic():
            _copy_rows(_ALIAS, DEFAULT_DB_ALIAS)


def _copy_sqlite(draft: Path) -> None:
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(draft)])
    tables = connection.introspection.table_names()  # an earlier release's database may lack some
    with closing(sqlite3.connect(draft)) as copy, copy:
        copy.execute("PRAGMA secure_delete=ON")
        for model in apps.get_models():
            if model._meta.app_label in _SIGN_IN_APPS and model._meta.db_table in tables:
                copy.execute(f"DELETE FROM {model._meta.db_table}")


def _copy_postgresql(draft: Path) -> None:
    loader = MigrationLoader(connection)
    if set(loader.disk_migrations) != set(loader.applied_migrations):
        raise BackupError("The database is from another release. Back it up with that one, or with pg_dump.")
    with _migrated(draft), transaction.atomic(_ALIAS), transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        _copy_rows(DEFAULT_DB_ALIAS, _ALIAS)


def _check(copy: Path, path: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as database:
            applied = set(database.execute("SELECT app, name FROM django_migrations"))
            whole = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
    except sqlite3.DatabaseError:
        applied, whole = set(), False
    if not whole or ("recordings", "0001_initial") not in applied:
        raise BackupError(f"{path} is damaged, or is not a Gaitweb backup.")
    if applied - set(MigrationLoader(None).disk_migrations):
        raise BackupError(f"{path} is from a newer release. Upgrade Gaitweb, then restore it.")


@contextmanager
def _migrated(path: Path) -> Iterator[None]:
    """The file, brought to this release's schema, as the database `_ALIAS`."""
    config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path)}
    connections.settings[_ALIAS] = connections.configure_settings({"default": config})["default"]
    try:
        call_command("migrate", database=_ALIAS, verbosity=0)
        yield
    finally:
        connections[_ALIAS].close()
        del connections[_ALIAS], connections.settings[_ALIAS]


def _copy_rows(source: str, target: str) -> None:
    """Both databases check foreign keys at the commit, so the order of tables does not matter."""
    models: list[type[Model]] = [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in _LEFT_OUT_APPS and model is not Heartbeat
    ]
    for model in models:
        for row in model._base_manager.using(source).iterator(_ROWS_AT_ONCE):
            row.save_base(using=target, raw=True, force_insert=True)
    with connections[target].cursor() as cursor:
        for statement in connections[target].ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
