"""One forecast for many flights, which every program, restriction and demand chart reads."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from flights.forecast.index import FlightIndex, each_once
from flights.forecast.passages import (
    ALL_LEVELS,
    Levels,
    Passage,
    Stretches,
    in_band,
    stretches_within,
)
from flights.forecast.paths import Paths
from flights.forecast.profiles import Profiles, has_profile
from flights.geo.areas import Region
from flights.reference import Reference, kept_with_reference
from flights.routes.grammar import named_after
from flights.state import Flight


@kept_with_reference
def artcc_region(reference: Reference, artcc: str) -> Region | None:
    area = reference.boundary(artcc)
    return None if area is None else Region(area)


class Forecast(FlightIndex[Flight]):
    """Paths are laid once, and a flight's profile only if it meets what is asked about.

    It holds until a flight moves or its estimates change. A flight must have an ETA to be timed.
    """

    def __init__(
        self,
        flights: Iterable[Flight],
        reference: Reference,
        set_aside: Callable[[Flight, Exception], None] | None = None,
    ) -> None:
        super().__init__(flights, reference, set_aside)
        self._figures: dict[int, Any] = {}
        self._stretches: dict[Region, Stretches] = {}

    def is_timed(self, flight: Flight) -> bool:
        return flight.flight_uid in self._rows

    def near_fix(self, fix: str) -> list[Flight]:
        """Those whose routes have it, or whose first or last fix or procedure is named after it."""
        return each_once([*self.naming([fix]), *self._by_end_fix.get(fix, ())])

    def passages(
        self, region: Region, levels: Levels = ALL_LEVELS, among: Container[int] | None = None
    ) -> list[Passage]:
        """Each stay in the region, a flight's in order. `among` has the uids that are wanted."""
        if region not in self._stretches:
            self._stretches[region] = stretches_within(self._paths, region)
        stretches, flights = self._stretches[region], self._paths.flights
        if among is not None:
            wanted = [flights[row].flight_uid in among for row in stretches.flight.tolist()]
            stretches = Stretches(*(column[np.array(wanted, bool)] for column in stretches))
        if not stretches.flight.size:
            return []
        rows, flight = np.unique(stretches.flight, return_inverse=True)
        profiles, stretches = self._profiles(rows.tolist()), stretches._replace(flight=flight)
        if levels != ALL_LEVELS:
            stretches = in_band(stretches, profiles, levels)
        entries = profiles.shares(stretches.flight, stretches.from_nm).tolist()
        exits = profiles.shares(stretches.flight, stretches.to_nm).tolist()
        flown = [flights[row] for row in rows[stretches.flight].tolist()]
        return list(map(Passage, flown, entries, exits))

    def shares_to_fix(self, flights: Iterable[Flight], fix: str) -> dict[int, float]:
        """By `flight_uid`, for those that have it ahead: the share of their time before it."""
        rows = (self._rows[flight.flight_uid] for flight in flights if self.is_timed(flight))
        ahead = {row: nm for row in rows if (nm := self._paths.nm_to(row, fix)) is not None}
        if not ahead:
            return {}
        profiles = self._profiles(list(ahead))
        shares = profiles.shares(np.arange(len(ahead)), np.array(list(ahead.values()))).tolist()
        uids = (self._paths.flights[row].flight_uid for row in ahead)
        return dict(zip(uids, shares, strict=True))

    def _profiles(self, rows: Sequence[int]) -> Profiles:
        flights = [self._paths.flights[row] for row in rows]
        return Profiles(flights, self._paths.length_nm[rows], self.reference, self._figures)

    @cached_property
    def _paths(self) -> Paths:
        timed = (flight for flight, _ in self._routed if has_profile(flight))
        return Paths(timed, self.reference, whole=True)

    @cached_property
    def _rows(self) -> dict[int, int]:
        return {flight.flight_uid: row for row, flight in enumerate(self._paths.flights)}

    @cached_property
    def _by_end_fix(self) -> dict[str, list[Flight]]:
        found = defaultdict(list)
        for flight, _ in self._routed:
            for fix in filter(None, (flight.dfix, flight.afix)):
                found[fix].append(flight)
            for procedure in filter(None, (flight.dp_name, flight.star_name)):
                found[named_after(procedure) or ""].append(flight)
        return found
