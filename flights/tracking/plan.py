"""All that follows from a flight's callsign and plan."""

import re

from msgspec.structs import replace

from flights.geo.circles import distance_nm
from flights.memory import Stage
from flights.reference import Airport, Reference
from flights.reference.aircraft import WEIGHT_CLASS_BY_WAKE
from flights.routes.grammar import read_route
from flights.routes.procedures import end_fix
from flights.state import Flight

EDITION = 1  # Raise it when these rules change, and stored flights are described anew.
_REGISTRATION = re.compile(
    r"(?<![A-Z0-9])REG/ ?([A-Z0-9]{1,3}-?[A-Z0-9]{1,7})(?![A-Z0-9-]|/(?![VRT]/))"
)
_NO_REGISTRATION = frozenset({"NA", "NIL", "NONE", "TBA", "TBD", "TBN", "UNKNOWN", "ZZZZ"})
_FAA_WAKE = re.compile(r"\d*([HJ])/")


def describe(flight: Flight, reference: Reference) -> None:
    _describe_airports(flight, reference)
    _describe_aircraft(flight, reference)
    _describe_route(flight, reference)


def origin_of(flight: Flight, reference: Reference) -> Airport | None:
    return reference.airport(flight.fp_dept_icao) if flight.fp_dept_icao else None


def destination_of(flight: Flight, reference: Reference) -> Airport | None:
    return reference.airport(flight.fp_dest_icao) if flight.fp_dest_icao else None


def filed_code(flight: Flight, airport: Airport | None) -> str | None:
    """The code under which this flight knows an airport: the plan's, if that names it."""
    return airport.as_written(flight.fp_dest_icao, flight.fp_dept_icao) if airport else None


def _describe_airports(flight: Flight, reference: Reference) -> None:
    start, end = origin_of(flight, reference), destination_of(flight, reference)
    flight.dept_name, flight.fp_dept_artcc, flight.fp_dept_tracon = _names(start)
    flight.dest_name, flight.fp_dest_artcc, flight.fp_dest_tracon = _names(end)
    flight.gcd_nm = None
    if start and end:
        flight.gcd_nm = round(distance_nm(start.lat, start.lon, end.lat, end.lon), 1)
    if end and flight.diverted_icao in end.codes:
        flight.diverted_icao = None


def _names(airport: Airport | None) -> tuple[str | None, str | None, str | None]:
    return (airport.name, airport.artcc, airport.tracon) if airport else (None, None, None)


def _describe_aircraft(flight: Flight, reference: Reference) -> None:
    kind = reference.aircraft(flight.aircraft_type) if flight.aircraft_type else None
    flight.aircraft_icao = kind.icao if kind else None
    flight.wake_category = wake = kind.wake if kind else _filed_wake(flight)
    flight.weight_class = WEIGHT_CLASS_BY_WAKE.get(wake or "")
    flight.engine_type = kind.engine if kind else None
    is_helicopter = bool(kind and kind.is_helicopter)
    flight.memory = replace(flight.memory, is_helicopter=is_helicopter, edition=EDITION)
    if "registration" not in flight.provenance:
        flight.registration = _filed_registration(flight)
    operator = flight.airline_icao if "airline_icao" in flight.provenance else None
    airline = reference.airline(f"{operator}1" if operator else flight.callsign)
    flight.airline_icao = airline.icao if airline else None
    flight.airline_name = airline.name if airline else None


def _filed_wake(flight: Flight) -> str | None:
    heavy = _FAA_WAKE.match(flight.aircraft_faa or "")
    return flight.fp_wake or (heavy[1] if heavy else None)


def _filed_registration(flight: Flight) -> str | None:
    match = _REGISTRATION.search((flight.fp_remarks or "").upper())
    return match[1] if match and match[1] not in _NO_REGISTRATION else None


def _describe_route(flight: Flight, reference: Reference) -> None:
    filed = read_route(flight.fp_route or "", flight.fp_dept_icao, flight.fp_dest_icao)
    values = filed._asdict()
    if sid := filed.dp_name:
        origin = origin_of(flight, reference)
        values["dfix"] = end_fix(sid, origin, filed.dfix, reference, is_departure=True)
    if star := filed.star_name:
        destination = destination_of(flight, reference)
        values["afix"] = end_fix(star, destination, filed.afix, reference, is_departure=False)
    # The runway that it used outlasts the one that was filed.
    if flight.dep_runway and flight.memory.stage >= Stage.ALOFT:
        del values["dep_runway"]
    if flight.arr_runway and flight.memory.stage is Stage.INBOUND:
        del values["arr_runway"]
    for field, value in values.items():
        if field not in flight.provenance:
            setattr(flight, field, value)
