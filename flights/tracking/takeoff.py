"""When a flight that is still on the ground is likely to take off, and the earliest that it can."""

from datetime import datetime, timedelta
from typing import NamedTuple

from flights.cdm.targets import target_takeoff
from flights.memory import Zone, moment
from flights.state import BEFORE_TAKEOFF, Flight, Phase
from flights.tracking import timetable
from flights.tracking.motion import TAXI_KTS
from flights.tracking.timetable import MINUTE, next_minute

PREPARING = MINUTE * 25  # From connecting to leaving the stand.
LAST_CHECKS = MINUTE * 3  # Whoever still stands there needs this long,
IDLING = MINUTE * 8  # or this long with no time to keep.
EAGER = MINUTE * 5  # Pilots file a time with this much to spare,
MOST_EARLY = MINUTE * 20  # and none is expected further ahead of it than this.
STALE = MINUTE * 30  # A time that passed this long ago is no longer being kept.
OVERDUE = MINUTE * 15
IN_CONTACT = MINUTE * 5
EDCT_WINDOW = MINUTE * 5
PUSHBACK_KTS = 5
USUAL_TAXI = 0.8  # What pilots take of a timetable's allowance, until an airport shows otherwise.
BRISK_TAXI = 0.25


class Departure(NamedTuple):
    off_block: datetime
    takeoff: datetime


def likely(flight: Flight) -> Departure:
    """Were there no control."""
    soonest, taxi = next_minute(flight), _taxi(flight)
    if flight.ttot_utc and (target := target_takeoff(flight)) and target >= soonest:
        return Departure(flight.out_utc or timetable.stated_off_block(flight) or soonest, target)
    if flight.phase == Phase.DEPARTING:
        # One that was first seen taxiing is taken to be halfway to the runway.
        left = flight.out_utc or flight.first_seen_utc - taxi / 2
        return Departure(left, _from_taxiway(flight, left + taxi))
    if flight.memory.moved_at is not None and flight.is_connected:  # It has pushed back.
        return Departure(soonest, max(moment(flight.memory.moved_at) + taxi, soonest + taxi / 2))
    stated = timetable.stated_off_block(flight)
    if stated is not None and (stated >= flight.as_of_utc or flight.ready_utc):
        off_block, taxi = max(stated, soonest), timetable.taxi_out(flight)
    elif flight.memory.piloted:
        off_block = _from_stand(flight, stated or timetable.filed_off_block(flight))
    else:
        due = _due(flight) or soonest
        is_unmanned = (
            due < flight.as_of_utc and not flight.has_started
        )  # Its pilot has yet to come.
        off_block = soonest + PREPARING if is_unmanned else max(due, soonest)
    return Departure(off_block, off_block + taxi)


def earliest_takeoff(flight: Flight) -> datetime | None:
    """The soonest that it could take off if it hurried, whatever its control. None once it has."""
    if flight.phase not in BEFORE_TAKEOFF:
        return None
    soonest = next_minute(flight)
    if flight.phase == Phase.DEPARTING:
        return soonest
    ready = max(_planned(flight) or soonest, soonest)
    brisk = MINUTE * round(timetable.taxi_out(flight) * BRISK_TAXI / MINUTE)
    return min(ready + brisk, likely(flight).takeoff)


def under_control(flight: Flight, free: datetime) -> datetime:
    """It leaves at its EDCT while it can meet that, and never before a ground stop's release."""
    takeoff = free
    if flight.edct_utc and (earliest := earliest_takeoff(flight)):
        can_meet = earliest <= flight.edct_utc + EDCT_WINDOW
        takeoff = max(flight.edct_utc, earliest) if can_meet else free
    release = flight.gs_release_utc if flight.gs_held else None
    return max(takeoff, release or takeoff)


def is_overdue(flight: Flight) -> bool:
    """Whether no one has come to fly it. One that has an EDCT may wait offline for that."""
    if flight.phase not in BEFORE_TAKEOFF or not is_absent(flight):
        return False
    if (due := _due(flight)) is None:
        return False
    if flight.edct_utc:
        due = max(due, flight.edct_utc - timetable.taxi_out(flight))
    return flight.as_of_utc - due >= OVERDUE


def is_absent(flight: Flight) -> bool:
    if flight.is_connected:
        return False
    if flight.memory.piloted:
        return True
    seen = flight.last_seen_utc
    is_tracked = seen is not None and flight.as_of_utc - seen <= IN_CONTACT
    return flight.phase == Phase.PREFLIGHT and not is_tracked


def _planned(flight: Flight) -> datetime | None:
    return timetable.stated_off_block(flight) or timetable.filed_off_block(flight)


def _due(flight: Flight) -> datetime | None:
    """Its off-block time. A plan in the feed that gives none is meant to be flown at once."""
    return _planned(flight) or (flight.listed_utc and flight.first_seen_utc + PREPARING)


def _taxi(flight: Flight) -> timedelta:
    share = flight.memory.taxi_share or (USUAL_TAXI if flight.memory.piloted else 1)
    return MINUTE * round(timetable.taxi_out(flight) * share / MINUTE)


def _from_stand(flight: Flight, planned: datetime | None) -> datetime:
    """Halfway between when a pilot who connected then is usually ready, and the planned time."""
    soonest = next_minute(flight)
    began = flight.logon_time_utc or flight.first_seen_utc
    if flight.memory.turned_at is not None:
        began = max(began, moment(flight.memory.turned_at))
    ready, least = min(began, soonest) + PREPARING, soonest + LAST_CHECKS
    if planned is None or soonest - planned > STALE:
        ready = max(ready - (ready - soonest) / 2, soonest + IDLING)
    else:
        ready = max(ready, least)
        ready = max(ready + (max(planned - EAGER, least) - ready) / 2, planned - MOST_EARLY)
    return ready.replace(second=0, microsecond=0)


def _from_taxiway(flight: Flight, usual: datetime) -> datetime:
    soonest, speed = next_minute(flight), flight.groundspeed_kts
    if (speed or 0) > TAXI_KTS:
        return soonest
    if flight.current_zone in (Zone.RUNWAY, Zone.HOLD):
        return soonest + MINUTE
    is_starting = speed is not None and speed <= PUSHBACK_KTS
    return max(usual, soonest + (_taxi(flight) / 2 if is_starting else MINUTE))
