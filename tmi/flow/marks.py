"""Note on each flight the measures that apply, and on each adopted program its flights."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from flights.adl import Adl
from flights.reference import Reference
from flights.state import AFTER_LANDING, Flight
from tmi.flow.matching import Matcher
from tmi.flow.measures import Measure, Test
from tmi.flow.models import EcfmpState
from tmi.models import Program


def flights_named(adl: Adl, measures: Sequence[Measure]) -> list[list[Flight]]:
    """For each measure, the active flights that pass its filters."""
    named: list[list[Flight]] = [[] for _ in measures]
    if not measures:
        return named
    matcher, participants = _matcher(tuple(measures), adl.reference), {}
    if any(measure.numbers(Test.IN_EVENT, Test.NOT_IN_EVENT) for measure in measures):
        participants = {event: set(cids) for event, cids in EcfmpState.read().participants.items()}

    def sort(flight: Flight) -> None:
        for index in matcher.matching(flight, participants):
            named[index].append(flight)

    adl.for_each(adl.active(), sort, "matched with flow measures")
    return named


def apply_measures(adl: Adl, in_play: dict[int, Measure]) -> None:
    """`in_play` is by the measures' rows."""
    named = dict(zip(in_play, flights_named(adl, list(in_play.values())), strict=True))
    idents: defaultdict[int, dict[str, None]] = defaultdict(dict)
    for pk, measure in in_play.items():
        for flight in named[pk]:
            takeoff = flight.off_utc or flight.etd_runway_utc
            if takeoff and measure.start <= takeoff < measure.end:
                idents[flight.flight_uid][measure.ident] = None
    for flight in adl.active():
        # One that has landed keeps those that it flew under.
        is_news = flight.flow_measures or flight.flight_uid in idents
        if is_news and flight.phase not in AFTER_LANDING:
            flight.flow_measures = tuple(idents[flight.flight_uid])
    if in_play:
        adopted = Program.objects.live().filter(measures__isnull=False)
        for program, pk in adopted.values_list("pk", "measures"):
            _limit(adl, program, named.get(pk, ()))


def _limit(adl: Adl, pk: int, flights: Sequence[Flight]) -> None:
    """A pilot whom the feed has lost stays named, and so keeps a slot to come back to."""
    program = Program.objects.filter(pk=pk)
    before = program.values_list("only_flights", flat=True).get() or []
    lost = (uid for uid in before if uid not in adl.flights or not adl.flights[uid].is_active)
    after = sorted({*lost, *(flight.flight_uid for flight in flights)})
    if after != before:
        program.update(only_flights=after)


@lru_cache(maxsize=2)
def _matcher(measures: tuple[Measure, ...], reference: Reference) -> Matcher:
    return Matcher(measures, reference)
