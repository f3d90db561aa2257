"""Storing each pushed batch once."""

import hashlib
from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from gaitweb.patients.models import Device
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Batch, Logger, Push
from gaitweb.recorder.push import messages

MAX_SAMPLES = 1_000_000  # of all sensors: 40 minutes of four at 100 Hz
MAX_BATCHES = 25_000  # as long, at ten a second
MAX_PUSHES = 100  # that one device has at a time, and so in a day


class PushTooLong(Exception):
    pass


class TooManyPushes(Exception):
    pass


def store(device: Device, session_id: str, motion: messages.Motion, protocol: Mapping[str, str]) -> Push:
    """When this returns the batch is in the database. A repeat changes nothing."""
    data = messages.pack(motion)
    digest = hashlib.sha256(data).hexdigest()
    with transaction.atomic():
        lock(device.patient_id)
        push = _push(device, session_id, protocol)
        if push.batches.filter(digest=digest).exists():
            return push
        push.batch_count += 1
        push.sample_count += len(motion.samples)
        if push.sample_count > MAX_SAMPLES or push.batch_count > MAX_BATCHES:
            raise PushTooLong
        push.has_acceleration |= any(sample[0] in messages.ACCELERATION for sample in motion.samples)
        push.last_batch_at, push.is_open = timezone.now(), True
        push.save()
        Batch.objects.create(push=push, digest=digest, data=data)
    return push


def _push(device: Device, session_id: str, protocol: Mapping[str, str]) -> Push:
    session_digest = hashlib.sha256(session_id.encode()).hexdigest()
    pushes = Push.objects.filter(logger_id=device.pk)
    if push := pushes.filter(session_digest=session_digest).first():
        return push
    if pushes.count() >= MAX_PUSHES:
        raise TooManyPushes
    logger = Logger.objects.get_or_create(device=device)[0]
    return Push.objects.create(logger=logger, session_digest=session_digest, protocol=dict(protocol))
