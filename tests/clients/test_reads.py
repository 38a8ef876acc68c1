"""Reads, as programs written for the PHP service send them."""

import gzip
import json
from datetime import timedelta

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.models import AdlFlight
from flights.retention import forget_flights
from swim.core import API_ROOT, version
from swim.core.times import format_time, utc_now
from tests.ingest.pushing import ago, ahead, flight, push_flights
from tests.support.api import Api, openapi_document
from tests.support.snapshots import OVER_DENVER, feed, pilot
from tests.web.sound_requests import populate

ALOFT = {"altitude": 35000, "ground_speed": 450, "phase": "ENROUTE"}


@pytest.fixture
def fleet(api):
    push_flights(
        api,
        flight("SAS650", dept_icao="KLAX", dest_icao="KJFK", lat=40, lon=-80, **ALOFT)
        | {"aircraft_type": "A320", "out_utc": ago(240), "etd_utc": ago(300)},
        flight("DAL1", lat=40, lon=-80, aircraft_type="B738", out_utc=ago(60), **ALOFT),
        flight("DAL2", dept_icao="EGLL", dest_icao="KDEN", etd_utc=ahead(120)),
        flight("UAL3", dept_icao="KDEN", dest_icao="KLAX", is_active=False),
    )


def callsigns(reply):
    return [row["identity"]["aircraft_identification"] for row in reply["data"]]


def listed(api, query):
    reply = api.get(f"/flights?{query}").json()
    assert "warnings" not in reply
    return " ".join(callsigns(reply))


@pytest.mark.parametrize(
    "path", ["/flights.php", "/flights/index.php", "//flights", "/flights.php/"]
)
def test_each_form_of_a_path_is_the_same_route(api, fleet, path):
    assert api.data(path) == api.data("/flights")
    assert api.post("/ingest/adl.php", {"flights": [flight("VPA1")]}).json()["data"]["created"] == 1
    assert api.data("/metering/KJFK.php")["airport"] == "KJFK"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        *[
            (f"{name}=KJFK", "SAS650")
            for name in ("DEST_ICAO", "destIcao", "dest-icao", "dest_icao[]")
        ],
        *[(f"{name}=KJFK", "SAS650") for name in ("destination", "arr_icao")],
        *[(f"{name}=KJFK", "DAL1") for name in ("dep_icao", "departure", "origin")],
        ("limit=1", "DAL1"),
        ("active=1&status=active&_=1700000000", "DAL1 DAL2 SAS650"),
        ("active=0", "UAL3"),
        ("airport=JFK", "DAL1 SAS650"),
        ("airports=KDEN,EGLL", "DAL2"),
        ("airline=dal", "DAL1 DAL2"),
        ("aircraft_type=a320,B772", "SAS650"),
        ("callsign=sas 650", "SAS650"),
        ("phase=prefile", "DAL2"),
        ("phase=cruise,taxiing,departed,DESCENT", "DAL1 SAS650"),
        ("sort=-callsign", "SAS650 DAL2 DAL1"),
        ("sort=eta", "SAS650 DAL1 DAL2"),
        ("sort=-etd", "DAL2 DAL1 SAS650"),
    ],
)
def test_each_spelling_picks_its_flights(api, fleet, query, expected):
    assert listed(api, query) == expected


def test_nulls_sort_last_either_way(api, fleet):
    push_flights(api, flight("AAL1", dest_icao="ZZZZ"))
    assert listed(api, "sort=distance&callsign=*1,SAS") == "SAS650 DAL1 AAL1"
    assert listed(api, "sort=-distance&callsign=*1,SAS") == "DAL1 SAS650 AAL1"


def test_the_departure_window_is_on_the_actual_time_or_else_the_estimate(api, fleet):
    assert listed(api, f"dep_window_start={ago(250)}&dep_window_end={ago(30)}") == "DAL1 SAS650"
    assert listed(api, f"dep_window_start={ago(30)}") == "DAL2"


def test_a_date_is_that_whole_day(api):
    noon = (utc_now() - timedelta(days=1)).replace(hour=12)
    feed(pilot("UAL1"), time=noon)
    day, before = (f"{noon - timedelta(days=n):%Y-%m-%d}" for n in (0, 1))
    assert listed(api, f"from={day}&to={day}") == "UAL1"
    assert listed(api, f"from={before}&to={before}") == ""


@pytest.mark.parametrize(
    ("query", "parameter", "says"),
    [
        ("callsing=DAL1", "callsing", "Did you mean callsign?"),
        ("dep_icao=KJFK,QQQQ", "dept_icao", "no airport 'QQQQ'"),
        ("dest_artcc=ZYN", "dest_artcc", "no ARTCC 'ZYN'"),
        ("%E2%9C%88%0D%0A=1", "✈\r\n", "It takes status"),
    ],
)
def test_what_means_nothing_gets_a_warning_or_a_refusal(api, fleet, query, parameter, says):
    for _ in range(2):  # The second is served from the cache.
        packed = api.get(f"/flights?{query}", {"Accept-Encoding": "gzip"}).content
        body = gzip.decompress(packed) if packed.startswith(b"\x1f") else packed
        assert body.count(b'"warnings"') == 1
        (warning,) = json.loads(body)["warnings"]
        assert warning["parameter"] == parameter
        assert says in warning["message"]
    for format_ in ("csv", "xml", "ndjson", "kml", "trx", "geojson"):
        assert says in api.get(f"/flights?{query}&format={format_}")["X-SWIM-Warning"]
    refusal = api.get(f"/flights?{query}&strict=true")
    assert refusal.status_code == 400
    assert says in refusal.json()["message"]


