"""Airports, runways, airspace, aircraft types and airlines."""

from flights.reference.aircraft import AircraftType
from flights.reference.airlines import Airline
from flights.reference.airports import Airport
from flights.reference.catalogue import Reference, kept_with_reference, load_reference
from flights.reference.runways import Runway
from swim.core.reading.places import artcc_code

__all__ = [
    "AircraftType",
    "Airline",
    "Airport",
    "Reference",
    "Runway",
    "artcc_code",
    "kept_with_reference",
    "load_reference",
]
