"""Flights with exactly the times that a test asks for, pushed through the real merge."""

from datetime import timedelta

from flights import store
from flights.adl import editing
from flights.models import SwimFlight
from flights.reports import Kind, Report
from swim.core.times import utc_now
from tmi.settle import settle

MINUTE = timedelta(minutes=1)
EN_ROUTE = 60 * MINUTE


def noon():
    """A whole hour that is two to three hours away."""
    return utc_now().replace(minute=0, second=0) + timedelta(hours=3)


def push(callsign, now=None, **values):
    with editing(now) as adl:
        (outcome,) = adl.apply([Report("vatcscc", Kind.FLIGHT, adl.now, callsign, values)])
    assert not outcome.refusals, outcome.refusals
    return outcome.flight.flight_uid


def waiting(callsign, lands, origin="KDCA", dest="KJFK", now=None, **values):
    times = {"ertd_utc": lands - EN_ROUTE, "erta_utc": lands}
    return push(callsign, now, fp_dept_icao=origin, fp_dest_icao=dest, **times, **values)


def airborne(callsign, lands, origin="KLAX", dest="KJFK"):
    times = {"off_utc": utc_now() - 30 * MINUTE, "reported_eta_utc": lands}
    return push(callsign, fp_dept_icao=origin, fp_dest_icao=dest, phase="ENROUTE", **times)


def change(callsign, now=None, **values):
    leg = stored(callsign)
    push(
        callsign,
        now,
        **{"fp_dept_icao": leg.fp_dept_icao, "fp_dest_icao": leg.fp_dest_icao} | values,
    )


def cycle(now=None):
    with editing(now) as adl:
        adl.age(None)
        adl.write.ends_cycle = True
        settle(adl)


def stored(callsign):
    (flight,) = store.load([SwimFlight.objects.filter(callsign=callsign).latest("pk").pk])
    return flight


def gdp(start, **terms):
    period = {"start_time": start, "end_time": start + timedelta(hours=2)}
    return {"type": "GDP", "airport": "KJFK", "program_rate": 12, **period} | terms


def ground_stop(end, **terms):
    return {"type": "GS", "airport": "KJFK", "end_time": end} | terms


def worked_example(start):
    for callsign, minutes in {"AAL1": 0, "BAW1": 2, "AAL2": 6, "BAW2": 8, "CPA1": 10}.items():
        waiting(callsign, start + minutes * MINUTE)
    airborne("XAA1", start + 4 * MINUTE)
