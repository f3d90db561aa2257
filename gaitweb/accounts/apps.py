from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "gaitweb.accounts"

    def ready(self) -> None:
        from gaitweb.accounts import append_only, lockout, sessions
        from gaitweb.jobs.events import swept

        post_migrate.connect(append_only.protect_audit_trail, sender=self)
        swept.connect(sessions.drop_expired)
        swept.connect(lockout.drop_old_failures)
