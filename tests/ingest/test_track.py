from datetime import timedelta

import pytest

from flights.reference.current import current_reference
from ingest.activity import last_reports
from ingest.parsers.rows import BadRow, Context, read_rows
from ingest.parsers.track import TRACK, read_any_track, read_track
from swim.core.times import parse_time, utc_now
from tests.ingest.pushing import (
    ago,
    ahead,
    counts,
    flight,
    ignored,
    push_flights,
    push_tracks,
    track,
)
from tests.support.api import Api
from tests.support.snapshots import feed, pilot


def position(api):
    return api.flight("UAL123")["position"]


def test_a_track_moves_its_flight_and_creates_none(api):
    feed(pilot())
    row = {
        "callsign": "UAL123",
        "latitude": 40.6413,
        "longitude": -73.7781,
        "altitude_ft": 35000,
        "ground_speed_kts": 450,
        "heading_deg": 270,
        "vertical_rate_fpm": -500,
        "squawk": "1200",
        "track_source": "radar",
    }
    data = push_tracks(api, row, track("NOBODY1"))
    assert (data["processed"], data["ignored"]) == (2, [])
    assert counts(data) == {"updated": 1, "not_found": 1}
    expected = {"latitude": 40.6413, "heading": 270, "vertical_rate_fpm": -500, "squawk": "1200"}
    assert expected.items() <= position(api).items()
    assert len(api.data("/flights")) == 1


def test_a_better_source_holds_the_position_for_30_seconds(api):
    start = utc_now() - timedelta(seconds=31)
    feed(pilot(), time=start)
    push_tracks(api, track("UAL123", squawk="2000", timestamp=start), source="vnas")
    worse = track("UAL123", latitude=41, squawk="7000", timestamp=start + timedelta(seconds=30))
    data = push_tracks(api, worse, source="euroscope")
    assert (counts(data), ignored(data)) == ({"rejected": 1}, {"position": "outranked by vnas"})
    feed(pilot(), time=start + timedelta(seconds=15))
    assert position(api)["latitude"] == 40
    assert position(api)["squawk"] != "7000"
    push_tracks(api, worse | {"timestamp": ago()}, source="euroscope")
    assert (position(api)["latitude"], position(api)["squawk"]) == (41, "7000")


@pytest.mark.parametrize("minutes", [0.5, 4])
def test_a_fast_clock_locks_no_one_out_and_takes_nothing_from_radar(api, minutes):
    feed(pilot())
    partner, early = Api("partner"), track("UAL123", squawk="1111", timestamp=ahead(minutes))
    assert counts(push_tracks(partner, early)) == {"updated": 1}
    assert api.flight("UAL123")["_last_seen"] <= ago()
    feed(pilot(latitude=40.01, longitude=-98), time=utc_now() + timedelta(seconds=1))
    assert (position(api)["latitude"], position(api)["squawk"]) == (40.01, "4521")
    push_tracks(api, track("UAL123", latitude=40.02), source="vnas")
    assert ignored(push_tracks(partner, early)) == {"position": "outranked by vnas"}
    assert position(api)["latitude"] == 40.02


def test_a_trail_from_a_fast_clock_keeps_its_spacing(api):
    now = utc_now()
    push_flights(api, flight("UAL123"))
    trail = [
        track(
            "UAL123", latitude=40 + n / 8, heading_deg=40 * n, timestamp=now + timedelta(minutes=n)
        )
        for n in (1, 2)
    ]
    push_tracks(api, *trail)
    flown = api.get("/flight/track", flight_uid=api.flight("UAL123")["flight_uid"]).json()
    before, last = map(parse_time, flown["properties"]["times"])
    assert now <= last <= utc_now()
    assert last - before == timedelta(minutes=1)


def test_old_future_and_null_island_positions_are_rejected(api):
    feed(pilot())
    before = position(api)
    rows = [{"timestamp": ago(2)}, {"timestamp": ahead(7)}, {"latitude": 0, "longitude": 0}]
    assert counts(push_tracks(api, *(track("UAL123", **row) for row in rows))) == {"rejected": 3}
    assert position(api) == before


def test_the_hub_remembers_when_each_source_last_reported(db):
    assert last_reports() == {}
    for _ in range(2):
        push_tracks(Api(source="crc"), track())
    assert list(last_reports()) == ["crc"]


EDGES = [None, True, "", " ", "7", "0123", "8888", "a1", "A1\n", "A" * 33, "2026-01-01 10:00", []]
EDGES += [0, -0.4, 90.1, -180, 359.6, 360.1, 5001, -2001, 200_000, 10**400, float("nan")]


@pytest.mark.parametrize("name", [field.names[0] for field in TRACK.by_column.values()])
def test_the_quick_reader_agrees_with_the_thorough_one(name):
    context = Context("vnas", utc_now(), current_reference())
    rows = [track(longitude=0) | {name: value} for value in EDGES]

    def results(read):
        parsed = read_rows(rows, read, context)
        return [row if isinstance(row, BadRow) else (row.report, row.riders) for row in parsed]

    assert results(read_track) == results(read_any_track)
