"""How high each of many flights will be along its path, and when it will be there."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from flights.forecast.paths import is_flying_at_a_known_place
from flights.geo.vectors import TINY, Floats, Indexes
from flights.reference import Reference
from flights.state import Flight, Phase
from flights.tracking.estimates import position_time
from flights.tracking.plan import destination_of, origin_of
from flights.tracking.profile import (
    ACCELERATED,
    FINAL_NM,
    GLIDE_FT_PER_NM,
    performance,
    planned_kts,
)

CLIMB_SHARES = (0, 0.1, 0.3, 0.6, 1)
CRUISE_MARKS_NM = (75, 150, 300)
SPEED_GAIN_PER_FT = 0.015 / 1000  # At a steady indicated speed, up to where Mach takes over.
MACH_FROM_FT = 30_000
# For this long, its present speed says more than the ETA does. It has no say after twice that.
SPEED_HOLDS_S = 1500
LEAST_GIVE = 0.02
FITTING_ROUNDS = 6

Number = TypeVar("Number", float, Floats)


class _Figures(NamedTuple, Generic[Number]):
    """Of one flight, or as arrays, of many."""

    duration_s: Number
    is_seen: Number
    start_ft: Number
    cruise_ft: Number
    end_ft: Number
    climb_fpm: Number
    start_kts: Number
    cruise_kts: Number
    terminal_kts: Number
    final_kts: Number
    terminal_nm: Number
    pattern_nm: Number
    pace: Number


def has_profile(flight: Flight) -> bool:
    start, end = _start(flight), flight.eta_runway_utc
    return start is not None and end is not None and start <= end


def time_at(flight: Flight, share: float) -> datetime:
    """So far from its start to its landing, which are the flight's own estimates."""
    start, end = _start(flight), flight.eta_runway_utc
    assert start is not None
    assert end is not None
    return start + timedelta(seconds=round((end - start).total_seconds() * share))


def _start(flight: Flight) -> datetime | None:
    return position_time(flight) if is_flying_at_a_known_place(flight) else flight.etd_runway_utc


class Profiles:
    """One climb, cruise and descent for each flight, fitted to end at its landing ETA.

    Each must pass `has_profile`. Its speed changes only at `marks_nm`, which has a column for it.
    """

    def __init__(
        self,
        flights: Sequence[Flight],
        length_nm: Floats,
        reference: Reference,
        known: dict[int, Any] | None = None,
    ) -> None:
        """`known` keeps each flight's own figures, for as long as no flight changes."""
        known = {} if known is None else known
        for flight in flights:
            if flight.flight_uid not in known:
                known[flight.flight_uid] = _figures(flight, reference)
        rows = np.array([known[flight.flight_uid] for flight in flights], float)
        given = _Figures(*rows.reshape(-1, len(_Figures._fields)).T)
        self.start_ft, self.end_ft, self.length_nm = given.start_ft, given.end_ft, length_nm
        # A short flight starts down before it reaches its level. One that is high descends steeply.
        up = given.climb_fpm * 60 / ((given.start_kts + 2 * given.cruise_kts) / 3)
        room_ft = self.end_ft - self.start_ft + GLIDE_FT_PER_NM * length_nm
        climb_nm = np.minimum(
            (given.cruise_ft - self.start_ft) / up, room_ft / (up + GLIDE_FT_PER_NM)
        )
        self.climb_nm = np.clip(climb_nm, 0, length_nm)
        self.top_ft = self.start_ft + up * self.climb_nm
        descent_nm = abs(self.top_ft - self.end_ft) / GLIDE_FT_PER_NM
        self.descent_from_nm = np.maximum(length_nm - descent_nm, self.climb_nm)

        self.marks_nm, kts = map(np.array, zip(*self._speeds(given), strict=True))
        spans_nm = np.diff(self.marks_nm, axis=0) + TINY
        spans_nm[-2] += np.minimum(given.pattern_nm, spans_nm[-2])  # Vectors to the runway.
        spans_s = 3600 * spans_nm / ((kts[1:] + kts[:-1]) / 2)
        spans_s[:-4] /= given.pace
        self._shares = _fitted(spans_s, given)

    def _speeds(self, given: "_Figures[Floats]") -> list[tuple[Floats, Floats]]:
        """Distances along the path, and the ground speed at each."""
        gate_nm = self.length_nm - (given.terminal_nm - given.pattern_nm)
        slowing_nm = np.maximum(np.minimum(self.descent_from_nm, gate_nm), self.climb_nm)
        gate_nm = np.maximum(gate_nm, slowing_nm)
        reached = _share(self.top_ft - self.start_ft, given.cruise_ft - self.start_ft)
        gain_kts = (given.cruise_kts - given.start_kts) * np.sqrt(reached)
        top_kts = given.start_kts + gain_kts
        gate_kts, final_kts = np.minimum(top_kts, [given.terminal_kts, given.final_kts])
        return [
            *(
                (self.climb_nm * part, given.start_kts + gain_kts * part**0.5)
                for part in CLIMB_SHARES
            ),
            *((np.minimum(self.climb_nm + nm, slowing_nm), top_kts) for nm in CRUISE_MARKS_NM),
            (slowing_nm, top_kts),
            ((slowing_nm + gate_nm) / 2, (3 * top_kts + gate_kts) / 4),
            (gate_nm, gate_kts),
            (np.maximum(self.length_nm - FINAL_NM, gate_nm), final_kts),
            (self.length_nm, final_kts),
        ]

    def shares(self, flight: Indexes, nm: Floats) -> Floats:
        """How much of its time each has flown when it is so far along. See `time_at`."""
        mark = (self.marks_nm[1:-1, flight] < nm).sum(axis=0)
        near_nm, far_nm = self.marks_nm[mark, flight], self.marks_nm[mark + 1, flight]
        early, late = self._shares[mark, flight], self._shares[mark + 1, flight]
        return np.where(nm > 0, early + (late - early) * _share(nm - near_nm, far_nm - near_nm), 0)

    def altitudes_ft(self, flight: Indexes, nm: Floats) -> Floats:
        top_ft, from_nm = self.top_ft[flight], self.descent_from_nm[flight]
        to_climb = 1 - _share(nm, self.climb_nm[flight])
        descended = _share(nm - from_nm, self.length_nm[flight] - from_nm)
        below_ft = (top_ft - self.start_ft[flight]) * to_climb
        return np.asarray(top_ft - below_ft - (top_ft - self.end_ft[flight]) * descended)

    def above(self, altitude_ft: float) -> tuple[Floats, Floats]:
        """From how far along to how far each is at or above this. Both are 0 if it never is."""
        climbed = _share(altitude_ft - self.start_ft, self.top_ft - self.start_ft)
        low = _share(altitude_ft - self.end_ft, self.top_ft - self.end_ft)
        until_nm = self.length_nm - low * (self.length_nm - self.descent_from_nm)
        reaches = self.top_ft >= altitude_ft
        return climbed * self.climb_nm * reaches, until_nm * reaches


