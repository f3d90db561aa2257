"""Putting together what fits best, whatever the order in which it came."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Generic, NamedTuple, TypeVar

SAME_LENGTH_S = 0.5

Item = TypeVar("Item")


class Misfit(NamedTuple):
    """The least is the best, and an earlier field outweighs a later one."""

    unlike: bool
    length_gap_s: float = 0
    choices_apart: int = 0  # of equals, the one that was chosen nearest in time

    def rivals(self, other: "Misfit") -> bool:
        return (self.unlike, self.length_gap_s) <= (other.unlike, other.length_gap_s + SAME_LENGTH_S)


class Match(NamedTuple, Generic[Item]):
    items: list[Item]
    is_tied: bool  # one of them fits something outside just as well


def matches(items: Sequence[Item], misfit: Callable[[Item, Item], Misfit | None]) -> list[Match[Item]]:
    """In the items' order. `misfit` gives None for two that must stay apart."""
    fits: list[dict[int, Misfit]] = [{} for _item in items]
    pairs = []
    for one, other in combinations(range(len(items)), 2):
        if found := misfit(items[one], items[other]):
            fits[one][other] = fits[other][one] = found
            pairs.append((found, one, other))
    together = [frozenset([index]) for index in range(len(items))]
    for _found, one, other in sorted(pairs):
        if all(second in fits[first] for first in together[one] for second in together[other]):
            both = together[one] | together[other]
            for index in both:
                together[index] = both
    return [
        Match([items[index] for index in sorted(own)], any(_is_tied(fits[index], own) for index in own))
        for own in dict.fromkeys(together)
    ]


def _is_tied(fits: dict[int, Misfit], own: frozenset[int]) -> bool:
    best = min((fit for index, fit in fits.items() if index in own), default=None)
    return best is not None and any(fit.rivals(best) for index, fit in fits.items() if index not in own)
