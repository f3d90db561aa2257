"""Handing over a finished export."""

from collections.abc import Iterator

from django.http import HttpRequest, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from gaitweb.accounts import audit
from gaitweb.jobs.models import State
from gaitweb.studies.exports.build import WRITERS
from gaitweb.studies.models import Export


class RemovedMeanwhile(Exception):
    """Breaks the connection, so that nobody takes half a file for a whole one."""


def refusal(export: Export) -> str:
    """Why the export cannot be downloaded; empty if it can."""
    if export.removal:
        return str(export.removal.label)
    if export.state == State.FAILED:
        return _("This export failed. %(reason)s") % {"reason": export.error}
    return "" if export.state == State.DONE else _("This export is not ready yet.")


def response(request: HttpRequest, export: Export) -> StreamingHttpResponse:
    """The file of an available export. The download is audited for each patient in it."""
    writer = WRITERS[export.format]
    for patient_id in export.holds.values_list("patient_id", flat=True):
        audit.touch(request, patient_id)
    audit.exported(request)
    headers = {
        "Content-Disposition": content_disposition_header(True, writer.file_name),
        "Content-Length": export.size_bytes,
    }
    return StreamingHttpResponse(_chunks(export), content_type=writer.media_type, headers=headers)


def _chunks(export: Export) -> Iterator[bytes]:
    position = sent_bytes = 0
    while sent_bytes < (export.size_bytes or 0):
        data = export.chunks.filter(position=position).values_list("data", flat=True).first()
        if data is None:
            raise RemovedMeanwhile
        yield bytes(data)
        position, sent_bytes = position + 1, sent_bytes + len(data)
