"""Rows of our own, and short ways to send them."""

from datetime import timedelta

from swim.core.times import format_time, utc_now


def ago(minutes=0, seconds=0):
    return format_time(utc_now() - timedelta(minutes=minutes, seconds=seconds))


def ahead(minutes):
    return ago(-minutes)


def flight(callsign="VPA123", **changes):
    return {"callsign": callsign, "dept_icao": "KJFK", "dest_icao": "KLAX"} | changes


def track(callsign="VPA123", **changes):
    place = {"latitude": 40.0, "longitude": -98.0, "altitude_ft": 35000, "ground_speed_kts": 450}
    return {"callsign": callsign} | place | changes


def oooi(event, time, callsign="VPA123", **payload):
    message = {"type": "oooi", "callsign": callsign, "timestamp": time}
    return message | {"payload": {"event": event, **payload}}


def data_of(response):
    assert response.status_code == 200, response.content
    return response.json()["data"]


def push_flights(api, *rows, **beside):
    return data_of(api.post("/ingest/adl", {"flights": rows, **beside}))


def push_tracks(api, *rows, **beside):
    return data_of(api.post("/ingest/track", {"tracks": rows, **beside}))


def push_metering(api, *rows, airport="KLAX", **beside):
    return data_of(api.post("/ingest/metering", {"airport": airport, "metering": rows, **beside}))


def push_messages(api, *messages, source="hoppie"):
    return data_of(api.post("/ingest/acars", {"source": source, "messages": messages}))


def counts(data):
    """The counts that are not zero, but for `processed`."""
    skipped = ("processed", "ignored_count")
    return {name: n for name, n in data.items() if type(n) is int and n and name not in skipped}


def ignored(data):
    return {entry["field"]: entry["reason"] for entry in data["ignored"]}
