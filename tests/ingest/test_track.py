import pytest

from flights.reference.current import current_reference
from ingest.activity import last_reports
from ingest.parsers.rows import BadRow, Context, read_rows
from ingest.parsers.track import TRACK, read_any_track, read_track
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, counts, ignored, push_tracks, track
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
    feed(pilot())
    push_tracks(api, track("UAL123", squawk="2000"), source="vnas")
    worse = track("UAL123", latitude=41, squawk="7000")
    data = push_tracks(api, worse, source="euroscope")
    assert (counts(data), ignored(data)) == ({"rejected": 1}, {"position": "outranked by vnas"})
    feed(pilot())
    assert position(api)["latitude"] == 40
    assert position(api)["squawk"] != "7000"
    push_tracks(api, worse | {"timestamp": ago(seconds=-31)}, source="euroscope")
    assert (position(api)["latitude"], position(api)["squawk"]) == (41, "7000")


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
