import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command

from gaitweb.operations import backups
from gaitweb.operations.upgrade import upgrade
from gaitweb.patients.models import Patient
from gaitweb.recordings.models import Recording

_STANDARD_INPUT = "-"


class Command(BaseCommand):
    help = "Load a backup into an empty installation, on SQLite or PostgreSQL."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="the backup, or - to read it from standard input")

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        try:
            if options["file"] == _STANDARD_INPUT:
                _restore_input()
            else:
                _restore_file(Path(options["file"]))
        except backups.BackupError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"Cannot restore {options['file']}: {error.strerror or error}.") from None
        upgrade(self.stdout.write)
        self.stdout.write(
            f"Restored. Patients: {Patient.objects.count()}, walks: {Recording.objects.count()}."
        )


def _restore_file(path: Path) -> None:
    try:
        backups.restore(path, scratch=settings.DATA_DIR)
    except PermissionError as error:
        if error.filename != str(path):
            raise
        raise CommandError(
            f"The user that runs Gaitweb may not read {path}. Let it, or use `gaitweb restore - < FILE`. "
            "Under Compose: `docker compose run --rm -T web gaitweb restore - < FILE`."
        ) from None


def _restore_input() -> None:
    """A backup is for its owner's eyes only, and in a container Gaitweb is another user."""
    if sys.stdin.isatty():
        raise CommandError("The standard input is a terminal. Use `gaitweb restore - < FILE`.")
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix="restore-") as folder:
        received = Path(folder, "received")
        with received.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)
        if received.stat().st_size == 0:
            raise CommandError("The standard input is empty. Use `gaitweb restore - < FILE`.")
        try:
            backups.restore(received, scratch=settings.DATA_DIR)
        except backups.BackupError as error:
            raise CommandError(str(error).replace(str(received), "The standard input")) from None
