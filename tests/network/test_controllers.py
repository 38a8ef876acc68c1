import gzip
import json
from datetime import timedelta

import pytest
from django.core.management import call_command

from flights.atc.models import Controller
from flights.atc.roster import directory_of
from flights.models import AdlPosition
from flights.reference.current import current_reference
from ingest.feed.recording import read_file, replay_source, save_snapshot
from ingest.parsers.atc import read_roll
from swim.core.models import Event
from swim.core.times import format_time, parse_time, utc_now
from swim.web.tasks import apply_retention
from tests.network.stations import Network, atis, controller
from tests.support.data import data_path
from tests.support.snapshots import KJFK, feed, logged_events, pilot, plan

NEW_YORK = [controller(each) for each in ("KZNY_CTR", "JFK_TWR", "NY_CAM_APP", "JFK_DEL")]


@pytest.fixture
def online(play):
    network = Network()
    return lambda *stations, **options: play(network.snapshot(*stations, **options))


def callsigns(api, **params):
    return [row["callsign"] for row in api.data("/controllers", **params)]


def news():
    return [
        (event["type"], event["data"]["callsign"])
        for event in logged_events("atc.online", "atc.offline", "atis.updated")
    ]


def test_a_controller_is_served_with_its_facility_and_no_name(api, online):
    online(controller("JFK_1_TWR", last_updated="2026-01-16T18:30:00Z"), controller("XQZY_GND"))
    tower, unknown = api.data("/controllers")
    assert tower.pop("position") == pytest.approx(
        {"latitude": 40.64, "longitude": -73.78}, abs=0.01
    )
    assert tower == {
        "cid": 1234567,
        "callsign": "JFK_1_TWR",
        "frequency": 119.1,
        "facility": {"type": "TWR", "id": "KJFK", "name": current_reference().airport("KJFK").name},
        "rating": 3,
        "logon_time": "2026-01-16T18:00:00Z",
        "last_updated": "2026-01-16T18:30:00Z",
    }
    assert (unknown["facility"]["id"], unknown["position"]) == (None, None)
    assert "Stored" not in str([*Controller.objects.values(), *Event.objects.values()])


def test_observers_and_bad_rows_cost_only_themselves(api, online, play):
    online(
        controller("AB_OBS"),
        controller("LGA_TWR", facility=0),
        controller("EWR_TWR", frequency="199.998"),
        controller(["JFK_GND"]),
        controller(" jfk_twr ", frequency=None, cid="x", logon_time=5, rating={}),
        controller("JFK_TWR", last_updated="2001-01-01T00:00:00Z"),
    )
    (tower,) = api.data("/controllers")
    assert (tower["callsign"], tower["frequency"], tower["cid"]) == ("JFK_TWR", None, None)
    document = json.loads(Network().snapshot(pilots=[pilot("DAL9")])) | {"controllers": 7}
    document["general"]["update_timestamp"] = format_time(utc_now())
    play(json.dumps(document).encode())
    assert api.flight("DAL9")["progress"]["is_connected"]


@pytest.mark.parametrize(
    ("params", "expected"),
    [
        ({}, "EGLL_TWR JFK_DEL JFK_TWR KZNY_CTR NY_CAM_APP"),
        ({"callsign": "jfk"}, "JFK_DEL JFK_TWR"),
        ({"callsign": "*_twr"}, "EGLL_TWR JFK_TWR"),
        ({"facility_type": "ctr,app"}, "KZNY_CTR NY_CAM_APP"),
        ({"facility_type": "ATIS"}, "KJFK_ATIS"),
        ({"facility_id": "lhr,N90,KZNY"}, "EGLL_TWR KZNY_CTR NY_CAM_APP"),
        ({"artcc": "KZNY"}, "JFK_DEL JFK_TWR KZNY_CTR NY_CAM_APP"),
        ({"per_page": 2, "page": 2}, "JFK_TWR KZNY_CTR"),
    ],
)
def test_filters(api, online, params, expected):
    online(*NEW_YORK, controller("EGLL_TWR"), atis("KJFK_ATIS"))
    assert callsigns(api, **params) == expected.split()


