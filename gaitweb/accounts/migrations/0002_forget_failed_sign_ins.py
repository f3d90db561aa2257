from typing import Any

from django.db import migrations


def forget(apps: Any, schema_editor: Any) -> None:
    """They were stored with the username, the form and the query string as typed."""
    attempts = apps.get_model("axes", "AccessAttempt")
    attempts.objects.using(schema_editor.connection.alias).all().delete()


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial"), ("axes", "0010_accessattemptexpiration")]

    operations = [migrations.RunPython(forget, migrations.RunPython.noop)]
