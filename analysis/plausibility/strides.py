"""A track's signal within the steady strides."""

from collections.abc import Iterator

from analysis.gait.events import Gait
from analysis.signals.filters import RATE_HZ
from analysis.signals.track import Segment, Track

MAX_STRIDES = 8  # a sample of the walk is enough


def steady_rows(track: Track, gait: Gait) -> Iterator[tuple[Segment, slice]]:
    """Strides from all through the walk, each as a segment and its rows."""
    steady = [stride for stride in gait.strides if stride.steady]
    segments = iter(track.segments)
    segment = next(segments)
    for stride in steady[:: len(steady) // MAX_STRIDES + 1]:
        while segment.end_s < stride.end_s and (later := next(segments, None)):
            segment = later
        if segment.start_s <= stride.start_s and stride.end_s <= segment.end_s:
            first, end = (round((t - segment.start_s) * RATE_HZ) for t in (stride.start_s, stride.end_s))
            if end > first:
                yield segment, slice(first, end)
