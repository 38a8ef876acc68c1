"""Flights on the made-up airways in `navigation/`, whose names start with QQ."""

from datetime import UTC, datetime
from pathlib import Path

from flights.geo.circles import bearing_deg, distance_nm, point_at
from flights.routes.expansion import expand
from flights.traffic import Traffic
from ingest.parsers.vatsim import parse_snapshot
from tests.support.snapshots import pilot, plan, snapshot

NAVIGATION = Path(__file__).parent / "navigation"
NOON = datetime(2025, 3, 1, 12, tzinfo=UTC)
# From Los Angeles to New York, well north of the great circle by Chicago.
ACROSS = "QQWWA J903 QQWWE"
A, B, C, D = (35.5, -113), (38, -105), (42.5, -95), (42.5, -88)


def expanded(reference, text, origin="KDCA", destination="KJFK"):
    return expand(text, reference.airport(origin), reference.airport(destination), reference)


def between(start, end, share=0.5, **changes):
    """A pilot's place in the cruise, flying from one point to the other."""
    nm = distance_nm(*start, *end) * share
    lat, lon = point_at(*start, bearing_deg(*start, *end), nm)
    place = {"latitude": lat, "longitude": lon, "heading": round(bearing_deg(lat, lon, *end))}
    return place | {"altitude": 35_000, "groundspeed": 480} | changes


def flying(callsign, place, route=ACROSS, **filed):
    return pilot(callsign, place, flight_plan=plan(route=route, **filed))


def tracked(reference, *pilots):
    traffic = Traffic(reference, NOON)
    traffic.apply(parse_snapshot(snapshot(pilots, time=NOON), reference).reports)
    return list(traffic.flights.values())
