from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "gaitweb.operations"

    def ready(self) -> None:
        from gaitweb.jobs.events import swept
        from gaitweb.operations import write_ahead_log

        swept.connect(write_ahead_log.empty_if_owed)