def _share(part: Floats, whole: Floats) -> Floats:
    return np.clip(part / np.maximum(whole, TINY), 0, 1)


def _fitted(spans_s: Floats, given: "_Figures[Floats]") -> Floats:
    """The share of the time at each mark, once the spans are stretched to end at the ETA."""
    middles_s = spans_s.cumsum(axis=0) - spans_s / 2
    give = np.where(given.is_seen, np.clip(middles_s / SPEED_HOLDS_S - 1, LEAST_GIVE, 1), 1)
    give[-3:] = 1  # The arrival is the least sure, however near it is.
    for _ in range(FITTING_ROUNDS):
        total_s = spans_s.sum(axis=0)
        lacking = np.log(np.maximum(given.duration_s, 1) / total_s)
        step = lacking * total_s / (spans_s * give).sum(axis=0)
        spans_s = spans_s * np.exp(give * np.clip(step, -0.2, 0.4))
    elapsed_s = np.vstack([0 * given.duration_s, spans_s.cumsum(axis=0)])
    return np.asarray(elapsed_s / elapsed_s[-1])


def _figures(flight: Flight, reference: Reference) -> "_Figures[float]":
    kind, is_seen = performance(flight), is_flying_at_a_known_place(flight)
    cruise_ft, cruise_kts = flight.fp_altitude_ft or kind.cruise_ft, planned_kts(flight, kind)
    start_kts: float = kind.final_kts
    if is_seen:
        start_ft = cruise_ft if flight.altitude_ft is None else flight.altitude_ft
        start_kts = flight.groundspeed_kts or 0
        if start_kts < kind.final_kts / 2:  # Paused, hovering, or not reported.
            start_kts = cruise_kts
        if flight.phase != Phase.CLIMBING:
            cruise_ft, cruise_kts = start_ft, start_kts
        elif start_kts > kind.terminal_kts:
            # Its present speed knows the wind, which the filed one does not.
            gain = SPEED_GAIN_PER_FT * max(min(cruise_ft, MACH_FROM_FT) - start_ft, 0)
            cruise_kts = (cruise_kts + 2 * start_kts * (1 + gain)) / 3
    else:
        origin = origin_of(flight, reference)
        start_ft = (origin.elevation_ft if origin else None) or 0
    destination = destination_of(flight, reference)
    end_ft = (destination.elevation_ft if destination else None) or 0
    return _Figures(
        (time_at(flight, 1) - time_at(flight, 0)).total_seconds(), is_seen,
        start_ft, cruise_ft, end_ft, kind.climb_fpm,
        start_kts, max(cruise_kts, start_kts), kind.terminal_kts, kind.final_kts,
        kind.terminal_nm, kind.pattern_nm,
        flight.memory.pace if flight.memory.pace >= ACCELERATED else 1,
    )  # fmt: skip
