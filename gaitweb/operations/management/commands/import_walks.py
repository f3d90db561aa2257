from collections import Counter
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from tqdm import tqdm

from gaitweb.accounts.models import Clinic
from gaitweb.jobs import queue
from gaitweb.jobs.models import State
from gaitweb.operations.importing import import_rows
from gaitweb.operations.manifest import InvalidManifest, read_manifest
from gaitweb.recovery import analysis_job


class Command(BaseCommand):
    help = "Load the walks that a folder's manifest.csv lists. Running it again adds nothing twice."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="the folder, or the manifest in it")
        parser.add_argument("--clinic", help="its name; needed if there are several")
        parser.add_argument(
            "--encoding", help="the code page of a manifest that is not in Unicode, as cp1250"
        )
        parser.add_argument("--analyse", action="store_true", help="analyse now, without a running server")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = Path(options["folder"])
        path = folder / "manifest.csv" if folder.is_dir() else folder
        try:
            manifest = read_manifest(path, options["encoding"])
        except InvalidManifest as error:
            raise CommandError(str(error)) from None
        if manifest.note:
            self.stdout.write(manifest.note)
        call_command("migrate", verbosity=0)
        importing = import_rows(manifest.rows, path.parent, _clinic(options["clinic"]))
        outcomes = list(tqdm(importing, "Loading", len(manifest.rows), unit="walk", disable=None))
        for outcome in sorted(outcomes, key=lambda outcome: (outcome.state == "refused", outcome.row.line)):
            if outcome.message:
                row = outcome.row
                line = f"Line {row.line}, {row.cells.get('path', '')}: {outcome.state}. {outcome.message}"
                self.stdout.write("".join(c if c.isprintable() else "?" for c in line))
        counts = Counter(outcome.state for outcome in outcomes)
        self.stdout.write(
            f"{counts['added']} added, {counts['stored before']} stored before, {counts['refused']} refused."
        )
        if options["analyse"]:
            _analyse_waiting()
        elif counts["added"]:
            self.stdout.write("The server analyses them in the background.")
        if counts["refused"]:
            raise CommandError("Some rows were refused. Mend them and run this again.")


def _clinic(name: str | None) -> Clinic:
    clinics = list(Clinic.objects.order_by("name"))
    if not clinics:
        raise CommandError("There is no clinic yet. Create one with `gaitweb add_user`.")
    found = [clinic for clinic in clinics if name in (None, clinic.name)]
    if len(found) != 1:
        raise CommandError(f"Give --clinic: one of {', '.join(clinic.name for clinic in clinics)}.")
    return found[0]


def _analyse_waiting() -> None:
    waiting = analysis_job.KIND.jobs.filter(state=State.QUEUED).count()
    with tqdm(desc="Analysing", total=waiting, unit="walk", disable=None) as bar:
        while queue.run_next(analysis_job.KIND):
            bar.update()
