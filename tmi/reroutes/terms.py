"""Read a reroute as the API takes it: flat, or nested as the API shows it."""

from collections.abc import Callable, Mapping
from typing import Any

from flights.reference import Reference
from flights.routes.grammar import tidy_route
from swim.core.reading import places, values
from swim.core.reading.places import airport_or_pattern
from swim.core.reading.values import one_of
from tmi.models.reroutes import STATUSES, RerouteRoute
from tmi.terms import Refused, read_terms

MAX_ROUTES = 100
GROUPS = ("times", "route", "scope", "reason")
_RENAMED = {"start": "start_time", "end": "end_time"}
Reader = Callable[[Any], Any]


def read_reroute(given: Mapping[str, Any], reference: Reference) -> dict[str, Any]:
    """By the model's names. Null and blank are read as None."""
    flat: dict[str, Any] = {}
    for term, value in given.items():
        if term in GROUPS and isinstance(value, dict):
            flat |= {_RENAMED.get(name) or name: member for name, member in value.items()}
        elif term == "reason":
            flat["impacting_condition"] = value
        elif term in GROUPS:
            raise Refused(term, "must be an object")
        else:
            flat[term] = value
    known = {
        "name": values.prose(100),
        "adv_number": values.prose(32),
        "status": lambda value: STATUSES[one_of(STATUSES)(str(value).strip())],
        "start_time": values.time,
        "end_time": values.time,
        **{term: _spaced(read) for term, read in code_readers(reference).items()},
        "protected_segment": lambda value: tidy_route(values.prose(1000)(value)),
        "routes": _routes(reference),
        "impacting_condition": values.prose(100),
        "advisory_text": values.prose(10_000),
    }
    return read_terms(flat, known, "a reroute")


def code_readers(reference: Reference) -> dict[str, Reader]:
    """For the terms that are lists of codes."""
    airports = values.codes(airport_or_pattern(reference))
    centers, fixes = values.codes(places.known_artcc(reference)), values.codes(places.fix)
    return {
        "origin_airports": airports,
        "origin_centers": centers,
        "dest_airports": airports,
        "dest_centers": centers,
        "protected_fixes": fixes,
        "avoid_fixes": fixes,
    }


def _spaced(read: Reader) -> Reader:
    return lambda value: values.prose(1000)(" ".join(read(value)))


def _routes(reference: Reference) -> Reader:
    airport = places.known_airport(reference)

    def read(value: Any) -> list[RerouteRoute]:
        if not (
            isinstance(value, list)
            and len(value) <= MAX_ROUTES
            and all(isinstance(e, dict) and e.keys() == {"origin", "dest", "route"} for e in value)
        ):
            raise ValueError(f"must be at most {MAX_ROUTES} objects with origin, dest and route")
        return [
            RerouteRoute(
                origin=airport(each["origin"]),
                dest=airport(each["dest"]),
                route=tidy_route(values.prose(2000)(each["route"])),
            )
            for each in value
        ]

    return read
