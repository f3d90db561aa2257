"""What a detector finds in the sensors of one site."""

from dataclasses import dataclass, field

from analysis.result import Contact, Span, Stride, Turn
from analysis.walk import Placement, Site

STEPPING = ("walking", "stairs")  # the bouts whose steps are counted


@dataclass(frozen=True)
class Gait:
    """Events in time order, on the walk's clock. With no contacts, there was no walking.

    Detectors report every contact and stride, turns and stairs included, and leave `Stride.steady`
    to the pipeline. Each foot's strides are listed, so left and right strides overlap.
    """

    site: Site
    contacts: tuple[Contact, ...] = ()
    final_contacts: tuple[Contact, ...] = ()
    strides: tuple[Stride, ...] = ()
    turns: tuple[Turn, ...] = ()
    bouts: tuple[Span, ...] = ()  # labelled walking, stairs, running or exercise
    both_feet: bool = True  # False when the contacts and strides are one leg's only
    distance_m: float | None = None  # of all level walking, first and last steps included
    integrated: bool = False  # lengths come from the foot's path, not from a model
    warnings: tuple[str, ...] = ()
    withheld: dict[str, str] = field(default_factory=dict)  # metric key: why these sensors cannot give it
    placements: tuple[Placement, ...] = ()  # of the sensors that it rests on
    # By leg sensor: the velocity that is left at the end of a usual stride, where there should be none.
    unclosed_mps: dict[Placement, float] = field(default_factory=dict)
