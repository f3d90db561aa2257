from django.apps import AppConfig


class RecordingsConfig(AppConfig):
    name = "gaitweb.recordings"

    def ready(self) -> None:
        from gaitweb.jobs import queue
        from gaitweb.recordings.drawing import job

        queue.register(job.KIND)
