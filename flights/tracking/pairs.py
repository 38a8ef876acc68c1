"""Compare the airports that a report names with a leg's. What either leaves out matches."""

from datetime import timedelta

from flights.reports import Report
from flights.state import Flight
from flights.tracking import timetable


def same_origin(report: Report, leg: Flight) -> bool:
    named = report.departure or report.values.get("fp_dept_icao")
    return named is None or leg.fp_dept_icao in (None, named)


def same_destination(report: Report, leg: Flight) -> bool:
    named = report.destination or report.values.get("fp_dest_icao")
    return named is None or leg.fp_dest_icao in (None, named)


def same_pair(report: Report, leg: Flight) -> bool:
    return same_origin(report, leg) and same_destination(report, leg)


def due_in(leg: Flight) -> timedelta:
    """How far a waiting leg's departure lies from its own present, before or after."""
    due = timetable.stated_off_block(leg)
    return abs(due - leg.as_of_utc) if due else timedelta()
