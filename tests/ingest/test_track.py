from ingest.activity import last_reports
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
