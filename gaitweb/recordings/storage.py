"""Signals in the database, and the walk that they make with a recording's corrections."""

import hashlib
from dataclasses import replace
from typing import cast

import msgspec
import numpy as np
from isal import igzip  # ordinary gzip, three times as fast

from analysis.readers import walk_json
from analysis.readers.walk_json import WalkDocument
from analysis.signals.stamps import without_jumps
from analysis.walk import Aid, Array, Pace, Placement, Sensor, Test, Walk
from gaitweb.recordings.models import Recording, Signal


def pack(document: WalkDocument) -> tuple[str, bytes]:
    """The digest of the motion data, and the bytes to store. This is the slowest step of an upload."""
    motion = msgspec.json.encode(document.sensors)
    whole = walk_json.encode(msgspec.structs.replace(document, sensors=msgspec.Raw(motion)))
    return hashlib.sha256(motion).hexdigest(), igzip.compress(whole, compresslevel=1, mtime=0)


def received_document(recording: Recording) -> WalkDocument:
    return walk_json.decode(igzip.decompress(Signal.objects.get(pk=recording.pk).data))


def received_walk(recording: Recording) -> Walk:
    return walk_json.to_walk(received_document(recording))


def first_sample_s(walk: Walk) -> float:
    return min(float(np.nanmin(_time_s(sensor))) for sensor in walk.sensors)


def duration_s(walk: Walk) -> float:
    return max(float(np.nanmax(_time_s(sensor))) for sensor in walk.sensors) - first_sample_s(walk)


def _time_s(sensor: Sensor) -> Array:
    """The clock that results and charts are on, whatever jumps the stamps made."""
    return without_jumps(sensor.time_s).time_s


def corrected_walk(recording: Recording, received: Walk | None = None) -> Walk:
    """The walk as it is analysed: trimmed, and with the recording's protocol and placements."""
    received = received or received_walk(recording)
    origin_s = first_sample_s(received)
    start_s = origin_s + (recording.trim_start_s or 0)
    end_s = origin_s + (recording.trim_end_s or float("inf"))
    sensors = (
        _trimmed(sensor, placement, start_s, end_s)
        for sensor, placement in zip(received.sensors, recording.placements, strict=True)
    )
    return Walk(
        sensors=tuple(sensor for sensor in sensors if len(sensor.time_s)),
        test=cast(Test, recording.test),
        pace=cast(Pace, recording.pace),
        aid=cast(Aid, recording.aid),
        distance_m=recording.distance_m,
        timed_distance_m=recording.timed_distance_m,
        height_m=recording.height_m or recording.patient.height_m,
        started_at=recording.started_at,
        source_format=recording.source_format,
        notes=tuple(recording.reading_notes),
        synchronised=received.synchronised,
    )


def _trimmed(sensor: Sensor, placement: Placement, start_s: float, end_s: float) -> Sensor:
    time_s = _time_s(sensor)
    keep = (time_s >= start_s) & (time_s <= end_s)
    if keep.sum() == np.isfinite(time_s).sum():
        return replace(sensor, placement=placement)
    channels = (sensor.acc_mps2, sensor.gyr_dps, sensor.orientation_deg)
    acc, gyr, orientation = (None if channel is None else channel[keep] for channel in channels)
    return Sensor(placement, time_s[keep], acc, gyr, orientation, sensor.forward_axis)
