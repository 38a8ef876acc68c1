"""Note on each flight the measures that apply, and on each adopted program its flights."""

from collections import defaultdict
from collections.abc import Mapping

from flights.adl import Adl
from flights.forecast.index import FlightIndex
from flights.state import AFTER_LANDING, Flight
from tmi.flow.matching import scope_of
from tmi.flow.measures import Measure, Test
from tmi.flow.models import EcfmpState
from tmi.models import Program

Measures = Mapping[int, Measure]  # By their rows.


def flights_by_measure(
    adl: Adl, measures: Measures, index: FlightIndex[Flight]
) -> dict[int, list[Flight]]:
    """Those that pass its filters, whatever its period. A measure that fails is left out."""
    participants, named = {}, {}
    if any(each.numbers(Test.IN_EVENT, Test.NOT_IN_EVENT) for each in measures.values()):
        participants = {event: set(cids) for event, cids in EcfmpState.read().participants.items()}
    for pk, measure in measures.items():
        with adl.attempting("flow measure", measure.ident, "matched"):
            named[pk] = scope_of(measure, participants, adl.reference).flights(index)
    return named


def mark_measures(adl: Adl, in_play: Measures, index: FlightIndex[Flight]) -> None:
    idents: defaultdict[int, dict[str, None]] = defaultdict(dict)
    named = flights_by_measure(adl, in_play, index)
    for pk, measure in in_play.items():
        if pk not in named:  # It failed, so it stays on the flights that have it.
            named[pk] = [f for f in index.flights.values() if measure.ident in f.flow_measures]
        for flight in named[pk]:
            takeoff = flight.off_utc or flight.etd_runway_utc
            if takeoff and measure.start <= takeoff < measure.end:
                idents[flight.flight_uid][measure.ident] = None
    for uid, flight in index.flights.items():
        # One that has landed keeps those that it flew under.
        if (flight.flow_measures or uid in idents) and flight.phase not in AFTER_LANDING:
            flight.flow_measures = tuple(idents[uid])


def limit_adopted(adl: Adl, measures: Measures, index: FlightIndex[Flight]) -> None:
    """Flights outside the index stay listed, so a pilot whom the feed has lost keeps a slot."""
    adopted = Program.objects.live().filter(measures__in=list(measures))
    rows = list(adopted.values_list("pk", "measures", "only_flights"))
    named = flights_by_measure(adl, {pk: measures[pk] for _, pk, _ in rows}, index)
    for program, pk, listed in rows:
        if pk in named:
            before = set(listed or ())
            after = (before - index.flights.keys()) | {flight.flight_uid for flight in named[pk]}
            if after != before:
                Program.objects.filter(pk=program).update(only_flights=sorted(after))
                adl.concerned |= after ^ before
