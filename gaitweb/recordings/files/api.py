"""The multipart form of `POST patients/{id}/recordings/`."""

from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import TooManyFilesSent
from rest_framework import serializers
from rest_framework.request import Request

from analysis.walk import WalkTooLarge
from gaitweb.patients.models import Patient
from gaitweb.recordings import uploads
from gaitweb.recordings.files import intake
from gaitweb.recordings.files.fields import WalkFields


class WalkFilesSerializer(WalkFields):
    file = serializers.ListField(
        child=serializers.FileField(),
        help_text="The files of one walk. Any field name will do; one such as `left_foot` places its files.",
    )


def store_files(request: Request, patient: Patient) -> uploads.Stored:
    try:
        files = request.FILES
    except TooManyFilesSent:
        limit = settings.DATA_UPLOAD_MAX_NUMBER_FILES
        raise WalkTooLarge(f"An upload may have {limit} files at most. Pack them into a zip.") from None
    with intake.read_upload(files, request.POST, ZoneInfo(patient.clinic.time_zone)) as found:
        return intake.store(patient, found)
