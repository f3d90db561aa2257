from datetime import datetime, timedelta
from typing import Any

from django.db import migrations

CODE_LIFETIME = timedelta(hours=1)
LAG = timedelta(seconds=30)  # an entry was written just after what it tells of
CODES = ("recorder:pair", "patients:api_pairings")
LOGGERS = ("recorder:add_logger",)


def find(apps: Any, schema_editor: Any) -> None:
    """From the audit trail, where it names one user and no other."""
    database = schema_editor.connection.alias
    changes = apps.get_model("accounts", "AuditEvent").objects.using(database).filter(kind="change")
    users = {user.username: user for user in apps.get_model("accounts", "User").objects.using(database)}
    loggers = set(apps.get_model("recorder", "Logger").objects.using(database).values_list("pk", flat=True))

    def only_user(row: Any, actions: tuple[str, ...], start: datetime, end: datetime) -> Any:
        entries = changes.filter(patient_id=row.patient_id, action__in=actions, at__range=(start, end + LAG))
        actors = set(entries.values_list("actor", flat=True))
        return users.get(actors.pop()) if len(actors) == 1 else None

    for device in apps.get_model("patients", "Device").objects.using(database).filter(revoked_at=None):
        if device.pk in loggers:
            device.paired_by = only_user(device, LOGGERS, device.paired_at, device.paired_at)
        else:
            device.paired_by = only_user(device, CODES, device.paired_at - CODE_LIFETIME, device.paired_at)
        device.save(update_fields=["paired_by"])

    for pairing in apps.get_model("patients", "Pairing").objects.using(database):
        made_at = pairing.expires_at - CODE_LIFETIME
        maker = only_user(pairing, CODES, made_at, made_at)
        if maker and not maker.is_active:
            pairing.delete()
        elif maker:
            pairing.made_by, pairing.access_epoch = maker, maker.access_epoch
            pairing.save(update_fields=["made_by", "access_epoch"])


class Migration(migrations.Migration):
    dependencies = [("patients", "0003_who_paired"), ("recorder", "0001_initial")]

    operations = [migrations.RunPython(find, migrations.RunPython.noop)]
