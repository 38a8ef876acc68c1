"""Which airport a report means, where a code has two airports or an airport has two codes."""

from collections.abc import Sequence
from itertools import product
from math import inf

from msgspec.structs import replace

from flights.geo.circles import distance_nm
from flights.reference import AircraftType, Airport, Reference
from flights.reports import Fix, Kind, Report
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
    start, end, leg = _choose(pairs, report, siblings, reference)
    spare = min(_meanings(alternate, reference), key=lambda airport: _length((end, airport)))
    written = origin, destination, alternate
    kept = (leg.fp_dept_icao, leg.fp_dest_icao, None) if leg else written
    codes = {
        field: airport.as_written(*spellings)
        for field, airport, *spellings in zip(
            AIRPORT_FIELDS, (start, end, spare), kept, written, strict=True
        )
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
) -> tuple[Airport | None, Airport | None, Flight | None]:
    """The two airports, and any leg that already has them.

    `pairs` start with the IATA codes' airports, which airliners mean unless they cannot.
    """
    if fix := report.fix:
        pairs = [pair for pair in pairs if _stands_at(fix, pair[0])] or pairs
        pairs = [pair for pair in pairs if _stands_at(fix, pair[1])] or pairs
    # What was settled on the ground holds for the whole flight, and for messages that come late.
    legs = [leg for leg in reversed(siblings) if leg.is_active or report.kind is Kind.MESSAGE]
    for leg in sorted(legs, key=lambda leg: not leg.is_active):
        origin, destination = origin_of(leg, reference), destination_of(leg, reference)
        for start, end in pairs:
            if start in (None, origin) and end in (None, destination):
                return start, end, leg
    kind = reference.aircraft(report.values.get("aircraft_type"))
    usual, shortest = pairs[0], min(pairs, key=_length)
    return *(shortest if _prefers(kind, _length(shortest), _length(usual)) else usual), None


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
