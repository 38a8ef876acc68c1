"""Small feed snapshots of our own, and a way to apply them."""

import json
from datetime import timedelta

from flights.adl import editing
from flights.reference.current import current_reference
from ingest.parsers.vatsim import parse_snapshot
from swim.core.models import Event
from swim.core.times import format_time, utc_now

KJFK = {"latitude": 40.6413, "longitude": -73.7781, "altitude": 13, "groundspeed": 0}
KLAX = {"latitude": 33.9425, "longitude": -118.4081, "altitude": 125, "groundspeed": 0}
OVER_DENVER = {"latitude": 39.8561, "longitude": -104.6737, "altitude": 35000, "groundspeed": 480}


def plan(departure="KLAX", arrival="KJFK", **changes):
    return {
        "flight_rules": "I",
        "aircraft": "B738/M-SDE3FGHIRWY/LB1",
        "aircraft_faa": "B738/L",
        "aircraft_short": "B738",
        "departure": departure,
        "arrival": arrival,
        "alternate": "KEWR",
        "cruise_tas": "450",
        "altitude": "35000",
        "deptime": "0000",
        "enroute_time": "0445",
        "remarks": "/v/",
        "route": "DOTSS2 CLEEE J146 GIJ J554 JHW LENDY8",
    } | changes


def prefile(callsign="UAL123", **changes):
    cid = 1_000_000 + int.from_bytes(callsign.encode()) % 900_001
    return {"cid": cid, "callsign": callsign, "flight_plan": plan()} | changes


def pilot(callsign="UAL123", place=OVER_DENVER, **changes):
    return prefile(callsign) | {"heading": 85, "transponder": "4521"} | place | changes


def snapshot(pilots=(), prefiles=(), time=None):
    time = time or utc_now()
    times = {
        "logon_time": format_time(time - timedelta(hours=1)),
        "last_updated": format_time(time),
    }
    content = {
        "general": {"update_timestamp": format_time(time)},
        "pilots": [times | entry for entry in pilots],
        "prefiles": [times | entry for entry in prefiles],
    }
    return json.dumps(content).encode()


def apply_snapshot(content, now=None):
    parsed = parse_snapshot(content, current_reference())
    with editing(now) as adl:
        adl.apply(parsed.reports)
        adl.age(parsed.time)


def feed(*pilots, prefiles=(), time=None):
    apply_snapshot(snapshot(pilots, prefiles, time))


def logged_events(*types):
    events = [json.loads(event.message) for event in Event.objects.order_by("seq")]
    return [event for event in events if not types or event["type"] in types]
