"""The events that the difference between two states of a flight implies."""

from collections.abc import Iterator
from enum import IntFlag
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from flights.cdm.messages import pilot_messages
from flights.state import Flight
from swim.core.event_types import EventType
from swim.core.events import NewEvent, Subject
from swim.core.sources import DETECTED


class Announced(IntFlag):
    """Stored in `Flight.announced`: never renumber."""

    CREATED = 1
    OUT = 2
    OFF = 4
    ON = 8
    IN = 16


_MOVEMENTS = (
    (Announced.OUT.value, "out", EventType.OOOI_OUT, None),
    (Announced.OFF.value, "off", EventType.OOOI_OFF, EventType.FLIGHT_DEPARTED),
    (Announced.ON.value, "on", EventType.OOOI_ON, None),
    (Announced.IN.value, "in", EventType.OOOI_IN, EventType.FLIGHT_ARRIVED),
)
_oooi = attrgetter("out_utc", "off_utc", "on_utc", "in_utc")
_presence = attrgetter("is_active", "has_started")
# What `flight.updated` watches, by its name in the event.
_WATCHED = {
    "gufi": "gufi",
    "dep": "fp_dept_icao",
    "arr": "fp_dest_icao",
    "alternate": "fp_alt_icao",
    "equipment": "aircraft_type",
    "route": "fp_route",
    "cruise_altitude": "fp_altitude_ft",
    "cruise_speed": "fp_tas_kts",
    "control_type": "ctl_type",
    "control_program": "ctl_prgm",
    "ground_stop_held": "gs_held",
    "gs_release": "gs_release_utc",
    "edct": "edct_utc",
    "is_exempt": "is_exempt",
    "slot_status": "slot_status",
}
_UNCONTROLLED = {
    **dict.fromkeys(("ctl_type", "ctl_prgm", "gs_release_utc", "edct_utc", "slot_status")),
    **dict.fromkeys(("gs_held", "is_exempt"), False),
}
_watched = attrgetter(*_WATCHED.values())
_all_that_matters = attrgetter(
    "is_active", "has_started", "out_utc", "off_utc", "on_utc", "in_utc", *_WATCHED.values()
)


def flight_events(before: Flight | None, after: Flight) -> list[NewEvent]:
    """The events, in the order that they happened. Marks those that fire once on `after`."""
    messages = pilot_messages(before, after)
    if before and not messages and _all_that_matters(before) == _all_that_matters(after):
        return []
    identity = {
        "callsign": after.callsign,
        "flight_uid": after.flight_uid,
        "gufi": after.gufi,
        "dep": after.fp_dept_icao,
        "arr": after.fp_dest_icao,
    }
    subject = (
        subject_of(after) if before is None else _either(subject_of(before), subject_of(after))
    )
    news = [*_happenings(before, after), *messages]
    return [NewEvent(name, identity | data, subject) for name, data in news]


def subject_of(flight: Flight) -> Subject:
    airports = (flight.fp_dept_icao, flight.fp_dest_icao, flight.diverted_icao)
    artccs = (flight.current_artcc, flight.fp_dept_artcc, flight.fp_dest_artcc)
    return Subject(
        flight.callsign,
        tuple(filter(None, airports)),
        tuple(filter(None, artccs)),
        flight.lat,
        flight.lon,
    )


def _either(was: Subject, now: Subject) -> Subject:
    """Those who followed a flight by its old plan must hear that it has changed."""
    if was.airports == now.airports:
        return now
    airports = tuple(dict.fromkeys((*(now.airports or ()), *(was.airports or ()))))
    artccs = tuple(dict.fromkeys((*(now.artccs or ()), *(was.artccs or ()))))
    return replace(now, airports=airports, artccs=artccs)


def _happenings(before: Flight | None, after: Flight) -> Iterator[tuple[EventType, dict[str, Any]]]:
    was_active, had_started = _presence(before) if before else (False, False)
    # A flight's appearance tells of its plan, but not of its control.
    told = tuple(_UNCONTROLLED.get(column, getattr(after, column)) for column in _WATCHED.values())
    if after.is_active and after.has_started and not (was_active and had_started):
        resumed = bool(after.announced & Announced.CREATED)
        after.announced |= Announced.CREATED.value
        yield EventType.FLIGHT_CREATED, _appearance(after) | {"resumed": resumed}
    elif after.is_active and not was_active:
        yield EventType.FLIGHT_FILED, _appearance(after) | {"etd": after.etd_utc}
    elif was_active and before is not None:
        told = _watched(before)
    if (was_active or after.is_active) and told != _watched(after):
        old, new = (dict(zip(_WATCHED, each, strict=True)) for each in (told, _watched(after)))
        yield (
            EventType.FLIGHT_UPDATED,
            new | {"changed": [name for name in new if new[name] != old[name]]},
        )

    for (bit, name, type_, also), time in zip(_MOVEMENTS, _oooi(after), strict=True):
        if time is not None and not after.announced & bit:
            after.announced |= bit
            column = f"{name}_utc"
            origin = after.provenance.get(column)
            data = {column: time, "aircraft": after.aircraft_type}
            data["source"] = origin.source if origin else DETECTED
            yield type_, data | {"event": name.upper(), "time": time}
            if also:
                yield also, data | {"diverted_to": after.diverted_icao}

    if was_active and not after.is_active:
        yield EventType.FLIGHT_DELETED, {"phase": after.phase}


def _appearance(flight: Flight) -> dict[str, Any]:
    position = {
        "latitude": flight.lat,
        "longitude": flight.lon,
        "altitude_ft": flight.altitude_ft,
        "groundspeed_kts": flight.groundspeed_kts,
        "heading_deg": flight.heading_deg,
    }
    # Typed clients cannot read a null number, so what is unknown is left out.
    known = {name: value for name, value in position.items() if value is not None}
    return {
        "equipment": flight.aircraft_type,
        "route": flight.fp_route,
        "phase": flight.phase,
    } | known
