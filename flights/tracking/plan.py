"""All that follows from a flight's callsign and plan."""

from msgspec.structs import replace

from flights.reference import Airport, Reference
from flights.state import Flight
from flights.tracking.geo import distance_nm
from flights.tracking.memory import Stage
from flights.tracking.route import read_route


def describe(flight: Flight, reference: Reference) -> None:
    _describe_airports(flight, reference)
    _describe_aircraft(flight, reference)
    _describe_route(flight)


def origin_of(flight: Flight, reference: Reference) -> Airport | None:
    return reference.airport(flight.fp_dept_icao) if flight.fp_dept_icao else None


def destination_of(flight: Flight, reference: Reference) -> Airport | None:
    return reference.airport(flight.fp_dest_icao) if flight.fp_dest_icao else None


def _describe_airports(flight: Flight, reference: Reference) -> None:
    start, end = origin_of(flight, reference), destination_of(flight, reference)
    flight.dept_name, flight.fp_dept_artcc, flight.fp_dept_tracon = _names(start)
    flight.dest_name, flight.fp_dest_artcc, flight.fp_dest_tracon = _names(end)
    flight.gcd_nm = None
    if start and end:
        flight.gcd_nm = round(distance_nm(start.lat, start.lon, end.lat, end.lon), 1)
    if end and flight.diverted_icao == end.icao:
        flight.diverted_icao = None


def _names(airport: Airport | None) -> tuple[str | None, str | None, str | None]:
    return (airport.name, airport.artcc, airport.tracon) if airport else (None, None, None)


def _describe_aircraft(flight: Flight, reference: Reference) -> None:
    kind = reference.aircraft(flight.aircraft_type) if flight.aircraft_type else None
    flight.aircraft_icao = kind.icao if kind else None
    flight.weight_class = kind.weight_class if kind else None
    flight.wake_category = kind.wake if kind else None
    flight.engine_type = kind.engine if kind else None
    flight.memory = replace(flight.memory, is_helicopter=bool(kind and kind.is_helicopter))
    airline = reference.airline(flight.callsign)
    flight.airline_icao = airline.icao if airline else None
    flight.airline_name = airline.name if airline else None


def _describe_route(flight: Flight) -> None:
    values = read_route(flight.fp_route or "", flight.fp_dept_icao, flight.fp_dest_icao)._asdict()
    # The runway that it used outlasts the one that was filed.
    if flight.dep_runway and flight.memory.stage >= Stage.ALOFT:
        del values["dep_runway"]
    if flight.arr_runway and flight.memory.stage is Stage.INBOUND:
        del values["arr_runway"]
    for field, value in values.items():
        if field not in flight.provenance:
            setattr(flight, field, value)
