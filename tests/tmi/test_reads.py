import csv
import io
import json

import pytest
from lxml import etree

from swim.core.times import format_time
from tests.tmi import as_manager
from tests.tmi.traffic import (
    MINUTE,
    airborne,
    change,
    gdp,
    ground_stop,
    noon,
    waiting,
    worked_example,
)


@pytest.fixture
def start(db):
    start = noon()
    worked_example(start)
    waiting("DAL9", start, origin="KJFK", dest="KBOS")
    as_manager.issue(gdp(start), "test")
    as_manager.issue(ground_stop(start, airport="KBOS"), "test")
    return start


def callsigns(api, **params):
    return [row["callsign"] for row in api.data("/tmi/controlled", **params)]


def test_controlled_flights_show_their_control(api, start):
    reply = api.get("/tmi/controlled", per_page=1, page=4).json()
    (row,) = reply["data"]
    assert row["identity"]["callsign"] == row["identity"]["aircraft_identification"] == "BAW2"
    assert row["route"] == {"departure": "KDCA", "destination": "KJFK"}
    assert row["delay_minutes"] == row["tmi"]["delay"]["minutes"] == 12
    assert row["times"]["edct"] == format_time(start - 40 * MINUTE)
    assert (row["tmi"]["slot"]["status"], row["tmi"]["slot"]["slot_id"]) == ("ASSIGNED", 5)
    assert reply["pagination"]["total"] == 6
    assert reply["statistics"] == {
        "ground_stop": 1, "gdp": 5, "afp": 0, "restriction": 0, "reroute": 0,
        "by_airport": {"KJFK": 5, "KBOS": 1}, "by_artcc": {"ZNY": 5, "ZBW": 1},
    }  # fmt: skip
    (held,) = api.data("/tmi/controlled", airport="bos")
    assert held["tmi"]["ground_stop"] == {"held": True, "release_time": format_time(start)}


def test_controlled_filters(api, start):
    for alias in ("type", "program_type", "control_type"):
        assert callsigns(api, **{alias: "gs"}) == ["DAL9"]
    assert callsigns(api, artcc="KZBW") == callsigns(api, dept_icao="JFK") == ["DAL9"]
    assert len(callsigns(api, type="all")) == len(callsigns(api, type="gdp,GROUND_STOP")) == 6
    assert callsigns(api, phase="enroute") == []
    assert callsigns(api, phase="enroute", include_exempt="1") == ["XAA1"]
    assert api.get("/tmi/controlled", type="nope").json()["code"] == "INVALID_PARAMETER"


def test_demand_is_binned_by_phase_beside_the_rate(api, start):
    demand = api.data("/demand/jfk")
    bins = {each["start"]: each for each in demand["bins"]}
    assert (demand["airport"], len(bins)) == ("KJFK", 24)
    first, second = bins[format_time(start)], bins[format_time(start + 15 * MINUTE)]
    assert first["arrivals_by_phase"] == {"ENROUTE": 1, "PREFLIGHT": 2}
    assert (first["program_rate"], first["capacity"], second["arrivals"]) == (12, 3, 3)
    assert bins[format_time(start - 15 * MINUTE)]["program_rate"] is None
    assert first["departures"] == 1, "the stop at Boston holds DAL9 until then"
    assert api.data("/demand/KBOS", hours=1)["bins"][0]["ground_stop"]
    assert api.get("/demand/QQQQ").status_code == 404
    assert "hours must be" in api.get("/demand/KJFK", hours=25).json()["message"]


@pytest.fixture
def metered(db):
    for callsign in ("AAL1", "BAW1", "CPA1", "DAL1"):
        airborne(callsign, noon())
    change("BAW1", sequence_number=1, metering_status="FROZEN", metering_delay=2, arr_runway="04R")
    change("AAL1", sequence_number=2, metering_status="METERED", metering_delay=5)
    change("CPA1", metering_status="SUSPENDED", arrival_stream="North East")


def test_metering_is_by_sequence_in_camel_case(api, metered):
    data = api.data("/metering/jfk")
    assert [row["aircraftIdentification"] for row in data["flights"]] == ["BAW1", "AAL1", "CPA1"]
    assert data["summary"] == {"total": 3, "metered": 2, "frozen": 1, "avg_delay_minutes": 3.5}
    assert data["flights"][0].keys() >= {
        "departureAerodrome", "sequenceNumber", "estimatedRunwayTimeOfArrival", "delayValue",
        "frozenIndicator", "arrivalRunway",
    }  # fmt: skip


@pytest.mark.parametrize(
    ("path", "params", "expected"),
    [
        ("/metering/KJFK/sequence", {}, ["BAW1", "AAL1"]),
        ("/metering/KJFK", {"metered_only": "false"}, ["BAW1", "AAL1", "CPA1", "DAL1"]),
        ("/metering/KJFK", {"status": "metered,suspended"}, ["AAL1", "CPA1"]),
        ("/metering/KJFK", {"runway": "4r"}, ["BAW1"]),
        ("/metering/KJFK", {"stream": "north east"}, ["CPA1"]),
        ("/metering/KBOS", {}, []),
    ],
)
def test_metering_filters(api, metered, path, params, expected):
    assert [
        row["callsign"] for row in api.data(path, format="json", **params)["flights"]
    ] == expected


def test_metering_formats_agree(api, metered):
    def body(format_):
        return api.get("/metering/KJFK/sequence", format=format_).content

    rows = csv.DictReader(io.StringIO(body("csv").decode()))
    assert [row["metering_delay"] for row in rows] == ["2", "5"]
    assert etree.fromstring(body("xml")).xpath("//flight/metering_delay/text()") == ["2", "5"]
    assert [json.loads(line)["metering_delay"] for line in body("ndjson").splitlines()] == [2, 5]
    assert api.get("/metering/KJFK", format="kml").status_code == 400
