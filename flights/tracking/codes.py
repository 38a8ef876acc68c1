"""Which airport a report means, where a code has two airports or an airport has two codes."""

from collections.abc import Sequence
from itertools import product
from math import inf

from msgspec.structs import replace

from flights.geo.circles import distance_nm
from flights.reference import AircraftType, Airport, Reference
from flights.reports import Fix, Report
from flights.state import Flight
from flights.tracking.airfield import FIELD_RADIUS_NM, distance_to
from flights.tracking.plan import destination_of, origin_of

AIRPORT_FIELDS = ("fp_dept_icao", "fp_dest_icao", "fp_alt_icao")
NEARBY_NM = 100
MEDIUM_RANGE_NM = 4000

Pair = tuple[Airport | None, Airport | None]


def settle(report: Report, siblings: Sequence[Flight], reference: Reference) -> Report:
    """The report, with each airport under the ICAO code that its flight has or should have."""
    values, shared, renamed = report.values, reference.shared_codes, reference.renamed_codes
    origin = report.departure or values.get("fp_dept_icao")
    destination = report.destination or values.get("fp_dest_icao")
    alternate = values.get("fp_alt_icao")
    is_shared = origin in shared or destination in shared or alternate in shared
    if not (is_shared or origin in renamed or destination in renamed):
        return report
    pairs: list[Pair] = list(
        product(_meanings(origin, reference), _meanings(destination, reference))
    )
    start, end = _choose(pairs, report, siblings, reference)
    spare = min(_meanings(alternate, reference), key=lambda airport: _length((end, airport)))
    codes = {
        field: airport.icao
        for field, airport in zip(AIRPORT_FIELDS, (start, end, spare), strict=True)
        if airport
    }
    return replace(
        report,
        values={**values, **{field: code for field, code in codes.items() if values.get(field)}},
        departure=report.departure and codes.get("fp_dept_icao", report.departure),
        destination=report.destination and codes.get("fp_dest_icao", report.destination),
    )


def _meanings(code: str | None, reference: Reference) -> Sequence[Airport | None]:
    return reference.shared_codes.get(code or "") or [reference.airport(code)]


def _choose(
    pairs: list[Pair], report: Report, siblings: Sequence[Flight], reference: Reference
) -> Pair:
    """`pairs` start with the IATA codes' airports, which airliners mean unless they cannot."""
    if fix := report.fix:
        pairs = [pair for pair in pairs if _stands_at(fix, pair[0])] or pairs
        pairs = [pair for pair in pairs if _stands_at(fix, pair[1])] or pairs
    for leg in reversed(siblings):  # What was settled on the ground holds for the whole flight.
        origin, destination = origin_of(leg, reference), destination_of(leg, reference)
        for start, end in pairs if leg.is_active else ():
            if _is_same(start, origin, reference) and _is_same(end, destination, reference):
                return start and origin, end and destination
    kind = reference.aircraft(report.values.get("aircraft_type"))
    usual, shortest = pairs[0], min(pairs, key=_length)
    return shortest if _prefers(kind, _length(shortest), _length(usual)) else usual


def _is_same(named: Airport | None, flown: Airport | None, reference: Reference) -> bool:
    """An end that the report leaves out matches."""
    return named is None or (
        flown is not None and flown.icao in reference.airport_codes(named.icao)
    )


def _prefers(kind: AircraftType | None, short_nm: float, usual_nm: float) -> bool:
    if kind is None or kind.wake in ("H", "J"):
        return short_nm <= NEARBY_NM
    if kind.engine == "JET" and kind.wake == "M":
        return short_nm <= NEARBY_NM or short_nm <= MEDIUM_RANGE_NM < usual_nm
    return True


def _stands_at(fix: Fix, airport: Airport | None) -> bool:
    return airport is not None and distance_to(airport, fix) <= FIELD_RADIUS_NM


def _length(pair: Pair) -> float:
    start, end = pair
    return distance_nm(start.lat, start.lon, end.lat, end.lon) if start and end else inf
