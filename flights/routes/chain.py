"""Choose among the places of each name: the shortest whole chain, not the nearest at each step."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from flights.geo.circles import distance_nm
from flights.reference.navigation import Place

# A name that we know may be a newer point elsewhere, so one that adds more than this is left out.
DROP_NM = 150
# A flight that lands where it took off makes nothing but detours.
ROUND_TRIP_DROP_NM = 600
ROUND_TRIP_NM = 30
MOST_CHAINS = 12


class _Chain(NamedTuple):
    nm: float  # With the cost of what it left out.
    step: int
    place: Place | None
    before: "_Chain | None"

    def nm_to(self, place: Place | None) -> float:
        if place is None or self.place is None:
            return self.nm
        return self.nm + distance_nm(self.place.lat, self.place.lon, place.lat, place.lon)


def is_round_trip(start: Place | None, end: Place | None) -> bool:
    return bool(start and end and distance_nm(*start[:2], *end[:2]) < ROUND_TRIP_NM)


def choose_places(
    start: Place | None, options: Sequence[Sequence[Place]], end: Place | None
) -> list[Place | None]:
    """One of each name's places, or None where it has none or is better left out."""
    drop_nm = ROUND_TRIP_DROP_NM if is_round_trip(start, end) else DROP_NM
    known = [index for index, places in enumerate(options) if places]
    # With no airport to reach, the shortest chain would be the one that leaves its end out.
    kept = [*([] if start else known[:1]), *([] if end else known[-1:])]
    chains = [_Chain(0, -1, start, None)]
    for index in known:
        longer = [_extended(chains, index, place) for place in options[index]]
        if index not in kept:
            longer += [_Chain(chain.nm + drop_nm, *chain[1:]) for chain in chains]
        chains = _promising(longer, end)
    chosen: list[Place | None] = [None] * len(options)
    link = _extended(chains, -1, end).before
    while link and link.step >= 0:
        chosen[link.step], link = link.place, link.before
    return chosen


def _extended(chains: list[_Chain], index: int, place: Place | None) -> _Chain:
    shortest, best = inf, None
    for chain in chains:
        if (nm := chain.nm_to(place)) < shortest:
            shortest, best = nm, chain
    return _Chain(shortest, index, place, best)


def _promising(chains: list[_Chain], end: Place | None) -> list[_Chain]:
    """A chain is beaten for good by one that could fly to its last place and still be shorter."""
    best = min(chains, key=lambda chain: chain.nm)
    rivals = [chain for chain in chains if chain is best or chain.nm <= best.nm_to(chain.place)]
    if len(rivals) > MOST_CHAINS:
        rivals.sort(key=lambda chain: chain.nm_to(end))
    return rivals[:MOST_CHAINS]
