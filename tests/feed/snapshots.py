"""Small snapshots of our own."""

import json
from datetime import UTC, datetime

from swim.core.times import format_time

NOON = datetime(2025, 3, 1, 12, tzinfo=UTC)
PLAN = {
    "flight_rules": "I",
    "aircraft": "B738/M-SDE3FGHIRWY/LB1",
    "aircraft_faa": "B738/L",
    "departure": "KLAX",
    "arrival": "KJFK",
    "alternate": "KEWR",
    "cruise_tas": "450",
    "altitude": "35000",
    "deptime": "1015",
    "enroute_time": "0450",
    "remarks": "DOF/250301 /V/",
    "route": "DOTSS2 CNERY DCT LENDY8",
}


def pilot(callsign="UAL1", plan=None, **changes):
    return {
        "cid": 1000001,
        "name": "A Pilot's Name",
        "callsign": callsign,
        "latitude": 39.8561,
        "longitude": -104.6737,
        "altitude": 35000,
        "groundspeed": 470,
        "heading": 80,
        "transponder": "2345",
        "logon_time": "2025-03-01T10:00:00.1234567Z",
        "flight_plan": PLAN | (plan or {}),
        **changes,
    }


def snapshot(*pilots, at=NOON, prefiles=()):
    general = {"version": 3, "update_timestamp": format_time(at)}
    return json.dumps({"general": general, "pilots": pilots, "prefiles": prefiles}).encode()
