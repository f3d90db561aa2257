"""`gait-walk/1` files as one walk, held against what the user says about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from analysis.readers import contradictions, walk_json
from analysis.readers.containers.files import File
from analysis.readers.containers.text import to_utf8
from analysis.readers.containers.unread import HEAD_BYTES
from analysis.readers.meaning.names import check_names
from analysis.readers.meaning.units import typical_step
from analysis.readers.options import ReadOptions, about, as_tuple
from analysis.readers.walk_document import Document, Readings
from analysis.walk import InvalidWalk, Placement, Sensor, Walk


@dataclass(frozen=True)
class Received:
    document: Document
    walk: Walk
    placement: Placement | None  # given for this file


def read(file: File) -> Received | None:
    """None for a file of another kind."""
    if to_utf8(file.data[:HEAD_BYTES]).lstrip()[:1] not in (b"{", b""):
        return None
    data = to_utf8(file.whole())
    if not walk_json.is_walk(data):
        return None
    try:
        document = walk_json.decode(data)
        del data  # or a long walk is held three times over
        return Received(document, walk_json.to_walk(document), file.placement)
    except InvalidWalk as error:
        raise about(error, file.name) from None


def join(files: Sequence[Received], options: ReadOptions) -> Walk:
    """Several documents are one walk only if each holds other sensors."""
    if len({file.walk.started_at for file in files} - {None}) > 1:
        raise InvalidWalk("These walks started at different times. Send each on its own.")
    sensors = [sensor for file in files for sensor in file.walk.sensors]
    placements = _placements(files, as_tuple(options.placement))
    if twice := next((place for place in placements if placements.count(place) > 1), None):
        raise InvalidWalk(f"Two sensors are placed at {twice}. Send each walk on its own.")
    notes = check_names([sensor.placement for sensor in sensors], placements, options)
    given = (*as_tuple(options.placement), *(file.placement for file in files if file.placement))
    notes += contradictions.placements_not_used(given, placements)
    notes += _protocol_notes(files[0].document, options)
    for file in files:
        for own, sensor in zip(file.document.sensors, file.walk.sensors, strict=True):
            notes += _sensor_notes(own, sensor, options)
    placed = (replace(sensor, placement=place) for sensor, place in zip(sensors, placements, strict=True))
    synchronised = all(file.walk.synchronised for file in files)
    return replace(
        files[0].walk, sensors=tuple(placed), notes=tuple(dict.fromkeys(notes)), synchronised=synchronised
    )


def _placements(files: Sequence[Received], stated: tuple[Placement, ...]) -> list[Placement]:
    """One placement does not override several, so that it can be given for a batch of mixed files."""
    own: list[Placement] = []
    for file in files:
        if file.placement and len(file.walk.sensors) == 1:
            own.append(file.placement)
        else:
            own += [sensor.placement for sensor in file.walk.sensors]
    if len(stated) == len(own):
        return list(stated)
    if len(stated) > 1:
        raise InvalidWalk(f"{len(stated)} placements were given for {len(own)} sensors.")
    return own


def _protocol_notes(document: Document, options: ReadOptions) -> list[str]:
    height_m = document.subject.height_m if document.subject else None
    notes = [
        *contradictions.overridden("test", options.test, document.test),
        *contradictions.overridden("pace", options.pace, document.pace),
        *contradictions.overridden("aid", options.aid, document.aid),
        *contradictions.overridden("height", options.height_m, height_m),
        *contradictions.overridden("distance", options.distance_m, document.distance_m),
        *contradictions.overridden("timed distance", options.timed_distance_m, document.timed_distance_m),
        *contradictions.start_overridden(options.started_at, document.started_at),
    ]
    if options.select:
        notes.append("A gait-walk/1 file is read whole, so the selection was not used.")
    return notes


def _sensor_notes(own: Readings, sensor: Sensor, options: ReadOptions) -> list[str]:
    notes = contradictions.overridden("forward axis", options.forward_axis, own.forward_axis)
    if options.rate_hz:
        notes += contradictions.rate_not_used(options.rate_hz, typical_step(sensor.time_s))
    if own.time_s is not None:
        notes += contradictions.unit_not_used("time", options.time_unit, "s")
    if own.acc:
        notes += contradictions.unit_not_used("acceleration", options.acc_unit, own.acc.unit)
    if own.gyr:
        notes += contradictions.unit_not_used("angular rate", options.gyr_unit, own.gyr.unit)
    if own.orientation:
        notes += contradictions.unit_not_used("angles", options.angle_unit, own.orientation.unit)
    return notes
