"""The programs and measures of a busy night, put where the recorded traffic is thickest."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from swim.core.times import format_time, utc_now

GDPS, MITS, MEASURES = 8, 20, 60
AIRSPACES = ("EGTT", "EDGG", "EDMM", "LFFF", "LOVV", "ZNY", "ZDC", "ZLA")
EUROPE = ("E", "L")

Terms = dict[str, Any]


def plans_in(snapshot: bytes) -> list[Terms]:
    return [pilot["flight_plan"] for pilot in json.loads(snapshot)["pilots"]]


def ahead(minutes: int) -> str:
    return format_time(utc_now() + timedelta(minutes=minutes))


def programs(plans: list[Terms]) -> Iterator[Terms]:
    period = {"end_time": ahead(360)}
    for airport, _ in Counter(plan["arrival"] for plan in plans).most_common(GDPS):
        yield {"type": "GDP", "airport": airport, "program_rate": 24} | period
    for fir in AIRSPACES:
        yield {"type": "AFP", "fir": fir, "program_rate": 120} | period
    for fix in _busiest_fixes(plans, MITS):
        yield {"type": "MIT", "fix": fix, "miles_in_trail": 15} | period


def measures(plans: list[Terms]) -> Iterator[Terms]:
    european = [plan for plan in plans if plan["departure"].startswith(EUROPE)]
    fixes, anywhere = _busiest_fixes(european, 2 * MEASURES), [f"{each}***" for each in EUROPE]
    for number in range(MEASURES):
        yield {
            "external_id": f"EU{number}",
            "ctl_element": "EUROPE",
            "measure_type": "MDI",
            "measure_value": 120,
            "start_utc": ahead(-120),
            "end_utc": ahead(360),
            "filters_json": {
                "adep": anywhere,
                "ades": anywhere,
                "waypoints": fixes[number::MEASURES],
            },
        }


def _busiest_fixes(plans: list[Terms], count: int) -> list[str]:
    words = (word for plan in plans for word in plan["route"].upper().split())
    fixes = Counter(word for word in words if len(word) == 5 and word.isalpha())
    return [fix for fix, _ in fixes.most_common(count)]
