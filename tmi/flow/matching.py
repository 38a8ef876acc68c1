"""Which flights a measure's filters name. No Django here."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial

from flights.reference import Reference
from flights.state import Flight
from tmi.flow.measures import Filter, Measure, MeasureType, Test
from tmi.scope.airports import ANYWHERE, Airports
from tmi.scope.matching import Scope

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


def scope_of(measure: Measure, participants: Participants, reference: Reference) -> Scope[Flight]:
    """The flights that pass its every filter, whatever its period."""
    filters = filters_of(measure)

    def codes(test: Test) -> list[tuple[str, ...]]:
        return [each.codes for each in filters if each.test == test and each.codes]

    return Scope(
        origins=[Airports(reference, each) for each in codes(Test.ADEP)],
        destinations=[Airports(reference, each) for each in codes(Test.ADES)],
        via=codes(Test.WAYPOINT),
        conditions=[partial(_passes, each, participants) for each in filters if not each.codes],
    )


def _passes(condition: Filter, participants: Participants, flight: Flight) -> bool:
    """What we cannot tell does not pass."""
    numbers, filed_ft = condition.numbers, flight.fp_altitude_ft
    match condition.test:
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
