from django.apps import AppConfig


class RecoveryConfig(AppConfig):
    name = "gaitweb.recovery"

    def ready(self) -> None:
        from gaitweb.jobs import queue
        from gaitweb.recordings.drawing import job as drawing_job
        from gaitweb.recovery import analysis_job

        queue.register(analysis_job.KIND)
        queue.register(drawing_job.KIND)
