from typing import Any

from django.db import migrations, models


def forget_drawings(apps: Any, _schema_editor: Any) -> None:
    """They hold the methods' verdicts in an earlier form. Each is made again when a page asks for it."""
    apps.get_model("recordings", "Drawing").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("recordings", "0004_signal_parts_and_drawings")]

    operations = [
        migrations.AlterField(
            model_name="recording", name="digest", field=models.CharField(db_index=True, max_length=64)
        ),
        migrations.RunPython(forget_drawings, forget_drawings),
    ]
