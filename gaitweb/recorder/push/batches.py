"""Storing each pushed batch once."""

import hashlib
from collections.abc import Mapping
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from gaitweb.patients.models import Device
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Batch, Logger, Push
from gaitweb.recorder.push import messages
from gaitweb.recorder.push.limits import MAX_BATCHES, MAX_PUSHES_A_DAY, MAX_SAMPLES


class PushTooLong(Exception):
    pass


class TooManyPushes(Exception):
    pass


def store(
    device: Device, session_id: str, motion: messages.Motion, protocol: Mapping[str, str]
) -> tuple[Push, bool]:
    """When this returns the batch is in the database. A repeat changes nothing, and gives False."""
    data = messages.pack(motion)
    digest = hashlib.sha256(data).hexdigest()
    with transaction.atomic():
        lock(device.patient_id)
        push = _push(device, session_id, protocol)
        if push.is_erased or push.batches.filter(digest=digest).exists():
            return push, False
        push.batch_count += 1
        push.sample_count += len(motion.samples)
        if push.sample_count > MAX_SAMPLES or push.batch_count > MAX_BATCHES:
            raise PushTooLong
        push.has_acceleration |= any(sample[0] in messages.ACCELERATION for sample in motion.samples)
        push.last_batch_at, push.is_open = timezone.now(), True
        push.save()
        Batch.objects.create(push=push, digest=digest, data=data)
    return push, True


def _push(device: Device, session_id: str, protocol: Mapping[str, str]) -> Push:
    session_digest = hashlib.sha256(session_id.encode()).hexdigest()
    pushes = Push.objects.filter(logger_id=device.pk)
    if push := pushes.filter(session_digest=session_digest).first():
        return push
    if pushes.filter(last_batch_at__gt=timezone.now() - timedelta(days=1)).count() >= MAX_PUSHES_A_DAY:
        raise TooManyPushes
    # Read again, since its patient may have been erased while this request waited for the lock.
    logger = Logger.objects.get_or_create(device=Device.objects.get(pk=device.pk))[0]
    return Push.objects.create(logger=logger, session_digest=session_digest, protocol=dict(protocol))