def test_geojson_gives_the_airspace_covered(api, online):
    online(*NEW_YORK[:3], controller("XQZY_CTR"))
    features = api.get("/controllers", format="geojson").json()["features"]
    shapes = {each["id"]: each["geometry"] and each["geometry"]["type"] for each in features}
    assert shapes == {
        "JFK_TWR": "Point", "KZNY_CTR": "Polygon", "NY_CAM_APP": "Polygon", "XQZY_CTR": None,
    }  # fmt: skip
    assert [-78, 39.5] in features[1]["geometry"]["coordinates"][0]


def test_a_dropout_of_one_snapshot_fires_nothing(api, online):
    tower = controller("JFK_TWR")
    for stations in ([tower], [], [tower], []):
        online(*stations)
        assert (news(), callsigns(api)) == ([("atc.online", "JFK_TWR")], ["JFK_TWR"])
    online()
    assert (news()[1:], callsigns(api)) == ([("atc.offline", "JFK_TWR")], [])


def test_a_handover_is_announced_but_a_new_frequency_is_not(api, online):
    online(controller("JFK_TWR"))
    online(controller("JFK_TWR", frequency="123.900"))
    assert api.data("/controllers")[0]["frequency"] == 123.9
    online(controller("JFK_TWR", cid=7654321))
    assert [name for name, _ in news()] == ["atc.online", "atc.offline", "atc.online"]


def test_an_event_concerns_the_airports_and_artcc_that_are_covered(online):
    online(controller("KZNY_CTR"), controller("XQZY_TWR"))
    subjects = Event.objects.filter(type="atc.online").values_list("subject", flat=True)
    assert sorted(map(json.loads, subjects), key=str) == [
        {"airports": ["KJFK", "KLGA", "KEWR"], "artccs": ["ZNY"]},
        {"airports": [], "artccs": []},
    ]


def test_an_airport_has_its_atis_controllers_traffic_and_programs(api, online):
    text = ["INFO B <b>. ILS RWY 4L. DEPG", "RWY 22R. RWY 9 IN USE."]
    pilots = [pilot(), pilot("JBU1", KJFK, flight_plan=plan("KJFK", "KBOS")), pilot("DAL2")]
    for code in "ABB":
        online(*NEW_YORK, controller("BOS_TWR"), atis("KJFK_ATIS", *text, code=code), pilots=pilots)
    stop = {"type": "GS", "airport": "KJFK", "end_time": utc_now() + timedelta(hours=1)}
    api.post("/tmi/programs", stop)
    airport = api.data("/airports/jfk")
    assert (airport["icao"], airport["iata"], airport["artcc"]) == ("KJFK", "JFK", "ZNY")
    assert [each["ident"] for each in airport["runways"]] == ["04L", "22R"]
    assert airport["runways_in_use"] == {"arrival": ["04L"], "departure": ["22R"], "source": "atis"}
    assert [(each["code"], each["text"]) for each in airport["atis"]] == [("B", " ".join(text))]
    assert [each["callsign"] for each in airport["controllers"]] == [
        "JFK_DEL", "JFK_TWR", "NY_CAM_APP", "KZNY_CTR",
    ]  # fmt: skip
    assert (airport["inbound"], airport["outbound"]) == (2, 1)
    assert [each["program_type"] for each in airport["programs"]] == ["GS"]
    assert news().count(("atis.updated", "KJFK_ATIS")) == 2
    assert api.get("/airports/XQZY").status_code == 404


