import pytest
from lxml import etree

from swim.core.times import format_time
from tests.routes.flying import C, D, between, flying
from tests.support.api import Api
from tests.support.snapshots import KJFK, feed
from tests.tmi import as_manager
from tests.tmi.traffic import gdp, noon, stored, waiting

pytestmark = pytest.mark.usefixtures("own_navigation", "db")
SHUTTLE = {"route_string": "QQAAA Q901 QQCCC Z999 QQDDD", "origin": "dca", "dest": "KJFK"}


def test_a_trajectory_follows_the_edct(api):
    for callsign in ("AAL1", "AAL2"):
        uid = waiting(callsign, noon(), fp_route=SHUTTLE["route_string"])
    before = api.data("/flight/trajectory", flight_uid=uid)
    as_manager.issue(gdp(noon(), program_rate=2), "test")
    flight = stored("AAL2")
    after = api.data("/flight/trajectory", gufi=flight.gufi)
    assert (after["flight_uid"], after["basis"], after["unresolved"]) == (uid, "route", ["Z999"])
    assert before["points"][0]["time"] < after["points"][0]["time"] == format_time(flight.edct_utc)
    assert after["points"][-1]["time"] == format_time(flight.eta_runway_utc)
    assert [stay["artcc"] for stay in after["airspace"]][-1] == "ZNY"


def test_a_trajectory_as_geojson_and_kml(api):
    feed(flying("UAL1", between(C, D)), flying("UAL2", KJFK))
    uid, arrived = stored("UAL1").flight_uid, stored("UAL2").flight_uid
    points = api.data("/flight/trajectory", flight_uid=uid)["points"]
    feature = api.get("/flight/trajectory", flight_uid=uid, format="geojson").json()
    assert feature["geometry"]["coordinates"][-1] == pytest.approx([-73.78, 40.64, 13], abs=0.01)
    assert feature["properties"]["times"] == [point["time"] for point in points]
    kml = etree.fromstring(api.get("/flight/trajectory", flight_uid=uid, format="kml").content)
    names = [each.text for each in kml.iterfind(".//{*}Placemark/{*}name")]
    assert names == ["UAL1", "QQWWD", "QQWWE", "KJFK"]
    ended = api.get("/flight/trajectory", flight_uid=arrived, format="geojson").json()
    assert (ended["geometry"], ended["properties"]["reason"]) == (None, "It has landed")
    assert api.get("/flight/trajectory", flight_uid=999).status_code == 404


def test_resolving_a_route(api):
    found = api.data("/routes/resolve", **SHUTTLE)
    assert found["expanded_route"] == "KDCA QQAAA QQV QQBBB QQCCC QQDDD KJFK"
    assert found["waypoints"][2] == {
        "seq": 3, "fix": "QQV", "lat": 39.2, "lon": -76, "type": "airway_Q901"
    }  # fmt: skip
    assert (found["origin"], found["waypoint_count"], found["unresolved"]) == ("KDCA", 7, ["Z999"])
    assert found["total_distance_nm"] == pytest.approx(235, abs=1)
    assert found["artccs_traversed"] == ["ZDC", "ZNY"]
    inline = api.data("/routes/resolve", route_string=f"kdca/01 {SHUTTLE['route_string']} KJFK")
    assert inline["waypoints"] == found["waypoints"]
    nothing = api.data("/routes/resolve", route_string="QQNEW")
    assert (nothing["waypoints"], nothing["unresolved"]) == ([], ["QQNEW"])


@pytest.mark.parametrize(
    ("changes", "code", "message"),
    [
        ({"route_string": " "}, "MISSING_PARAM", "route_string is required"),
        ({"route_string": "A" * 4001}, "INVALID_PARAMETER", "at most 4000 characters"),
        ({"dest": "QQQQ"}, "INVALID_PARAMETER", "dest must be an airport"),
    ],
)
def test_a_route_that_cannot_be_resolved_is_refused_by_name(api, changes, code, message):
    refusal = api.get("/routes/resolve", **SHUTTLE | changes).json()
    assert (refusal["status"], refusal["code"]) == (400, code)
    assert message in refusal["message"]


def test_any_key_resolves_a_batch_in_which_a_failure_costs_only_itself():
    public = Api("public")
    rows = [SHUTTLE, SHUTTLE | {"origin": []}, "QQAAA QQDDD", None]
    found = public.post("/routes/resolve", {"routes": rows}).json()["data"]
    assert found["count"] == 4
    assert found["routes"][0] == public.data("/routes/resolve", **SHUTTLE)
    errors = [row.get("error") for row in found["routes"]]
    assert errors == [None, "origin must be text", None, "route_string is required"]
    for body, code in (({"routes": [SHUTTLE] * 51}, "BATCH_TOO_LARGE"), ({}, "MISSING_PARAM")):
        assert public.post("/routes/resolve", body).json()["code"] == code
    assert Api(None).post("/routes/resolve", {"routes": rows}).status_code == 401


def test_strict_geojson_is_in_metres_and_cut_at_180(api):
    place = between((-17, 179), (-16, -178), 0.1)
    feed(flying("FJI1", place, "17S179E 16S178W", departure="NFFN", arrival="NSFA"))
    feature = api.get(
        "/flight/trajectory", callsign="FJI1", format="geojson", rfc7946="true"
    ).json()
    west, east = feature["geometry"]["coordinates"]
    assert (west[0][2], west[-1][0], east[0][0]) == (10_668, 180, -180)
    assert feature["properties"]["names"][len(west) + 1] == "16S178W"
    assert len(feature["properties"]["times"]) == len(west + east)
