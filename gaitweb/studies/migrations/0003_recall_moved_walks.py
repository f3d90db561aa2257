from typing import Any

from django.db import migrations

MOVES = ("recordings:move", "recovery:move")


def recall(apps: Any, schema_editor: Any) -> None:
    """Moving a walk left exports as they were. The audit trail tells of each move, even after an erasure."""
    database = schema_editor.connection.alias
    moves = apps.get_model("accounts", "AuditEvent").objects.using(database)
    moves = moves.filter(action__in=MOVES, kind="change")
    for export in (
        apps.get_model("studies", "Export").objects.using(database).filter(state="done", removed="")
    ):
        if moves.filter(patient_id__in=export.holds.values("patient_id"), at__gte=export.started_at).exists():
            export.chunks.all().delete()
            export.removed = "moved"
            export.save(update_fields=["removed"])


class Migration(migrations.Migration):
    dependencies = [("studies", "0002_moved_walks"), ("accounts", "0001_initial")]

    operations = [migrations.RunPython(recall, migrations.RunPython.noop)]
