"""Progress and estimated times, as of the flight's own clock."""

from datetime import datetime, timedelta

from flights.cdm.targets import derive_tsat
from flights.geo.circles import bearing_deg, distance_nm, turn_deg
from flights.reference import Airport, Reference
from flights.state import AFTER_LANDING, AIRBORNE, Flight, Phase
from flights.tracking import timetable
from flights.tracking.plan import destination_of, origin_of
from flights.tracking.profile import minutes_to_land
from flights.tracking.takeoff import is_overdue, likely, under_control
from flights.tracking.timetable import MINUTE, next_minute

STEADY = timedelta(seconds=15)  # A smaller change to an ETA is not worth a write.
REPORT_FRESH = timedelta(minutes=30)
COASTING = timedelta(hours=1)
CALCULATED = "calculated"


def estimate(flight: Flight, reference: Reference) -> None:
    destination = destination_of(flight, reference)
    to_go = _measure(flight, destination, reference)
    flight.is_overdue = is_overdue(flight)
    if flight.phase in AIRBORNE:
        _in_flight(flight, destination, to_go)
        eta = flight.eta_runway_utc
        flight.time_to_dest_min = _tenths((eta - flight.as_of_utc) / MINUTE) if eta else None
        flight.ete_minutes = _elapsed_minutes(flight)
    elif flight.phase in AFTER_LANDING:
        _after_landing(flight)
        flight.time_to_dest_min, flight.ete_minutes = 0.0, _elapsed_minutes(flight)
    elif flight.fp_dept_icao or flight.fp_dest_icao:
        _before_takeoff(flight)
        flight.ete_minutes = minutes = _elapsed_minutes(flight)
        flight.time_to_dest_min = None if minutes is None else float(minutes)


def resting_basis(flight: Flight) -> tuple[object, ...] | None:
    """On the ground, all that a position or the clock adds to the estimates. None in the air."""
    if flight.phase in AIRBORNE:
        return None
    motion = flight.lat, flight.lon, flight.groundspeed_kts, flight.memory.moved_at
    return flight.phase, motion, flight.is_connected, next_minute(flight)


def _elapsed_minutes(flight: Flight) -> int | None:
    start, end = flight.etd_runway_utc, flight.eta_runway_utc
    if start and end and end >= start:
        return round((end - start) / MINUTE)
    planned = timetable.time_en_route(flight)
    return round(planned[0] / MINUTE) if planned else None


def _tenths(value: float) -> float:
    return round(value * 10) / 10  # Much faster than round(value, 1).


def _measure(flight: Flight, destination: Airport | None, reference: Reference) -> float | None:
    """Write the distances. Return the great circle from its position to its destination."""
    memory, to_go = flight.memory, None
    flown = memory.flown_nm
    if memory.joined and (origin := origin_of(flight, reference)):
        flown += distance_nm(origin.lat, origin.lon, *memory.joined)
    if destination and flight.lat is not None and flight.lon is not None:
        to_go = distance_nm(flight.lat, flight.lon, destination.lat, destination.lon)
    left = flight.gcd_nm if to_go is None else to_go
    if flight.phase in AFTER_LANDING:
        flown, left = flown or flight.gcd_nm or 0.0, 0.0
    elif flight.phase in AIRBORNE and flight.lat is None:
        flight.dist_flown_nm = flight.dist_to_dest_nm = flight.pct_complete = None
        flight.route_total_nm = flight.gcd_nm
        return None
    flight.dist_flown_nm = _tenths(flown)
    if left is None:
        flight.dist_to_dest_nm = flight.route_total_nm = flight.pct_complete = None
        return None
    flight.dist_to_dest_nm = _tenths(left)
    flight.route_total_nm = _tenths(flight.dist_flown_nm + flight.dist_to_dest_nm)
    if flight.phase in AFTER_LANDING:
        flight.pct_complete = 100.0
    else:
        flight.pct_complete = _tenths(100 * flown / (flown + left)) if flown else 0.0
    return to_go


def _before_takeoff(flight: Flight) -> None:
    off_block, free = likely(flight)
    takeoff = under_control(flight, free)
    if flight.phase == Phase.DEPARTING:
        flight.etd_utc = flight.out_utc
    else:
        flight.etd_utc = max(off_block + (takeoff - free), next_minute(flight))
    flight.uncontrolled_off_utc, flight.etd_runway_utc = free, takeoff
    if flight.edct_utc or flight.tsat_utc:
        derive_tsat(flight, timetable.taxi_out(flight))

    if (reported := _reported(flight)) and reported > free:
        _set_reported(flight, reported + (takeoff - free))
        flight.uncontrolled_on_utc = reported
    elif planned_time := timetable.time_en_route(flight):
        duration, method = planned_time
        _set_arrival(flight, takeoff + duration, method)
        flight.uncontrolled_on_utc = free + duration
    else:
        _set_arrival(flight, None, None)
        flight.uncontrolled_on_utc = None


