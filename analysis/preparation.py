"""Which of a walk's sensors can be used, and as what."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.gait.events import Gait
from analysis.gait.synchrony import share_clock
from analysis.log import Log
from analysis.plausibility.gyroscope import Mismatch, mismatches
from analysis.result import SensorSummary
from analysis.signals.bursts import SPREAD
from analysis.signals.filters import median, norm
from analysis.signals.placement import misfit
from analysis.signals.track import Track, to_track, without_gyroscope
from analysis.walk import SITES, Sensor, Site, Walk


@dataclass(frozen=True)
class Prepared:
    tracks: tuple[Track, ...]  # every sensor, as stated
    summaries: tuple[SensorSummary, ...]
    trusted: tuple[Track, ...]  # without those that contradict their placement
    worn: dict[Site, list[Track]]  # what the detectors get, best site first
    common_clock: bool
    doubts: tuple[str, ...]  # warnings about placement, which hold only if the person walked

    @property
    def misplaced(self) -> bool:
        """No sensor is where it was said to be, so one is read as if it were carried."""
        return bool(self.worn) and not by_site(self.trusted)


def prepare(walk: Walk, log: Log) -> Prepared:
    found, summaries = [], []
    for sensor in walk.sensors:
        with log.stage(_name(sensor).lower()):
            track = to_track(sensor)
            summaries.append(_summarise(sensor, track))
            found.append(track)
            left_out = [f"It was left out. {track.fault}"] if track.fault and len(walk.sensors) > 1 else []
            log.warnings.extend(f"{_name(sensor)}: {text}" for text in (*track.warnings, *left_out))
    tracks, moved = share_clock(found)
    if moved:
        log.warnings.append("The sensors' clocks do not overlap, so they were taken to start together.")
    common_clock = walk.synchronised and not moved and not _delivered_apart(walk.sensors, tracks)
    return _placed(tracks, tuple(summaries), common_clock)


def _delivered_apart(sensors: Sequence[Sensor], tracks: Sequence[Track]) -> bool:
    """Samples that were stamped on delivery are late by a time of their own link's."""
    in_bursts = any(SPREAD in track.warnings for track in tracks)
    return in_bursts and not all(np.array_equal(sensor.time_s, sensors[0].time_s) for sensor in sensors)


def without_false_gyroscopes(sensors: Prepared, gaits: Sequence[Gait], log: Log) -> Prepared | None:
    """The sensors without the gyroscopes that contradict their accelerometers; None if none does."""
    faults: dict[Track, Mismatch] = {}
    for site, tracks in by_site(sensors.tracks).items():
        with log.stage(f"{site.replace('_', ' ')} gyroscope"):
            faults |= mismatches(tracks, next((gait for gait in gaits if gait.site == site), Gait(site)))
    if not faults:
        return None
    log.warnings.extend(f"{_name(track)}: {fault.words}" for track, fault in faults.items())
    amended = tuple(_amended(track, faults.get(track)) for track in sensors.tracks)
    return _placed(amended, sensors.summaries, sensors.common_clock)


def _amended(track: Track, fault: Mismatch | None) -> Track:
    if fault is None:
        return track
    if fault.of_the_clock:
        return replace(track, segments=(), fault=fault.words)
    return without_gyroscope(track, fault.turn_error)


def _placed(tracks: tuple[Track, ...], summaries: tuple[SensorSummary, ...], common_clock: bool) -> Prepared:
    misfits = [misfit(track) for track in tracks]
    trusted = tuple(track for track, words in zip(tracks, misfits, strict=True) if not words)
    doubted = [(track, words) for track, words in zip(tracks, misfits, strict=True) if words]
    worn, outcome = by_site(trusted), "It was left out."
    if doubted and not worn:
        # Steps show in the body's bounce wherever the sensor is.
        worn = {"carried": [replace(doubted[0][0], placement="bag")]}
        outcome = "Only steps and their rhythm were measured."
    doubts = (
        f"{_name(track)}: The signal does not fit this placement: it {words}. {outcome} Check the placement."
        for track, words in doubted
    )
    return Prepared(tracks, summaries, trusted, worn, common_clock, tuple(doubts))


def _summarise(sensor: Sensor, track: Track) -> SensorSummary:
    acc = sensor.acc_mps2
    sizes = norm(acc) if acc is not None and acc.ndim == 2 else np.empty(0)
    sizes = sizes[np.isfinite(sizes)]
    return SensorSummary(
        placement=sensor.placement,
        samples=len(sensor.time_s),
        duration_s=track.span_s,
        rate_hz=track.source_rate_hz,
        median_acc_mps2=median(sizes) if len(sizes) else None,
        gravity=track.has_gravity,
        gyro=sensor.gyr_dps is not None,
    )


def by_site(tracks: Sequence[Track]) -> dict[Site, list[Track]]:
    usable = [track for track in tracks if track.segments and track.segments[0].acc_mps2 is not None]
    return {site: worn for site in SITES if (worn := [track for track in usable if track.site == site])}


def _name(sensor: Sensor | Track) -> str:
    return f"{sensor.placement.replace('_', ' ').capitalize()} sensor"
