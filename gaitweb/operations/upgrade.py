"""Bringing the database, and what is derived in it, to this release."""

from collections.abc import Callable

from django.core.management import call_command
from django.db import transaction

from analysis import InvalidWalk, analyse
from analysis.result import ALGORITHM_VERSION
from gaitweb.patients.services import lock_remaining
from gaitweb.recordings import analyses, storage
from gaitweb.recordings.models import Analysis
from gaitweb.recovery import status, summaries


def upgrade(tell: Callable[[str], None]) -> None:
    """Statuses are judged as they stand now, so alerts open for present declines and for no past one."""
    call_command("migrate", verbosity=0)
    outdated = status.outdated()
    if not outdated:
        return
    tell(f"Judging {len(outdated)} patients by this release's rules...")
    measured = analyses.counted().filter(recording__distance_m__isnull=False, sensed__isnull=True)
    # This algorithm's modelled speed must not be set beside an older one's, so those wait for reanalysis.
    older = analyses.counted().filter(speed_source="modelled").exclude(algorithm_version=ALGORITHM_VERSION)
    measured = measured.exclude(recording__patient__in=older.values("recording__patient"))
    for run_id in list(measured.values_list("pk", flat=True)):
        _add_sensed(Analysis.objects.select_related("recording__patient").get(pk=run_id))
    status.refresh_all(outdated)


def _add_sensed(run: Analysis) -> None:
    """A result from before `sensed` stays as it is, and gains what keeps its walk on the sensors' line."""
    try:
        sensed = analyse(storage.corrected_walk(run.recording)).as_dict()["sensed"]
    except InvalidWalk:
        return
    with transaction.atomic():
        if not lock_remaining(run.recording.patient_id):
            return
        Analysis.objects.filter(pk=run.pk).update(sensed=sensed)
        summaries.rebuild(run.recording.session)
