"""The demo's programs, so that a newcomer sees a delay program and a ground stop at work."""

from datetime import datetime, timedelta

from ingest.demo.traffic import GDP_AIRPORT, GROUND_STOP_AIRPORT
from tmi.programs import issue

ACTOR = "the demo"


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
    for terms in (delay_program, ground_stop):
        issue(terms, ACTOR, now)
