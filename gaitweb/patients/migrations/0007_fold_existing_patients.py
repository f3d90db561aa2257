from typing import Any

from django.db import migrations


def fold_existing(apps: Any, schema_editor: Any) -> None:
    """Saving a folded field fills it."""
    patients = apps.get_model("patients", "Patient").objects.using(schema_editor.connection.alias)
    for patient in patients.all():
        patient.save(update_fields=["folded_name", "folded_record_number", "folded_diagnosis"])


class Migration(migrations.Migration):
    dependencies = [("patients", "0006_folded_text")]

    operations = [migrations.RunPython(fold_existing, migrations.RunPython.noop)]