def test_every_get_route_warns_of_a_misspelt_parameter(api):
    known = populate(api)
    routes = {
        path: each["get"] for path, each in openapi_document()["paths"].items() if "get" in each
    }
    assert len(routes) > 20
    for route, operation in routes.items():
        path = route.removeprefix(API_ROOT).format(**known)
        needed = {"callsign": "UAL123", "route_string": "DCT"}
        names = {
            parameter["name"] for parameter in operation["parameters"] if parameter["in"] == "query"
        }
        query = {name: value for name, value in needed.items() if name in names}
        assert "X-SWIM-Warning" not in api.get(path, **query), path
        reply = api.get(path, **query, callsing="UAL123")
        assert "'callsing'" in reply["X-SWIM-Warning"], path
        assert [each["parameter"] for each in reply.json()["warnings"]] == ["callsing"], path


def test_a_strict_push_with_an_unknown_parameter_stores_nothing(api):
    assert api.post("/ingest/adl?dry_run=1&strict=1", {"flights": [flight()]}).status_code == 400
    assert api.data("/flights") == []


def test_a_callsign_names_its_active_flight_or_else_its_latest(api):
    def found():
        by_query, by_path = api.data("/flight", callsign="vpa 123"), api.data("/flights/vpa123")
        assert by_query == by_path
        return by_path["flight_plan"]["arrival_aerodrome"]

    push_flights(api, flight(dest_icao="KDEN", is_active=False))
    push_flights(api, flight(dest_icao="KLAX", is_active=False))
    assert found() == "KLAX"
    push_flights(api, flight(dest_icao="EGLL", lat=45, lon=-50, **ALOFT))
    push_flights(api, flight(dept_icao="EGLL", dest_icao="KJFK", etd_utc=ahead(600)))
    assert found() == "EGLL"
    assert api.get("/flights/NOBODY1").status_code == 404


def test_a_flight_key_may_have_bars(api, fleet):
    key = api.flight("DAL1")["flight_key"]
    assert api.data("/flight", flight_key=key.replace("_", "|"))["flight_key"] == key


def test_rfc_7946_gives_metres_and_cuts_a_track_at_180(api):
    start = utc_now() - timedelta(minutes=5)
    for step, lon in enumerate((179.9, -179.9)):
        place = OVER_DENVER | {"latitude": 50 + step / 50, "longitude": lon, "heading": 80}
        feed(pilot(place=place), time=start + timedelta(minutes=step))
    for path in ("/positions", "/flights", "/flights/UAL123"):
        for strict, height in (False, 35000), (True, 10668):
            (feature,) = api.get(path, format="geojson", rfc7946=strict).json()["features"]
            assert feature["geometry"]["coordinates"] == [-179.9, 50.02, height]
    assert api.get("/flight/track", callsign="UAL123").json()["geometry"]["type"] == "LineString"
    track = api.get("/flight/track", callsign="UAL123", rfc7946=1).json()
    assert track["geometry"]["coordinates"] == [
        [[179.9, 50, 10668], [180, 50.01, 10668]],
        [[-180, 50.01, 10668], [-179.9, 50.02, 10668]],
    ]
    assert track["properties"]["times"][1:3] == [format_time(start + timedelta(seconds=30))] * 2


LEGS = st.sets(
    st.tuples(
        st.sampled_from(["A1", "A10", "A2", "B-1", "B1"]), st.sampled_from(["KLAX", "KDEN", "EGLL"])
    )
)


@pytest.mark.parametrize("status", ["active", "all"])
@pytest.mark.parametrize("sort", ["callsign", "-callsign"])
def test_a_cursor_gives_each_flight_that_stayed_exactly_once(db, status, sort):
    api = Api()

    def send(legs, **values):
        if legs:
            push_flights(
                api, *(flight(name, dest_icao=end, **values) for name, end in sorted(legs))
            )

    def uids():
        return [row["flight_uid"] for row in api.data("/flights", status=status, sort=sort)]

    @settings(max_examples=12)
    @given(LEGS, st.integers(1, 3), st.lists(st.tuples(LEGS, LEGS, st.booleans()), max_size=3))
    def check(first, size, changes):
        with transaction.atomic():
            send(first)
            stayed, seen, query = uids(), [], {"status": status, "sort": sort, "per_page": size}
            while True:
                reply = api.get("/flights", **query).json()
                seen += [row["flight_uid"] for row in reply["data"]]
                query["cursor"] = reply["pagination"]["next_cursor"]
                assert reply["pagination"]["has_more"] is bool(query["cursor"])
                if not query["cursor"]:
                    break
                if changes:
                    coming, going, is_deleted = changes.pop()
                    send(coming)
                    send(going, is_active=False)
                    if is_deleted:
                        forget_flights(AdlFlight.objects.filter(is_active=False))
                    stayed = list(filter(set(uids()).__contains__, stayed))
            transaction.set_rollback(True)
        version.announce()
        assert len(seen) == len(set(seen))
        assert [uid for uid in seen if uid in stayed] == stayed

    check()


def test_an_order_that_changes_has_no_cursor(api, fleet):
    first = api.get("/flights", per_page=1)
    cursor = first.json()["pagination"]["next_cursor"]
    second = api.get("/flights", per_page=1, cursor=cursor)
    assert (callsigns(second.json()), second.json()["pagination"]["page"]) == (["DAL2"], 2)
    assert f'cursor={second.json()["pagination"]["next_cursor"]}>; rel="next"' in second["Link"]
    assert api.get("/flights", per_page=1, sort="eta").json()["pagination"]["next_cursor"] is None
    for sort in ("eta", "-callsign"):
        assert api.get("/flights", cursor=cursor, sort=sort).json()["message"].startswith("cursor")
