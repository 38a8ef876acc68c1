"""What recent traffic shows of each airport: how long taxis take, and the runways in use.

Nothing is kept for an airport. Each cycle derives this from the active flights, and notes the
result on the flights that it concerns, so a push that loads one flight estimates alike.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from statistics import median
from typing import NamedTuple

from msgspec.structs import replace

from flights.geo.circles import turn_deg
from flights.reference import Reference, Runway
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight, Phase
from flights.tracking import timetable
from flights.tracking.airfield import CENTRELINE_NM, runway_in_line
from flights.tracking.motion import position_of
from flights.tracking.takeoff import USUAL_TAXI
from flights.tracking.timetable import MINUTE

RECENT = MINUTE * 60
LONGEST_TAXI = MINUTE * 45
FEWEST_TAXIS = 3  # The usual taxi counts as this many, so that one slow pilot changes nothing.
LAST_MOVEMENTS = 5
SAME_FLOW_DEG = 45
TAKEOFF_WEIGHT = 0.4  # Many airports take off on one runway and land on another.


class Movement(NamedTuple):
    time: datetime
    runway: str
    is_landing: bool


class Conditions:
    def __init__(
        self,
        active: Iterable[Flight],
        reference: Reference,
        atis_runways: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        """The landing runways that an airport's ATIS names come ahead of its traffic's."""
        self._reference = reference
        taxis: defaultdict[str, list[float]] = defaultdict(list)
        movements: defaultdict[str, list[Movement]] = defaultdict(list)
        for flight in active:
            if flight.phase in BEFORE_TAKEOFF:
                continue
            if share := _taxi_share(flight):
                taxis[self._key(flight.fp_dept_icao)].append(share)
            for icao, movement in _movements(flight, reference):
                movements[self._key(icao)].append(movement)
        self._taxi_shares = {
            icao: round(median(shares + [USUAL_TAXI] * (FEWEST_TAXIS - 1)), 1)
            for icao, shares in taxis.items()
            if len(shares) >= FEWEST_TAXIS
        }
        self._runways = {icao: self._in_use(icao, seen) for icao, seen in movements.items()}
        self.movements = dict(movements)
        for icao, idents in (atis_runways or {}).items():
            ends = {runway.ident: runway for runway in reference.runways(icao)}
            if named := [ends[ident] for ident in idents if ident in ends]:
                used = [runway for runway in self.runways_in_use(icao) if runway in named]
                self._runways[icao] = list(dict.fromkeys(used + named))

    def runways_in_use(self, icao: str) -> Sequence[Runway]:
        """The runways of the present flow, the likeliest for a landing first."""
        return self._runways.get(self._key(icao), ())

    def inform(self, flights: Iterable[Flight]) -> Iterator[Flight]:
        """Note on each flight what concerns it. Yield those for which that is news."""
        for flight in flights:
            share = course = None
            if flight.phase in BEFORE_TAKEOFF:
                share = self._taxi_shares.get(self._key(flight.fp_dept_icao))
            elif flight.phase in AIRBORNE:
                course = self._landing_deg(flight)
            if (share, course) != (flight.memory.taxi_share, flight.memory.landing_deg):
                flight.memory = replace(flight.memory, taxi_share=share, landing_deg=course)
                yield flight

    def _key(self, icao: str | None) -> str:
        return self._reference.present_code(icao) or ""

    def _landing_deg(self, flight: Flight) -> int | None:
        """A runway that a source has given it comes first, and the one that it filed last."""
        icao = flight.fp_dest_icao or ""
        runways = self.runways_in_use(icao)
        if flight.arr_runway and (not runways or "arr_runway" in flight.provenance):
            own = [end for end in self._reference.runways(icao) if end.ident == flight.arr_runway]
            runways = own or runways
        return round(runways[0].heading_deg) if runways else None

    def _in_use(self, icao: str, movements: list[Movement]) -> list[Runway]:
        """The last few movements vote, so one pilot against the flow does not turn it."""
        ends = {runway.ident: runway for runway in self._reference.runways(icao, closed=True)}
        known = sorted(movement for movement in movements if movement.runway in ends)
        votes: defaultdict[Runway, float] = defaultdict(float)
        for recency, movement in enumerate(known[-LAST_MOVEMENTS:], LAST_MOVEMENTS):
            votes[ends[movement.runway]] += recency * (1 if movement.is_landing else TAKEOFF_WEIGHT)

        def flow(lead: Runway) -> list[Runway]:
            along = (
                end for end in votes if turn_deg(end.heading_deg, lead.heading_deg) <= SAME_FLOW_DEG
            )
            return sorted(along, key=lambda end: -votes[end])

        return max(map(flow, votes), key=lambda ends: sum(votes[end] for end in ends), default=[])


def _taxi_share(flight: Flight) -> float | None:
    out, off = flight.out_utc, flight.off_utc
    if out and off and flight.as_of_utc - off <= RECENT and MINUTE <= off - out <= LONGEST_TAXI:
        return (off - out) / timetable.taxi_out(flight) if flight.fp_dept_icao else None
    return None


def _movements(flight: Flight, reference: Reference) -> Iterator[tuple[str | None, Movement]]:
    """The runways that it has lately used, or is lined up with now."""
    now, off, on, origin = flight.as_of_utc, flight.off_utc, flight.on_utc, flight.fp_dept_icao
    if off and flight.dep_runway and now - off <= RECENT:
        yield origin, Movement(off, flight.dep_runway, False)
    elif flight.phase == Phase.CLIMBING and (flight.dist_flown_nm or 0) <= CENTRELINE_NM:
        fix = position_of(flight)
        if origin and fix and (runway := runway_in_line(origin, fix, reference, landing=False)):
            yield origin, Movement(now, runway, False)
    if on and flight.arr_runway and now - on <= RECENT:
        yield flight.diverted_icao or flight.fp_dest_icao, Movement(on, flight.arr_runway, True)
    elif flight.phase == Phase.APPROACH and flight.memory.runway:
        yield flight.fp_dest_icao, Movement(now, flight.memory.runway, True)
