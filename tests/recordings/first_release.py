"""Walks as the first release left them."""

import gzip
import hashlib

import msgspec

from analysis.readers import walk_json
from gaitweb.recordings import storage
from gaitweb.recordings.models import Drawing, Signal


def first_digest(document):
    sensors = msgspec.json.decode(walk_json.encode(document))["sensors"]
    return hashlib.sha256(msgspec.json.encode(sensors)).hexdigest()


def store_as_first_released(recording):
    """Gzipped JSON with its digest, and nothing that was drawn or noted of it."""
    document = storage.received_document(recording)
    data = gzip.compress(walk_json.encode(document))
    Signal.objects.filter(pk=recording.pk).update(data=data, placements=None, duration_s=None)
    Drawing.objects.filter(analysis__recording=recording).delete()
    recording.digest = first_digest(document)
    recording.save(update_fields=["digest"])
