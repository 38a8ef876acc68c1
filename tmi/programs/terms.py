"""Read a program's terms as the API and the admin send them, and refuse what makes no sense."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import datetime, timedelta
from typing import Any
from unicodedata import normalize

import msgspec

from flights.geo.areas import polygon_area
from flights.reference import Reference
from swim.core.reading import places, values
from swim.core.reading.places import airport_or_pattern, read_level
from swim.core.reading.values import one_of
from swim.core.times import format_time
from tmi.bookings.reading import read_bookings
from tmi.models.programs import Program, ProgramType, RatePeriod
from tmi.scope.levels import UPSIDE_DOWN, is_upside_down
from tmi.terms import Missing, Refused, read_terms

LONGEST = timedelta(hours=48)
FURTHEST_AHEAD = timedelta(days=30)
TRAIL_SPEED_KTS = 420
MAX_RATES = 96
LONGEST_FLIGHT = timedelta(hours=24)
SCOPE = ("origin_centers", "origin_airports")

_SHARED = ("airport", "start_time", "end_time", "reason", "comments", "advisory_number", *SCOPE)
_SLOTS = (*_SHARED, "delay_limit_minutes", "freeze_minutes", "bookings")
_RATED = (*_SLOTS, "program_rate", "rates", "default_rate", "probability_of_extension")
TERMS_OF: dict[str, tuple[str, ...]] = {
    ProgramType.GS: (*_SHARED, "probability_of_extension"),
    ProgramType.GDP: _RATED,
    ProgramType.AFP: (*_RATED, "fir", "polygon", "min_level", "max_level"),
    ProgramType.MIT: (*_SLOTS, "fix", "miles_in_trail", "speed_kts"),
    ProgramType.MINIT: (*_SLOTS, "fix", "minutes_in_trail"),
    ProgramType.MDI: (*_SLOTS, "seconds_between"),
}
# Each entry needs one of its terms.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    ProgramType.GS: [("airport",)],
    ProgramType.GDP: [("airport",), ("program_rate", "rates")],
    ProgramType.AFP: [("fir", "polygon"), ("program_rate", "rates")],
    ProgramType.MIT: [("airport", "fix"), ("miles_in_trail",)],
    ProgramType.MINIT: [("airport", "fix"), ("minutes_in_trail",)],
    ProgramType.MDI: [("origin_airports", "origin_centers", "airport"), ("seconds_between",)],
}
FIXED = ("type", "airport", "fir", "polygon", "fix")


MAX_CORNERS = 1000


def new_program(given: Mapping[str, Any], reference: Reference, now: datetime) -> Program:
    """An unsaved program. Terms that its type has no use for are dropped."""
    found = _read(given, reference)
    if not found.get("type"):
        raise Missing("type", f"is required: one of {', '.join(ProgramType.values)}")
    program = Program(type=found["type"], start_time=now.replace(second=0))
    for term in TERMS_OF[program.type]:
        if found.get(term) is not None:
            setattr(program, term, found[term])
    airport = reference.airport(program.airport)
    program.airport_name = airport.name if airport else None
    program.artcc = program.fir or (airport.artcc if airport else None)
    _complete(program, now)
    _check_times(program, found)
    return program


def amend(
    program: Program, given: Mapping[str, Any], reference: Reference, now: datetime
) -> dict[str, Any]:
    """Change the program in memory. Return each term that changed, with its old and new value."""
    changes, found = {}, _read(given, reference)
    if found.get("program_rate"):
        found.setdefault("rates", None)  # Given alone, it is the rate for all periods.
    for term, value in found.items():
        if term not in ("type", *TERMS_OF[program.type]):
            continue
        old = getattr(program, term)
        if value is None:
            kept = {"advisory_number": old, "speed_kts": TRAIL_SPEED_KTS}
            value = kept.get(term, Program._meta.get_field(term).get_default())  # type: ignore[union-attr]
        if value != old:
            if term in FIXED:
                raise Refused(term, "cannot be revised: release the program and issue another")
            changes[term] = {"from": old, "to": value}
            setattr(program, term, value)
    _complete(program, now)
    _check_times(program, changes)
    return changes


def _complete(program: Program, now: datetime) -> None:
    for choice in (*_NEEDS[program.type], ("start_time",), ("end_time",)):
        if not any(getattr(program, term) for term in choice):
            others = "".join(f"or {term} " for term in choice[1:] if term != "rates")
            raise Missing(choice[0], f"{others}is required for this {program.type}")
    if program.fir and program.polygon:
        raise Refused("polygon", "cannot be given beside fir")
    if is_upside_down(program.levels):
        raise Refused("max_level", UPSIDE_DOWN)
    if program.end_time <= program.start_time:
        raise Refused("end_time", "must be after start_time")
    if program.end_time <= now:
        raise Refused("end_time", "must be in the future")
    if program.end_time - program.start_time > LONGEST:
        raise Refused("end_time", f"must be within {LONGEST // timedelta(hours=1)} h of start_time")
    if program.start_time - now > FURTHEST_AHEAD:
        raise Refused("start_time", f"must be within {FURTHEST_AHEAD.days} days from now")
    if program.type == ProgramType.MIT:
        program.speed_kts = program.speed_kts or TRAIL_SPEED_KTS


def _check_times(program: Program, given: Collection[str]) -> None:
    """A rate or a booking far from the period has the wrong date, and would do nothing."""
    for period in program.rate_periods if "rates" in given else ():
        if period.start >= program.end_time:
            raise Refused("rates", f"has one from {format_time(period.start)}, after the end")
    for booking in program.booked if "bookings" in given else ():
        if not -LONGEST_FLIGHT < booking.edct - program.start_time < LONGEST:
            pilot, edct = booking.cid or booking.callsign, format_time(booking.edct)
            raise Refused("bookings", f"has {pilot} at {edct}, which is far from the period")


def _read(given: Mapping[str, Any], reference: Reference) -> dict[str, Any]:
    return read_terms(_flattened(given), _readers(reference), "a program")


def _flattened(given: Mapping[str, Any]) -> dict[str, Any]:
    terms = dict(given)
    if "scope" in terms:
        scope = terms.pop("scope") or dict.fromkeys(SCOPE)
        if not isinstance(scope, dict) or scope.keys() - SCOPE:
            raise Refused("scope", f"must be an object with {' or '.join(SCOPE)}")
        terms |= scope
    return terms


def _readers(reference: Reference) -> dict[str, Callable[[Any], Any]]:
    return {
        "type": _program_type,
        "airport": places.known_airport(reference),
        "fir": places.bounded_artcc(reference),
        "polygon": polygon,
        "min_level": read_level,
        "max_level": read_level,
        "fix": places.fix,
        "start_time": values.time,
        "end_time": values.time,
        "reason": values.prose(500),
        "comments": values.prose(500),
        "advisory_number": values.prose(32),
        "program_rate": values.whole_within(1, 1000),
        "rates": _rates,
        "default_rate": values.whole_within(1, 1000),
        "delay_limit_minutes": values.whole_within(0, 1440),
        "probability_of_extension": values.whole_within(0, 100),
        "miles_in_trail": values.whole_within(1, 500),
        "minutes_in_trail": values.whole_within(1, 60),
        "speed_kts": values.whole_within(60, 700),
        "seconds_between": values.whole_within(1, 3600),
        "freeze_minutes": values.whole_within(0, 240),
        "bookings": read_bookings,
        "origin_centers": values.codes(places.known_artcc(reference)),
        "origin_airports": values.codes(airport_or_pattern(reference)),
    }


def _rates(value: Any) -> list[dict[str, Any]]:
    if not (
        isinstance(value, list)
        and len(value) <= MAX_RATES
        and all(isinstance(each, dict) and each.keys() == {"from", "rate"} for each in value)
    ):
        raise ValueError(f"must be a list of at most {MAX_RATES} objects with from and rate")
    rate = values.whole_within(1, 1000)
    periods = {values.time(each["from"]): rate(each["rate"]) for each in value}
    if len(periods) < len(value):
        raise ValueError("must each start at a different time")
    return [msgspec.to_builtins(RatePeriod(*period)) for period in sorted(periods.items())]


def _program_type(value: Any) -> str:
    name = re.sub(r"(?i)^ground[ _]stop$", "GS", normalize("NFKC", values.prose(40)(value)))
    return one_of(ProgramType.values)(name)


def polygon(value: Any) -> list[list[float]]:
    """A list of corners, or a GeoJSON Polygon with no holes."""
    if isinstance(value, dict) and isinstance(rings := value.get("coordinates"), list):
        value = rings[0] if len(rings) == 1 else None
    try:
        corners = msgspec.convert(value, list[tuple[float, float]], strict=False)
    except msgspec.ValidationError:
        corners = []
    on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in corners)
    if not on_earth or not 3 <= len(corners) <= MAX_CORNERS:
        raise ValueError(f"must be 3 to {MAX_CORNERS} corners, each [longitude, latitude]")
    polygon_area(corners)
    return [list(corner) for corner in corners]