def _in_flight(flight: Flight, destination: Airport | None, to_go: float | None) -> None:
    _set_departed(flight)
    if reported := _reported(flight):
        _set_reported(flight, reported)
    elif destination and to_go is not None:
        _set_arrival(flight, _touchdown(flight, destination, to_go), "flight_profile")
    elif (planned := timetable.time_en_route(flight)) and (flight.off_utc or flight.lat is None):
        start = flight.off_utc or flight.first_seen_utc
        _set_arrival(flight, max(start + planned[0], next_minute(flight)), planned[1])
    else:
        _set_arrival(flight, None, None)
    flight.uncontrolled_on_utc = flight.eta_runway_utc


def _touchdown(flight: Flight, destination: Airport, to_go: float) -> datetime:
    off_course, off_runway, landing_deg = 0.0, None, flight.memory.landing_deg
    is_descending = flight.phase in (Phase.DESCENDING, Phase.APPROACH)
    if is_descending or landing_deg is not None:
        away = bearing_deg(destination.lat, destination.lon, flight.lat or 0, flight.lon or 0)
        if is_descending and flight.heading_deg is not None:
            off_course = turn_deg(flight.heading_deg, away + 180)
        if landing_deg is not None:
            off_runway = turn_deg(landing_deg, away + 180)
    minutes = minutes_to_land(flight, to_go, destination.elevation_ft or 0, off_course, off_runway)
    eta = position_time(flight) + timedelta(0, round(minutes * 60))
    # A local flight is always near its destination: only the plan says when it will be back.
    if flight.gcd_nm == 0 and flight.off_utc and flight.phase != Phase.APPROACH:
        eta = max(eta, flight.off_utc + MINUTE * (flight.fp_enroute_minutes or 0))
    if eta <= flight.as_of_utc or (not flight.is_connected and eta < next_minute(flight)):
        return next_minute(flight)
    held = flight.eta_runway_utc
    return held if held and abs(eta - held) < STEADY and held > flight.as_of_utc else eta


def position_time(flight: Flight) -> datetime:
    """An aircraft that we cannot see flies on. A position from an old file counts as new."""
    if flight.is_connected or flight.last_seen_utc is None:
        return flight.as_of_utc
    if flight.as_of_utc - flight.last_seen_utc <= COASTING:
        return flight.last_seen_utc
    return flight.as_of_utc


def _after_landing(flight: Flight) -> None:
    _set_departed(flight)
    flight.eta_runway_utc = flight.uncontrolled_on_utc = flight.on_utc
    flight.eta_utc = flight.in_utc
    if flight.phase == Phase.LANDED:
        soonest = next_minute(flight)
        flight.eta_utc = (
            max(flight.on_utc + timetable.taxi_in(flight), soonest) if flight.on_utc else soonest
        )
    known = flight.eta_utc or flight.on_utc
    flight.eta_source, flight.eta_method = (CALCULATED, "actual") if known else (None, None)
    if origin := flight.provenance.get("in_utc" if flight.in_utc else "on_utc"):
        flight.eta_source = origin.source
    if flight.phase == Phase.LANDED and flight.on_utc and (in_block := _reported(flight)):
        said = flight.provenance["reported_eta_utc"]
        if said.time >= flight.on_utc:  # Sent after the landing, so it means the stand.
            flight.eta_utc, flight.eta_source, flight.eta_method = in_block, said.source, "reported"


def _set_departed(flight: Flight) -> None:
    flight.etd_utc = flight.out_utc
    flight.etd_runway_utc = flight.uncontrolled_off_utc = flight.off_utc


def _set_arrival(flight: Flight, touchdown: datetime | None, method: str | None) -> None:
    flight.eta_runway_utc = touchdown
    flight.eta_utc = touchdown and touchdown + timetable.taxi_in(flight)
    flight.eta_source, flight.eta_method = method and CALCULATED, method


def _set_reported(flight: Flight, eta: datetime) -> None:
    """A source does not say whether it means the runway or the stand, so it stands for both."""
    flight.eta_runway_utc = flight.eta_utc = eta
    flight.eta_source = flight.provenance["reported_eta_utc"].source
    flight.eta_method = "reported"


def _reported(flight: Flight) -> datetime | None:
    """A source's ETA, while it lies ahead and is fresh, or is all that we have."""
    eta = flight.reported_eta_utc
    if eta is None or eta < flight.as_of_utc or "reported_eta_utc" not in flight.provenance:
        return None
    age = flight.as_of_utc - flight.provenance["reported_eta_utc"].time
    return eta if age <= REPORT_FRESH or flight.lat is None else None
