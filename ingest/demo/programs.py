"""The demo's programs, so that a newcomer sees a delay program and a ground stop at work."""

from datetime import datetime, timedelta

from django.db import connection

from flights.models.swim import ACTIVE, SwimFlight
from flights.state import BEFORE_TAKEOFF
from ingest.demo.traffic import GDP_AIRPORT, GROUND_STOP_AIRPORT
from tmi.programs.actions import issue
from tmi.settle import settling

ACTOR = "the demo"
HEARING = timedelta(minutes=6)  # Longer than any of its taxis.


def releases() -> dict[str, datetime]:
    """What the demo's pilots read: each one's EDCT, or the end of its ground stop."""
    waiting = SwimFlight.objects.filter(
        ACTIVE, is_controlled=True, is_connected=True, phase__in=BEFORE_TAKEOFF
    )
    rows = waiting.values_list("callsign", "gs_release_utc", "edct_utc")
    # One that is held waits to hear that the stop has lifted, for an EDCT may follow it.
    return {
        callsign: time
        for callsign, release, edct in rows
        if (time := release + HEARING if release else edct)
    }


def releases_for_the_feed() -> dict[str, datetime]:
    """The demo's feed is served by threads that Django does not clean up after."""
    try:
        return releases()
    finally:
        connection.close()


def issue_demo_programs(now: datetime) -> None:
    start = now.replace(second=0)
    delay_program = {
        "type": "GDP",
        "airport": GDP_AIRPORT,
        "end_time": start + timedelta(hours=8),
        "reason": "Low ceilings (demo)",
        "program_rate": 12,
        "default_rate": 44,
        "delay_limit_minutes": 180,
    }
    ground_stop = {
        "type": "GS",
        "airport": GROUND_STOP_AIRPORT,
        "end_time": start + timedelta(minutes=45),
        "reason": "Thunderstorms (demo)",
        "probability_of_extension": 30,
    }
    with settling(now) as adl:
        for terms in (delay_program, ground_stop):
            issue(adl, terms, ACTOR)
