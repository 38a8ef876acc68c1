"""The points of a SID or STAR that a flight is sure to pass."""

from collections.abc import Sequence

from flights.geo.circles import distance_nm
from flights.reference import Airport, Reference
from flights.reference.navigation import Body, Place, Procedure
from flights.routes.grammar import procedure_parts

Points = tuple[str, ...]

NAMESAKE_NM = 150
CUT_LETTERS = 4  # DAYN2A is named after DAYNE.


def procedure_points(
    procedure: Procedure,
    airport: Airport | None,
    runway: str | None,
    joins_at: str | None,
    reference: Reference,
) -> Points | None:
    """Outward from the airport, as far as the route's own fix. None if it is another airport's."""
    bodies = [body for body in procedure.bodies if _runways(body, airport, reference)]
    if procedure.bodies and not bodies:
        return None
    for_runway = [body for body in bodies if runway in _runways(body, airport, reference)]
    inner = [body.points for body in for_runway or bodies] or [()]
    if joins_at is not None:
        whole = [(*body, *outer) for body in inner for outer in procedure.transitions]
        # Where a transition ends at the fix, that one is meant, though others pass it too.
        for ways in (inner, [way for way in whole if way[-1] == joins_at], whole):
            if joined := [way[: way.index(joins_at) + 1] for way in ways if joins_at in way]:
                return _shared(joined)
    return _shared(inner)


def namesake(
    word: str, airport: Airport | None, joins_at: str | None, reference: Reference
) -> tuple[str, Place] | None:
    """The fix that a procedure is named after, if the data has it between airport and route.

    A route that joins the procedure nearer to the airport than that fix never passes it.
    """
    parts, navigation = procedure_parts(word), reference.navigation
    if not parts or airport is None or (joins_at or "").startswith(parts[0]):
        return None

    def away_nm(place: Place) -> float:
        return distance_nm(airport.lat, airport.lon, place.lat, place.lon)

    stem, is_icao_style = parts
    names = navigation.names_from(stem) if len(stem) == CUT_LETTERS else [stem]
    near = [
        (name, place)
        for name in names
        for place in navigation.places(name)
        if name.isalpha() and away_nm(place) < NAMESAKE_NM
    ]
    if len(near) != 1:
        return None
    if joins_at is None or not joins_at.isalpha():
        return near[0]
    # Where we cannot tell, an FAA procedure has the fix on the part that all its flights share.
    unknown_nm = 0 if is_icao_style else NAMESAKE_NM
    joined_nm = min(map(away_nm, navigation.places(joins_at)), default=unknown_nm)
    return near[0] if away_nm(near[0][1]) < joined_nm else None


def end_fix(
    word: str,
    airport: Airport | None,
    filed: str | None,
    reference: Reference,
    *,
    is_departure: bool,
) -> str | None:
    """The procedure's own fix where the data confirms it, and else the one filed beside it."""
    if filed and word.startswith(filed):
        return filed
    procedure = reference.navigation.procedure(word, is_departure=is_departure)
    if points := procedure and procedure_points(procedure, airport, None, filed, reference):
        return word[:-1] if word[:-1] in points else filed or points[-1]
    # Outside the US a route files the fix at which it really joins, which need not be the namesake.
    is_open = filed is None or word[-1].isdigit()
    found = namesake(word, airport, filed, reference) if is_open else None
    return found[0] if found else filed


def _runways(body: Body, airport: Airport | None, reference: Reference) -> list[str]:
    """Those of this airport that it serves, with "" for all. Empty if it serves none."""
    served = (each.partition("/") for each in body.serves)
    return [
        runway
        for code, _, runway in served
        if airport is None
        or any(code in (icao, icao[1:]) for icao in airport.codes)
        or reference.airport_code(code, faa_first=True) == airport.icao
    ] or ([] if body.serves else [""])


def _shared(ways: Sequence[Points]) -> Points:
    first, *others = ways
    return tuple(point for point in dict.fromkeys(first) if all(point in way for way in others))
