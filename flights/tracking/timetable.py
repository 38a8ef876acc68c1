"""When a flight that has not left means to, and how long it expects to fly."""

import re
from datetime import datetime, timedelta

from flights.cdm.targets import target_off_block
from flights.state import Flight
from flights.tracking.profile import is_credible, performance, trip_minutes

MINUTE = timedelta(minutes=1)
DAY_S = 86_400
CONNECTED_LEAD = timedelta(hours=3)  # A pilot is not on the stand this early: the time is stale.
_DATE_OF_FLIGHT = re.compile(r"\bDOF/(\d{6})\b")
_TO_NEXT_MINUTE = [timedelta(seconds=60 - second) for second in range(60)]


def next_minute(flight: Flight) -> datetime:
    """The floor of an estimate. It moves once a minute, so a late flight costs few writes."""
    return flight.as_of_utc + _TO_NEXT_MINUTE[flight.as_of_utc.second]


def taxi_out(flight: Flight) -> timedelta:
    return MINUTE * (flight.exot_minutes or performance(flight).taxi_out_min)


def taxi_in(flight: Flight) -> timedelta:
    return MINUTE * performance(flight).taxi_in_min


def stated_off_block(flight: Flight) -> datetime | None:
    """The off-block time that a source has sent, with its date."""
    if flight.tobt_utc or flight.ttot_utc or flight.ready_utc:
        return target_off_block(flight, taxi_out(flight))
    if flight.reported_etd_utc:
        return flight.reported_etd_utc
    if flight.ertd_utc:
        return flight.ertd_utc - taxi_out(flight)
    return flight.lgtd_utc or (flight.lrtd_utc and flight.lrtd_utc - taxi_out(flight))


def filed_off_block(flight: Flight) -> datetime | None:
    """The filed time has no date: take the nearest, or a later one that `DOF/` names."""
    if flight.fp_dept_minute is None:
        return None
    now = flight.as_of_utc
    ahead_s = (flight.fp_dept_minute - now.hour * 60 - now.minute) * 60 - now.second
    filed = now + timedelta(0, (ahead_s + DAY_S // 2) % DAY_S - DAY_S // 2)
    if flight.memory.piloted:
        return filed if filed - now <= CONNECTED_LEAD else None
    if match := _DATE_OF_FLIGHT.search(flight.fp_remarks or ""):
        tomorrow = filed + timedelta(days=1)
        if match[1] == f"{tomorrow:%y%m%d}":
            return tomorrow
    return filed


def time_en_route(flight: Flight) -> tuple[timedelta, str] | None:
    """From take-off to touchdown, and the method: the first that the distance makes credible."""
    modelled = None if flight.gcd_nm is None else trip_minutes(flight, flight.gcd_nm)
    offers = []
    if flight.erta_utc and flight.ertd_utc:
        offers.append((flight.erta_utc - flight.ertd_utc, "schedule"))
    if flight.lrta_utc and flight.lrtd_utc:
        offers.append((flight.lrta_utc - flight.lrtd_utc, "schedule"))
    if flight.lgta_utc and flight.lgtd_utc:
        block = flight.lgta_utc - flight.lgtd_utc
        offers.append((block - taxi_out(flight) - taxi_in(flight), "schedule"))
    if flight.fp_enroute_minutes:
        offers.append((MINUTE * flight.fp_enroute_minutes, "filed_time"))
    for duration, method in offers:
        minutes = duration.total_seconds() / 60
        # Until the feed has the flight, its schedule is all that anyone has said of it.
        unopposed = method == "schedule" and flight.listed_utc is None and flight.lat is None
        if unopposed or modelled is None or not flight.gcd_nm:
            credible = 0 < minutes < 24 * 60
        else:
            credible = is_credible(minutes, modelled)
        if credible:
            return duration, method
    return None if modelled is None else (timedelta(minutes=round(modelled)), "trip_profile")
