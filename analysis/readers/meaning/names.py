"""What a sensor's name says about where it was worn, held against the placement that it was given."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from analysis.readers.options import NamesDisagree, ReadOptions
from analysis.walk import Placement, side_of

_SIDES = {
    "left": r"left|lt|l|links?|gauche|izq(?:uierd[oa])?|sinistr[oa]|esquerd[oa]|左\w*|왼\w*",
    "right": r"right|rt|r|rechts?|droite?|derech[oa]|destr[oa]|direit[oa]|右\w*|오른\w*",
}
_PARTS = {
    "foot": r"foot|shoe",
    "ankle": r"ankle",
    "shank": r"shank|shin|tibia",
    "thigh": r"thigh",
    "lower_back": r"lowerback|lumbar|sacrum|pelvis",
    "pocket": r"pocket",
    "hand": r"hand",
    "bag": r"bag",
}
_ANY_PART = "|".join([*_PARTS.values(), "leg"])
_ANY_SIDE = "|".join(_SIDES.values())
_SHORT = {"lf": "left foot", "rf": "right foot"}
_PAIRS = (("left", "right"), ("l", "r"), ("link", "recht"), ("gauche", "droite"), ("gauche", "droit"))
_RECORD_NUMBER = re.compile(r"(?<![^\W_])[LRlr][-_ ]?\d{3,}")


@dataclass(frozen=True)
class _Place:
    """Either may be unsaid."""

    side: str | None
    part: str | None

    def misfits(self, placement: Placement) -> int:
        side, part = side_of(placement), placement.removeprefix("left_").removeprefix("right_")
        other_side = self.side is not None and side is not None and side != self.side
        other_part = self.part is not None and part != self.part
        return other_side + other_part


def check_names(names: Sequence[str], placements: Sequence[Placement], options: ReadOptions) -> list[str]:
    """Notes on the sensors that are placed against their names.

    Where two placements would fit better the other way round, their order is in doubt, and that is asked.
    """
    if list(names) == list(placements):
        return []
    sensors = list(zip(_places_in(names), placements, strict=True))
    swapped = any(
        one.misfits(other_given) + other.misfits(given) < one.misfits(given) + other.misfits(other_given)
        for (one, given), (other, other_given) in combinations(sensors, 2)
    )
    if swapped and not options.ignore_names:
        pairs = zip(names, placements, strict=True)
        listed = ", ".join(
            f"“{name[:100]}” would be {placement.replace('_', ' ')}" for name, placement in pairs
        )
        raise NamesDisagree(f"The placements contradict the file's own names: {listed}.", "ignore_names")
    # A note is stored, so it does not quote the name, which may hold a device's id.
    return [
        f"The sensor that the file calls {' '.join(filter(None, (own.side, own.part)))} "
        f"was read as {given}, as given.".replace("_", " ")
        for own, given in sensors
        if own.misfits(given)
    ]


def _places_in(names: Sequence[str]) -> list[_Place]:
    """Names that differ only in their side, as RANK and LANK do, show it however they are spelled."""
    bare = [re.sub(r"[\W\d_]", "", name[:200].casefold()) for name in names]
    places = [_place_in(name) for name in names]
    for (number, one), (other_number, other) in permutations(enumerate(bare), 2):
        if any(_is_mirrored(one, other, left, right) for left, right in _PAIRS):
            places[number] = replace(places[number], side=places[number].side or "left")
            places[other_number] = replace(places[other_number], side=places[other_number].side or "right")
    return places


def _is_mirrored(one: str, other: str, left: str, right: str) -> bool:
    return any(one[: at.start()] + right + one[at.end() :] == other for at in re.finditer(left, one))


def _place_in(name: str) -> _Place:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\d+", " ", _RECORD_NUMBER.sub(" ", name[:200]))
    words = re.findall(r"[^\W_]+", spaced.casefold())
    text = " ".join(_SHORT.get(word, word) for word in words).replace("lower back", "lowerback")
    sides = [
        side
        for side, spelled in _SIDES.items()
        if re.search(rf"\b(?:{_ANY_PART})?(?:{spelled})(?:{_ANY_PART})?\b", text)
    ]
    parts = [
        part
        for part, spelled in _PARTS.items()
        if re.search(rf"\b(?:{_ANY_SIDE})?(?:{spelled})(?:{_ANY_SIDE})?\b", text)
    ]
    return _Place(sides[0] if len(sides) == 1 else None, parts[0] if len(parts) == 1 else None)
