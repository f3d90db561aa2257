"""Makes the empty database at DATABASE_URL what a release left there, from that release's SQLite file.

    python -m tests.operations.processes.released_postgresql FILE

The file names the migrations that the release had. Released migrations never change, so today's copies of
them give its schema and its models, and none of its code is needed.
"""

import os
import sys

import django
from django.core.management.color import no_style
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

RELEASE = "release"
# Releases add this outside their migrations. It would stop a later migration from rewriting the trail.
AUDIT_TRIGGER = """
CREATE FUNCTION audit_refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'The audit trail is append-only.'; END $$;
CREATE TRIGGER audit_no_change BEFORE UPDATE OR DELETE ON accounts_auditevent
    FOR EACH ROW EXECUTE FUNCTION audit_refuse();
"""


def main(path):
    config = {"ENGINE": "django.db.backends.sqlite3", "NAME": path}
    connections.settings[RELEASE] = connections.configure_settings({"default": config})["default"]
    applied = MigrationRecorder(connections[RELEASE]).migration_qs.order_by("id").values_list("app", "name")
    state = MigrationExecutor(connection).migrate(list(applied))
    models = state.apps.get_models(include_auto_created=True)
    with transaction.atomic(), connection.cursor() as cursor:  # foreign keys are checked at the commit
        cursor.execute(AUDIT_TRIGGER)
        for model in models:
            for row in model._base_manager.using(RELEASE):
                row.save_base(using="default", raw=True, force_insert=True)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "gaitweb.settings"
    django.setup()
    main(sys.argv[1])
