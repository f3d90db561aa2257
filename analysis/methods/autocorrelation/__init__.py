"""Natural or unnatural walking, from how well acceleration repeats.

Source: Park and Choi 2021, "Measurement method of determining natural and unnatural gaits using
autocorrelation coefficients". Needs acceleration from any one place; the paper used a trouser pocket.

`published` is the paper's recipe, reported under `as_published`. Departures:

- A block is the walker's own stride. With 67 samples the score says how near a step is to 0.67 s.
- A steady limp repeats well from stride to stride, so the two steps of a stride are compared too.
- The vertical axis counts beside the forward one, and all straight walking beside the middle 8 s.
- The median over the blocks counts: healthy people speed up and slow down at each end of a corridor.
- The paper states no cut-off or threshold. Ours are set from real walks, a threshold for each site.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from analysis.gait.events import Gait
from analysis.methods.autocorrelation import likeness, published
from analysis.methods.autocorrelation.published import Published
from analysis.methods.base import (
    NotApplicable,
    Pass,
    acceleration,
    has_acceleration,
    pieces,
    rows_between,
    straight_passes,
)
from analysis.signals.filters import RATE_HZ, lowpass, median
from analysis.signals.track import Segment, Track
from analysis.walk import Array, Site

Verdict = Literal["natural", "unnatural"]

CUTOFF_HZ = 3.0  # keeps the step's rhythm; impacts vary with the shoe and the floor
MIN_PASS_STRIDES = 1.8  # two strides, less their natural variation
MIN_STRIDES = 3.5
SETTLED_STRIDES = 6  # a shorter walk is mostly setting off and stopping
SHORT_WALK_ALLOWANCE = 4  # so its strides may differ this many times as much
PAIR_ALLOWANCE = 1.5  # two legs' passes reach half a stride nearer to each start, stop and turn
MAX_WINDOW_STRIDES = 12  # so that a slow drift in cadence is no irregularity


@dataclass(frozen=True)
class Limits:
    """The least correlation of a natural walk."""

    stride: float
    step: float

    def allowing(self, factor: float) -> "Limits":
        stride = round(1 - factor * (1 - self.stride), 3)
        return Limits(stride, min(self.step, stride))


# The site that judges best comes first.
LIMITS: dict[Site, Limits] = {
    "lower_back": Limits(0.93, 0.87),
    "thigh": Limits(0.93, 0.6),
    "foot": Limits(0.98, 0.9),
    "shank": Limits(0.97, 0.9),
    "carried": Limits(0.9, 0.9),
}


@dataclass(frozen=True, eq=False)
class Window:
    """A stretch of straight walking. Its block is one stride, in samples."""

    forward_mps2: Array
    block: int
    stride_correlations: list[float]
    step_correlations: list[float]  # none where the sensors cannot compare the steps


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    placements: tuple[str, ...]
    limits: Limits
    short_walk: bool
    windows: tuple[Window, ...]
    published: Published

    @cached_property
    def stride_correlation(self) -> float:
        return median(fit for window in self.windows for fit in window.stride_correlations)

    @cached_property
    def step_correlation(self) -> float | None:
        fits = [fit for window in self.windows for fit in window.step_correlations]
        return median(fits) if fits else None

    @property
    def score(self) -> float:
        """The worse of the two correlations, with the step's scaled to share the stride's threshold."""
        if self.step_correlation is None:
            return self.stride_correlation
        scale = (1 - self.limits.stride) / (1 - self.limits.step)
        return max(min(self.stride_correlation, 1 - scale * (1 - self.step_correlation)), -1.0)

    def summary(self) -> dict[str, Any]:
        score, literal = self.score, self.published.score()
        return {
            "placements": list(self.placements),
            "verdict": verdict(score, self.limits.stride),
            "score": score,
            "threshold": self.limits.stride,
            "short_walk": self.short_walk,
            "stride_correlation": self.stride_correlation,
            "step_correlation": self.step_correlation,
            "step_threshold": None if self.step_correlation is None else self.limits.step,
            "block_s": median(window.block for window in self.windows) / RATE_HZ,
            "as_published": {
                "score": literal,
                "verdict": None if literal is None else verdict(literal, published.THRESHOLD),
                "duration_s": len(self.published.forward) / RATE_HZ,
            },
        }

    def metrics(self) -> dict[str, float]:
        return {"autocorrelation_score": self.score}


def verdict(score: float, threshold: float) -> Verdict:
    return "natural" if score > threshold else "unnatural"


def run(tracks: Sequence[Track], gait: Gait, *, cutoff_hz: float = CUTOFF_HZ) -> Autocorrelation:
    usable = [track for track in tracks if has_acceleration(track)]
    if not usable:
        raise NotApplicable("Needs acceleration from a pocket, the lower back or a leg.")
    passes = straight_passes(gait)
    for site, limits in LIMITS.items():
        worn = [track for track in usable if track.site == site]
        worn = worn[:1] + [track for track in worn if {track.side, worn[0].side} == {"left", "right"}][:1]
        spans = list(_spans(worn, passes)) if worn else []
        strides = sum((one.end_s - one.start_s) / one.stride_s for one, _ in spans)
        if strides < MIN_STRIDES:
            continue
        signals = {
            segment: _body_signal(track, segment, [one for one, on in spans if segment in on], cutoff_hz)
            for track in worn
            for segment in track.segments
            if any(segment in on for _, on in spans)
        }
        windows = tuple(_window(worn, one, on, signals) for one, on in spans)
        segment = max((on[0] for _, on in spans), key=lambda segment: segment.size)
        middle = _middle(signals[segment][0], segment, gait)
        placements, short = tuple(track.placement for track in worn), strides < SETTLED_STRIDES
        allowance = SHORT_WALK_ALLOWANCE if short else PAIR_ALLOWANCE if len(worn) == 2 else 1
        return Autocorrelation(placements, limits.allowing(allowance), short, windows, middle)
    raise NotApplicable("Needs four straight strides, at least two of them in a row. Record a longer walk.")


def _spans(worn: Sequence[Track], passes: Sequence[Pass]) -> Iterator[tuple[Pass, tuple[Segment, ...]]]:
    """The passes in parts that every sensor recorded without a gap, each with the sensors' segments."""
    for one in passes:
        shared: list[tuple[float, float, tuple[Segment, ...]]] = [(one.start_s, one.end_s, ())]
        for track in worn:
            shared = [
                (max(start_s, segment.start_s), min(end_s, segment.end_s), (*on, segment))
                for start_s, end_s, on in shared
                for segment, _ in pieces(track, start_s, end_s)
            ]
        for start_s, end_s, on in shared:
            if (strides := (end_s - start_s) / one.stride_s) >= MIN_PASS_STRIDES:
                edges_s = np.linspace(start_s, end_s, int(strides // MAX_WINDOW_STRIDES) + 2).tolist()
                yield from ((Pass(a, b, one.stride_s), on) for a, b in pairwise(edges_s))


def _body_signal(track: Track, segment: Segment, spans: Sequence[Pass], cutoff_hz: float) -> Array:
    """Low-passed forward and vertical acceleration, as two rows."""
    acc = acceleration(segment)
    walked = np.concatenate([acc[rows_between(segment, one.start_s, one.end_s)] for one in spans])
    trunk = track.site == "lower_back"
    axes = likeness.body_axes(walked, spans[0].stride_s * RATE_HZ, gravity=track.has_gravity, trunk=trunk)
    return lowpass((axes @ acc.T).T, cutoff_hz).T


def _window(
    worn: Sequence[Track], span: Pass, segments: Sequence[Segment], signals: dict[Segment, Array]
) -> Window:
    cuts = [rows_between(segment, span.start_s, span.end_s) for segment in segments]
    sensed = [signals[segment][:, cut] for segment, cut in zip(segments, cuts, strict=True)]
    sensed = [rows - rows.mean(axis=1, keepdims=True) for rows in sensed]
    fits = [likeness.best_stride(rows, span.stride_s * RATE_HZ) for rows in sensed]
    block, site, gravity = fits[0][0], worn[0].site, all(track.has_gravity for track in worn)
    steps = []
    if site == "lower_back":
        steps = likeness.trunk_steps(sensed[0], block)
    elif site == "thigh" and gravity:
        gyr = None if segments[0].gyr_dps is None else segments[0].gyr_dps[cuts[0]]
        steps = [likeness.thigh_steps(acceleration(segments[0])[cuts[0]], gyr, block)]
    elif len(sensed) == 2 and gravity:
        steps = [likeness.leg_steps(sensed[0], sensed[1], block)]
    return Window(sensed[0][0], block, [fit for _, blocks in fits for fit in blocks], steps)


def _middle(forward_mps2: Array, segment: Segment, gait: Gait) -> Published:
    walked = forward_mps2[rows_between(segment, gait.contacts[0].t_s, gait.contacts[-1].t_s)]
    first = max(len(walked) - published.SAMPLES, 0) // 2
    return Published(published.normalise(walked[first : first + published.SAMPLES]))
