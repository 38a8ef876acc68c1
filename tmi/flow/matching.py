"""Which flights a measure's filters name. No Django here."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

from flights.reference import Reference
from flights.routes.filed import expander
from flights.routes.grammar import has_stretch, route_points
from flights.routes.matching import Itinerary
from flights.state import Flight
from tmi.flow.measures import Filter, Measure, MeasureType, Test
from tmi.scope.airports import is_among

KEPT_PAIRS = KEPT_PASSAGES = 10_000
ANYWHERE = "****"

Participants = Mapping[str, Collection[int]]  # By event.


def filters_of(measure: Measure) -> Sequence[Filter]:
    """One that has none concerns the flights of its element, and never the whole network."""
    if measure.filters:
        return measure.filters
    is_interval = measure.type in (MeasureType.MDI, MeasureType.ADI)
    return [Filter(Test.ADEP if is_interval else Test.ADES, tuple(filter(None, [measure.element])))]


def named_airports(measure: Measure) -> list[str]:
    """The codes and patterns at either end. An end that is open names none."""
    ends = (each for each in filters_of(measure) if each.test in (Test.ADEP, Test.ADES))
    return [code for each in ends for code in each.codes if code != ANYWHERE]


class Matcher:
    """It sifts by city pair first, and remembers each, so most flights cost one look-up."""

    def __init__(self, measures: Sequence[Measure], reference: Reference) -> None:
        self._filters = [filters_of(measure) for measure in measures]
        self._reference = reference
        self._on_pair = lru_cache(maxsize=KEPT_PAIRS)(self._sift)

    def matching(self, flight: Flight, participants: Participants) -> list[int]:
        """The indexes of the measures whose every filter it passes, whatever their period."""
        return [
            index
            for index, others in self._on_pair(flight.fp_dept_icao, flight.fp_dest_icao)
            if all(self._passes(flight, each, participants) for each in others)
        ]

    def _sift(self, origin: str | None, destination: str | None) -> list[tuple[int, list[Filter]]]:
        ends: dict[str, str | None] = {Test.ADEP: origin, Test.ADES: destination}
        return [
            (index, [each for each in filters if each.test not in ends])
            for index, filters in enumerate(self._filters)
            if all(self._names(each, ends[each.test]) for each in filters if each.test in ends)
        ]

    def _names(self, airports: Filter, icao: str | None) -> bool:
        codes = self._reference.airport_codes(icao) if icao else ()
        return any(ANYWHERE in airports.codes or is_among(code, airports.codes) for code in codes)

    def _passes(self, flight: Flight, condition: Filter, participants: Participants) -> bool:
        """What we cannot tell does not pass."""
        numbers, filed_ft = condition.numbers, flight.fp_altitude_ft
        match condition.test:
            case Test.WAYPOINT:
                plan = flight.fp_route, flight.fp_dept_icao, flight.fp_dest_icao
                return any(_flies(self._reference, *plan, each) for each in condition.codes)
            case Test.LEVEL_ABOVE if filed_ft:
                return filed_ft >= 100 * min(numbers)
            case Test.LEVEL_BELOW if filed_ft:
                return filed_ft <= 100 * max(numbers)
            case Test.LEVEL if filed_ft:
                return round(filed_ft / 100) in numbers
            case Test.IN_EVENT:
                return any(flight.cid in participants.get(str(event), ()) for event in numbers)
            case Test.NOT_IN_EVENT:
                lists = (participants.get(str(event)) for event in numbers)
                return any(cids is not None and flight.cid not in cids for cids in lists)
            case Test.RANGE if flight.dist_to_dest_nm is not None:
                return flight.dist_to_dest_nm <= max(numbers)
        return False


@lru_cache(maxsize=KEPT_PASSAGES)
def _flies(
    reference: Reference, route: str | None, origin: str | None, destination: str | None, part: str
) -> bool:
    """`part` is a fix, or a stretch such as DVR UL9 KONAN."""
    words = route_points(part)
    if not words or has_stretch(route_points(route or "", origin, destination), words):
        return bool(words)
    route_of = expander(reference)
    itinerary = Itinerary(route_of(route, origin, destination), reference)
    if len(words) == 1:
        return bool(itinerary.passes(words))
    stretch = Itinerary(route_of(part, None, None), reference).links
    return len(stretch) > 1 and bool(itinerary.flies(stretch))
