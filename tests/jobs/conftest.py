from django.db import connection

# SQLite has no row locks. There, `test_on_postgresql` runs the tests of their order in another process.
collect_ignore = ["test_on_postgresql.py" if connection.vendor == "postgresql" else "test_lock_order.py"]
