"""Rows to push. Tests share a hub, so each takes an airline of its own."""

from datetime import UTC, datetime, timedelta
from itertools import product
from string import ascii_uppercase

from swim.core.times import format_time

AIRLINES = ("Q" + "".join(letters) for letters in product(ascii_uppercase, repeat=2))


def minutes_from_now(minutes):
    return format_time(datetime.now(UTC) + timedelta(minutes=minutes))


def flight(callsign, dest="KJFK", **fields):
    return {"callsign": callsign, "dept_icao": "KLAX", "dest_icao": dest, **fields}


def departed(callsign, dest="KJFK"):
    return flight(callsign, dest, off_utc=minutes_from_now(-30))


def push(hub, *flights):
    reply = hub.api.post("/ingest/adl", json={"flights": flights}).raise_for_status().json()
    assert reply["data"]["errors"] == 0, reply


def issue_ground_stop(hub, airport, reason="Thunderstorms"):
    times = {"start_time": minutes_from_now(0), "end_time": minutes_from_now(600)}
    body = {"type": "GS", "airport": airport, "reason": reason, **times}
    reply = hub.api.post("/tmi/programs", json=body)
    assert reply.is_success, reply.text
    return reply.json()["data"]["program_id"]


def release(hub, program_id):
    hub.api.post(f"/tmi/programs/{program_id}/release").raise_for_status()
