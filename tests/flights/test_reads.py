import gzip
import json
from datetime import timedelta

import pytest

from flights import records
from flights.adl import editing
from swim.core.times import format_time, utc_now
from tests.ingest.pushing import push_tracks, track
from tests.support.api import Api
from tests.support.snapshots import KJFK, KLAX, OVER_DENVER, feed, pilot, plan, prefile

PACIFIC = OVER_DENVER | {"latitude": 50, "altitude": 41000}


@pytest.fixture
def traffic(db):
    feed(
        pilot("UAL123"),
        pilot("UAL9", KLAX, flight_plan=plan("KLAX", "KDEN")),
        pilot("DAL456", KJFK, flight_plan=plan("KJFK", "EGLL"), cid=1234567),
        pilot("G-ABCD", PACIFIC, longitude=179.5, flight_plan=None),
        pilot("GAB1", PACIFIC, longitude=-179.5, flight_plan=None),
        prefiles=[prefile("BAW1", flight_plan=plan("EGLL", "KEWR"))],
    )


def callsigns(api, **params):
    return [row["identity"]["callsign"] for row in api.data("/flights", format="json", **params)]


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({}, "BAW1 DAL456 G-ABCD GAB1 UAL123 UAL9"),
        ({"status": "Completed"}, ""),
        ({"dest_icao": " kjfk , LHR,"}, "DAL456 UAL123"),
        ({"dest_icao": ["KJFK", "KDEN"]}, "UAL123 UAL9"),
        ({"dept_icao": "LAX", "dest_icao": "KDEN"}, "UAL9"),
        ({"artcc": "kzny"}, "BAW1 UAL123"),
        ({"dest_artcc": "ZDV"}, "UAL9"),
        ({"dep_artcc": "ZNY"}, "DAL456"),
        ({"current_artcc": "ZDV,ZLA"}, "UAL123 UAL9"),
        ({"dep_tracon": "sct"}, "UAL123 UAL9"),
        ({"dest_tracon": "N90"}, "BAW1 UAL123"),
        ({"current_tracon": "N90"}, "DAL456"),
        ({"strata": "low,superhigh"}, "DAL456 G-ABCD GAB1 UAL9"),
        ({"strata": "high"}, "UAL123"),
        ({"callsign": "ual"}, "UAL123 UAL9"),
        ({"callsign": "UAL1"}, ""),
        ({"callsign": "UAL1*,*456"}, "DAL456 UAL123"),
        ({"callsign": "*1,*2*,X*,Y*,*Z,UAL9,*-**D"}, "BAW1 G-ABCD GAB1 UAL123 UAL9"),
        ({"callsign": "*1,*2*,X*,Y*,*Z,UAL9", "dest_icao": "KJFK"}, "UAL123"),
        ({"callsign": "G-"}, "G-ABCD"),
        ({"callsign": "%,_AL*,'; --"}, ""),
        ({"cid": "1234567"}, "DAL456"),
        ({"phase": "preflight"}, "BAW1 DAL456 UAL9"),
        ({"connected": "no"}, "BAW1"),
        ({"tmi_controlled": "true"}, ""),
        ({"bounds": "-76,39,-72,42"}, "DAL456"),
        ({"bounds": "170, 40, -170, 60"}, "G-ABCD GAB1"),
    ],
)
def test_each_filter_picks_the_same_flights_on_both_routes(api, traffic, params, expected):
    assert callsigns(api, **params) == expected.split()
    features = api.get("/positions", **params).json()["features"]
    located = [callsign for callsign in expected.split() if callsign != "BAW1"]
    assert [feature["properties"]["callsign"] for feature in features] == located


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("status", "gone"),
        ("phase", "SOARING"),
        ("bounds", "1,2,3"),
        ("bounds", "nan,0,1,1"),
        ("bounds", "0,50,1,40"),
        ("cid", "9" * 30),
        ("dest_icao", "KJ\x00FK"),
        ("dest_icao", "KJFK," * 501),
        ("callsign", "A\x00"),
        ("sort", "altitude"),
        ("cursor", "nonsense"),
        ("strict", "perhaps"),
        ("from", "yesterday"),
        ("page", "first"),
        ("format", "yaml"),
        ("naming", "kebab"),
    ],
)
def test_a_bad_parameter_is_named(api, name, value):
    response = api.get("/flights", **{name: value})
    assert (response.status_code, response.json()["code"]) == (400, "INVALID_PARAMETER")
    assert response.json()["message"].startswith(name)


@pytest.mark.parametrize("form", ["*{}", "UAL{}*", "UAL{}"])
def test_a_list_may_have_500_callsigns(api, traffic, form):
    found = callsigns(api, status="all", callsign=",".join(map(form.format, range(10, 510))))
    assert found == (["DAL456", "UAL123"] if form == "*{}" else ["UAL123"])


def test_pages(api, traffic):
    second = api.get("/flights", per_page=4, page=2)
    assert second.json()["pagination"] == {
        "total": 6, "page": 2, "per_page": 4, "total_pages": 2, "has_more": False,
        "next_cursor": None,
    }  # fmt: skip
    assert second["X-Total-Count"] == "6"
    assert 'per_page=4&page=1>; rel="prev"' in second["Link"]
    assert callsigns(api, per_page=4, page=2) == ["UAL123", "UAL9"]
    assert callsigns(api, page=10**15) == []
    assert callsigns(api, per_page=0) == ["BAW1"]
    assert api.get("/flights", per_page=5000).json()["pagination"]["per_page"] == 1000


