"""What recent traffic shows of each airport: how long taxis take, and the runways in use.

Nothing is kept for an airport. Each cycle derives this from the active flights, and notes the
result on the flights that it concerns, so a push that loads one flight estimates alike.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from statistics import median
from typing import NamedTuple

from msgspec.structs import replace

from flights.reference import Reference, Runway
from flights.state import AIRBORNE, BEFORE_TAKEOFF, Flight
from flights.tracking import timetable
from flights.tracking.geo import turn_deg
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
    def __init__(self, active: Iterable[Flight], reference: Reference) -> None:
        self._reference = reference
        taxis: defaultdict[str, list[float]] = defaultdict(list)
        movements: defaultdict[str, list[Movement]] = defaultdict(list)
        for flight in active:
            off, on, origin = flight.off_utc, flight.on_utc, flight.fp_dept_icao
            if off and origin and flight.as_of_utc - off <= RECENT:
                if flight.out_utc and MINUTE <= off - flight.out_utc <= LONGEST_TAXI:
                    taxis[origin].append((off - flight.out_utc) / timetable.taxi_out(flight))
                if flight.dep_runway:
                    movements[origin].append(Movement(off, flight.dep_runway, False))
            if on and flight.arr_runway and flight.as_of_utc - on <= RECENT:
                airport = flight.diverted_icao or flight.fp_dest_icao or ""
                movements[airport].append(Movement(on, flight.arr_runway, True))
        self._taxi_shares = {
            icao: round(median(shares + [USUAL_TAXI] * (FEWEST_TAXIS - 1)), 1)
            for icao, shares in taxis.items()
            if len(shares) >= FEWEST_TAXIS
        }
        self._runways = {icao: self._in_use(icao, seen) for icao, seen in movements.items()}

    def runways_in_use(self, icao: str) -> Sequence[Runway]:
        """The runways of the present flow, the likeliest for a landing first."""
        return self._runways.get(icao, ())

    def inform(self, flights: Iterable[Flight]) -> Iterator[Flight]:
        """Note on each flight what concerns it. Yield those for which that is news."""
        for flight in flights:
            share = course = None
            if flight.phase in BEFORE_TAKEOFF:
                share = self._taxi_shares.get(flight.fp_dept_icao or "")
            elif flight.phase in AIRBORNE:
                runways = self.runways_in_use(flight.fp_dest_icao or "")
                course = round(runways[0].heading_deg) if runways else None
            if (share, course) != (flight.memory.taxi_share, flight.memory.landing_deg):
                flight.memory = replace(flight.memory, taxi_share=share, landing_deg=course)
                yield flight

    def _in_use(self, icao: str, movements: list[Movement]) -> list[Runway]:
        """The last few movements vote, so one pilot against the flow does not turn it."""
        ends = {runway.ident: runway for runway in self._reference.runways(icao)}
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