def test_the_atis_comes_ahead_of_traffic(api, online):
    assert api.data("/airports/KJFK")["runways_in_use"]["source"] is None
    feed(pilot("DAL2"), time=utc_now() - timedelta(seconds=40))
    landed = {
        "callsign": "DAL2",
        "on_utc": utc_now() - timedelta(minutes=1),
        "arrival_runway": "22R",
    }
    api.post("/ingest/adl", {"flights": [landed]})
    online()
    from_traffic = {"arrival": ["22R"], "departure": [], "source": "traffic"}
    assert api.data("/airports/KJFK")["runways_in_use"] == from_traffic
    inbound = AdlPosition.objects.filter(pk=api.flight("UAL123")["flight_uid"])
    assert inbound.get().memory["landing_deg"] == 211

    online(atis("KJFK_A_ATIS", "RWY 4L IN USE"), atis("KJFK_D_ATIS", "RWY 22R IN USE"))
    from_atis = {"arrival": ["04L"], "departure": ["22R"], "source": "atis"}
    assert api.data("/airports/KJFK")["runways_in_use"] == from_atis
    assert inbound.get().memory["landing_deg"] == 31

    online(atis("KJFK_A_ATIS", "RWY 4L IN USE"), atis("KJFK_D_ATIS", "RWY 4L/22R CLSD"))
    assert api.data("/airports/KJFK")["runways_in_use"]["arrival"] == []


def test_a_recording_keeps_stations_without_names(api, tmp_path):
    stations = controller("JFK_TWR"), controller("AB_OBS"), atis("KJFK_ATIS", "RWY 4L IN USE")
    path = save_snapshot(Network().snapshot(*stations), tmp_path)
    saved = gzip.decompress(path.read_bytes())
    assert b"Stored" not in saved
    assert b"AB_OBS" not in saved
    call_command("replay", tmp_path)
    assert callsigns(api) == ["JFK_TWR"]
    assert api.data("/airports/KJFK")["runways_in_use"]["arrival"] == ["04L"]
    later = json.loads(replay_source([tmp_path], lambda: utc_now() + timedelta(days=9))())
    moved = parse_time(later["controllers"][0]["logon_time"]) - parse_time("2026-01-16T18:00Z")
    assert moved.days == 9


def test_controllers_expire_when_the_feed_stays_away(api, online):
    online(controller("JFK_TWR"), controller("BOS_TWR"))
    Controller.objects.filter(pk="BOS_TWR").update(last_updated=utc_now() - timedelta(hours=2))
    apply_retention()
    assert (callsigns(api), news()[-1]) == (["JFK_TWR"], ("atc.offline", "BOS_TWR"))


def test_the_admin_shows_an_atis_as_text(admin_client, online):
    online(atis("KJFK_ATIS", "<script>x</script> RWY 4L IN USE"))
    assert "arrival 04L" in admin_client.get("/admin/atc/controller/").text
    page = admin_client.get("/admin/atc/controller/KJFK_5FATIS/change/").text
    assert "&lt;script&gt;x" in page


def test_real_callsigns_are_placed(real_reference):
    directory = directory_of(current_reference())
    for callsign, facility in {
        "LON_S_CTR": "EGTT", "NY_CTR": "ZNY", "EGKK__APP": "EGKK", "SY_TWR": "YSSY",
        "SJU_TWR": "TJSJ", "KDEN_D_ATIS": "KDEN", "LAX_DEP": "SCT", "AFRS_FSS": "AFRS",
    }.items():  # fmt: skip
        assert directory.place(callsign).id == facility
    assert directory.place("EGLL_N_APP").covers(current_reference().airport("EGLL"))
    assert [each.is_oceanic for each in directory.place("NY_FSS").sectors] == [True]
    assert [each.is_oceanic for each in directory.place("NY_CTR").sectors] == [False]

    files = data_path("atc").glob("*.jsonl")
    rows = [json.loads(line) for path in files for line in path.read_text().splitlines()]
    for path in data_path("feed").glob("*/*"):
        document = json.loads(read_file(path))
        rows += document.get("controllers", []) + document.get("atis", [])
    places = [directory.place(station.callsign) for station, _ in read_roll(rows, utc_now())]
    assert len(places) > 800
    assert sum(bool(each.id and each.position) for each in places) / len(places) >= 0.93