def test_one_flight_is_the_lists_record_by_any_of_its_names(api, traffic):
    (listed,) = api.data("/flights", callsign="UAL123")
    day = listed["first_tracked_time"][:10].replace("-", "")
    assert listed["gufi"] == f"VAT-{day}-UAL123-KLAX-KJFK"
    assert listed["flight_key"] == f"UAL123_KLAX_KJFK_{day}"
    assert api.data("/flight", flight_uid=listed["flight_uid"]) == listed
    assert api.data("/flight/", gufi=f" {listed['gufi'].lower()}") == listed
    assert api.data("/flight", flight_key=f"UAL123-KLAX-KJFK-{day}") == listed
    assert api.data("/flight", flight_key=f"G-ABCD-XXXX-XXXX-{day}")["gufi"].count("G-ABCD") == 1
    assert api.get("/flight").json()["code"] == "MISSING_PARAM"
    assert api.get("/flight", gufi="VAT-0").status_code == 404


def test_a_key_may_have_a_default_naming(traffic):
    api = Api("public", default_naming="both")
    identity = api.data("/flights", format="fixm")[0]["identity"]
    assert identity["callsign"] == identity["aircraft_identification"] == "BAW1"
    assert "callsign" not in Api("public").data("/flights", format="fixm")[0]["identity"]
    assert "aircraftIdentification" in api.data("/flights", naming="camel")[0]["identity"]


def test_a_repeated_read_runs_no_sql_for_flights(api, traffic, django_assert_max_num_queries):
    first = api.get("/flights")
    with django_assert_max_num_queries(2) as run:  # The key and the version may be due a check.
        assert api.get("/flights").content == first.content
    assert not [query for query in run.captured_queries if "flights_" in query["sql"]]


def test_a_new_read_takes_four_queries_however_long(api, traffic, django_assert_max_num_queries):
    with django_assert_max_num_queries(4 + 2):
        api.get("/flights", per_page=1000)


def test_lists_share_their_work_until_the_data_changes(api, traffic, django_assert_max_num_queries):
    everything = api.data("/flights")
    with django_assert_max_num_queries(3) as run:
        assert api.data("/flights", per_page=2, page=2) == everything[2:4]
    assert not [query for query in run.captured_queries if "flights_" in query["sql"]]
    feed(pilot("AAL1"), pilot("UAL123", latitude=39.9), time=utc_now() + timedelta(seconds=15))
    changed = api.data("/flights")
    assert len(changed) == len(everything) + 1
    assert changed[-2]["position"]["latitude"] == 39.9


def test_a_push_costs_the_lists_only_the_flights_that_it_changed(api, traffic, monkeypatch):
    before, read = api.data("/flights"), []
    each_row = records.each_row
    monkeypatch.setattr(records, "each_row", lambda uids: read.extend(uids) or each_row(uids))
    for latitude in (39.9, 39.91):  # Within one second, too.
        push_tracks(api, track("UAL123", latitude=latitude, longitude=-104.67))
        changed = [row for row in api.data("/flights") if row not in before]
        assert [row["position"]["latitude"] for row in changed] == [latitude]
    assert read == [changed[0]["flight_uid"]] * 2


def test_an_etag_holds_until_the_data_changes(api, traffic):
    known = {"If-None-Match": api.get("/flights")["ETag"]}
    with editing() as adl:
        adl.active()
    assert api.get("/flights", known).status_code == 304
    assert api.get("/flights", known, naming="camel").status_code == 200
    assert api.get("/flights", {"If-None-Match": "*"}).status_code == 304
    assert api.get("/flight", {"If-None-Match": "*"}, flight_uid=999).status_code == 404
    feed(pilot("UAL123", latitude=39.9), time=utc_now() + timedelta(seconds=15))
    assert api.get("/flights", known).status_code == 200


def test_gzip(api, traffic):
    packed = api.get("/flights", {"Accept-Encoding": "br, gzip"})
    assert json.loads(gzip.decompress(packed.content)) == api.get("/flights").json()
    assert "Content-Encoding" not in api.get("/flights", {"Accept-Encoding": "gzip;q=0"})


def test_completed_flights_are_found_by_time(api):
    start = utc_now() - timedelta(hours=3)
    feed(pilot("UAL1"), time=start)
    feed(pilot("UAL2"), time=start + timedelta(hours=1))
    feed(pilot("UAL3"), time=start + timedelta(hours=2))
    middle = start + timedelta(minutes=30)
    assert callsigns(api, status="completed") == ["UAL1", "UAL2"]
    assert callsigns(api, status="completed", to=format_time(middle)) == ["UAL1"]
    unescaped = middle.isoformat().replace("+", " ")
    assert callsigns(api, **{"from": unescaped}) == ["UAL2", "UAL3"]


def test_the_track_ends_at_the_present_position(api):
    start = utc_now() - timedelta(minutes=10)
    for minute in range(3):
        moved = pilot(longitude=-104.6 + minute / 6, heading=90)
        feed(moved, time=start + timedelta(minutes=minute))
    uid = api.flight("UAL123")["flight_uid"]
    track = api.get("/flight/track", flight_uid=uid).json()
    line, times = track["geometry"]["coordinates"], track["properties"]["times"]
    assert (line[0], line[-1]) == ([-104.6, 39.8561, 35000], [-104.26667, 39.8561, 35000])
    assert (len(times), times[0]) == (len(line), format_time(start))
    assert len(api.get("/flight/track", flight_uid=uid, format="csv").text.split()) == len(line) + 1
    assert "<LineString>" in api.get("/flight/track", flight_uid=uid, format="kml").text
