"""Pushes, as programs written for the PHP service send them."""

from datetime import timedelta

import pytest

from flights.phase_names import OTHER_NAMES
from ingest.models import SourceActivity
from swim.core.times import utc_now
from tests.ingest.pushing import (
    ago,
    ahead,
    counts,
    data_of,
    flight,
    ignored,
    oooi,
    push_flights,
    push_tracks,
    track,
)
from tests.support.api import Api
from tests.support.snapshots import OVER_DENVER, feed, pilot

PHASES = {
    "PREFLIGHT": "PREFILE",
    "DEPARTING": "PUSHBACK TAXI_OUT TAXIING OUT",
    "CLIMBING": "TAKEOFF DEPARTURE DEPARTED OFF CLIMB",
    "ENROUTE": "CRUISE",
    "DESCENDING": "DESCENT",
    "APPROACH": "LANDING",
    "LANDED": "TAXI_IN ON",
    "ARRIVED": "IN",
}


@pytest.fixture
def airline(db):
    return Api("partner", callsign_prefixes=["VPA"])


def legs(api, callsign):
    return api.data("/flights", callsign=callsign, status="all", format="legacy")


def hand_off(api, facility="ZLA", **row):
    body = {"facility_id": facility, "handoffs": [{"callsign": "UAL123", "from_sector": "1"} | row]}
    return data_of(api.post("/ingest/vnas/handoff", body))


def sector(api):
    return api.flight("UAL123")["position"]["current_sector"]


@pytest.mark.parametrize("wrap", [lambda row: row | {"source": "vam"}, lambda row: [row]])
def test_a_bare_object_or_array_is_a_batch(airline, wrap):
    def send(route, row):
        data = data_of(airline.post(route, wrap(row), headers={"X-SWIM-Source": "vam"}))
        assert not data["ignored"]
        return counts(data)

    assert send("/ingest/adl", flight()) == {"created": 1}
    assert send("/ingest/track", track()) == {"updated": 1}
    assert send("/ingest/acars", oooi("OFF", off := ago(50)))["oooi_updated"] == 1
    record = airline.flight("VPA123")
    assert (record["position"]["latitude"], record["times"]["off"]) == (40, off)


def test_a_row_with_no_airports_goes_to_the_active_flight_and_creates_none(api):
    push_flights(api, flight())
    data = push_flights(api, {"callsign": "VPA9"}, {"callsign": "VPA123", "phase": "pushback"})
    assert counts(data) == {"updated": 1, "errors": 1}
    assert data["error_details"][0]["error"].startswith("dept_icao is required")
    (record,) = api.data("/flights", status="all", format="legacy")
    assert record["progress"]["phase"] == "DEPARTING"


@pytest.mark.parametrize("other", ["pair", "date", "both", "arrival date"])
def test_another_pair_or_date_is_another_leg(api, other):
    feed(pilot("VPA123"))
    before, later = legs(api, "VPA123"), ahead(20 * 24 * 60)
    row = flight(dept_icao="KLAX", dest_icao="KDEN" if other in ("pair", "both") else "KJFK")
    row |= {"pair": {}, "arrival date": {"lgta_utc": later}}.get(other, {"lgtd_utc": later})
    assert counts(push_flights(api, row)) == {"created": 1}
    assert counts(push_flights(api, row)) == {"updated": 1}
    live, _ = legs(api, "VPA123")
    assert [live] == before


def test_a_pushed_flight_that_diverts_stays_one_flight(api):
    push_flights(api, flight(phase="ENROUTE"))
    push_flights(api, flight(dest_icao="KDEN", phase="DESCENT"))
    assert [leg["flight_plan"]["destination"] for leg in legs(api, "VPA123")] == ["KDEN"]


def test_one_bad_optional_value_does_not_cost_the_position(api):
    data = push_flights(api, flight(lat=41, lon=-90, squawk="5678", phase="BOARDING SOON"))
    assert ignored(data).keys() == {"squawk", "phase"}
    assert api.flight("VPA123")["position"]["latitude"] == 41
    assert ignored(push_tracks(api, track(squawk="5678"))).keys() == {"squawk"}
    position = api.flight("VPA123")["position"]
    assert (position["latitude"], position["squawk"]) == (40, None)


@pytest.mark.parametrize(("phase", "names"), PHASES.items())
def test_each_name_of_a_phase(api, phase, names):
    assert len(names.split()) == len(OTHER_NAMES[phase])
    rows = [flight(f"VPA{n}", phase=name.lower()) for n, name in enumerate(names.split())]
    assert not push_flights(api, *rows)["ignored"]
    found = api.data("/flights", status="all", phase=names.split()[0])
    assert [row["progress"]["flight_status"] for row in found] == [phase] * len(rows)


def test_an_airlines_own_names_are_stored(airline):
    std, sta = ahead(60), ahead(400)
    row = flight(std_utc=std, sta_utc=sta, aircraft_icao="B738", aircraft_type="Boeing 737")
    row |= {"operator_icao": "ual", "departure_gate": "B2", "arrival_gate": "74", "sid": "DEEZZ5"}
    assert not push_flights(airline, row | {"star": "ANJLL4"})["ignored"]
    push_flights(airline, flight(route="GREKI J80"))
    record = airline.flight("VPA123")
    assert (record["times"]["lgtd"], record["times"]["lgta"]) == (std, sta)
    assert (record["identity"]["aircraft_icao"], record["identity"]["airline_icao"]) == (
        "B738",
        "UAL",
    )
    names = ("departure_stand", "arrival_stand", "departure_procedure", "arrival_procedure")
    assert [record["flight_plan"][name] for name in names] == ["B2", "74", "DEEZZ5", "ANJLL4"]


def test_a_code_that_two_airports_share_is_settled_by_the_flight(real_reference, api):
    push_flights(api, flight(dept_icao="HND", dest_icao="KLAS", aircraft_type="C172"))
    assert api.flight("VPA123")["flight_plan"]["departure"] == "KHND"


@pytest.mark.parametrize(
    ("named", "source"),
    [
        *[
            (f"{name}_plugin", "simulator")
            for name in ("msfs", "xplane", "p3d", "xpilot", "vpilot")
        ],
        *[(name, "simulator") for name in ("xpilot", "vPilot")],
        *[(name, "virtual_airline") for name in ("php_client", "vatis", "vfds")],
    ],
)
def test_a_sources_other_names(airline, named, source):
    in_body = airline.post("/ingest/adl", {"flights": [flight()], "source": named})
    in_header = airline.post("/ingest/track", track(), headers={"X-SWIM-Source": named})
    assert in_body.json()["meta"]["source"] == in_header.json()["meta"]["source"] == source
    acars = airline.post("/ingest/acars", {"source": named, "messages": []}).json()
    assert acars.get("code") == (None if source == "simulator" else "INVALID_SOURCE")


def test_no_tolerance_lends_authority(airline):
    feed(pilot("UAL123"), pilot("VPA1"))
    before = airline.data("/flights")
    for source in ("V-NAS", "vatsim", "VATCSCC"):
        assert airline.post("/ingest/adl.php", flight(source=source)).status_code == 403
    assert Api(source="vnas").post("/ingest/track", track(source="xpilot")).status_code == 403
    foreign = track("ual 123", to_sector="09", to_facility="ZDV")
    for route in ("adl", "track.php", "vnas/track", "vnas/handoff"):
        assert Api("developer").post(f"/ingest/{route}", foreign).status_code == 403
        for body in (foreign, [foreign]):
            assert counts(data_of(airline.post(f"/ingest/{route}", body))) == {"errors": 1}
    assert counts(hand_off(airline, callsign="VPA1", to_sector="09")) == {"rejected": 1}
    control = [{"callsign": "VPA1", "source": "vatcscc", "edct": ahead(9), "aircraft_icao": "A388"}]
    assert counts(data_of(airline.post("/ingest/adl", control))) == {"rejected": 1}
    assert airline.data("/flights") == before
    assert airline.post("/ingest/vnas/track", track("VPA1")).json()["meta"]["source"] != "vnas"


def test_vnas_tracks(api):
    feed(pilot())
    place = {"latitude": 39.9, "longitude": -104.6, "altitude_ft": None, "track_deg": 91.4}
    row = {"callsign": "UAL123", "gufi": "KZDV-77", "beacon_code": "2201", "position": place}
    row["timestamp"] = ago().replace("Z", ".1234567Z")
    body = {"facility_id": "ZDV", "system_type": "ERAM", "tracks": [row, {"callsign": "A1"}]}
    reply = api.post("/ingest/vnas/track", body).json()
    assert (counts(reply["data"]), reply["data"]["ignored"]) == ({"updated": 1, "errors": 1}, [])
    assert reply["meta"]["source"] == "vnas"
    expected = {"latitude": 39.9, "heading": 91, "squawk": "2201"}
    assert expected.items() <= api.flight("UAL123")["position"].items()


def test_a_hand_off_sets_the_sector_until_the_flight_leaves_its_artcc(api):
    start = utc_now() - timedelta(hours=3)
    over_lax = OVER_DENVER | {"latitude": 33.94, "longitude": -118.4}
    feed(pilot(place=over_lax), time=start)
    hand_off(api, to_sector="37", status="INITIATED")
    assert sector(api) is None
    hand_off(api, to_sector="37")
    assert sector(api) == "ZLA37"
    hand_off(api, to_sector=9, to_facility="KZDV", status="accepted")
    feed(pilot(place=OVER_DENVER), time=start + timedelta(minutes=100))
    assert sector(api) == "ZDV09"
    assert len(api.data("/flights", current_sector="zdv09")) == 1
    assert api.data("/flights", current_sector="ZLA37") == []
    feed(pilot(place=OVER_DENVER, longitude=-95), time=start + timedelta(minutes=160))
    assert sector(api) is None


def test_a_trx_track_sets_the_sector(api):
    data_of(api.post("/ingest/trx", "TRACK UAL123 B733 395100 1044000 420 350 0 ZDV ZDV46\n"))
    assert sector(api) == "ZDV46"
    assert " ZDV46\n" in api.get("/flights", format="trx").text


def test_connectors_are_judged_by_their_last_reports(db):
    for source, minutes in ("vnas", 1), ("hoppie", 20), ("vam", 90):
        SourceActivity.objects.create(
            source=source, reported_at=utc_now() - timedelta(minutes=minutes)
        )
    health = Api(None).get("/connectors/health").json()
    assert health.keys() == {"status", "connectors", "checked_at"}
    statuses = {each["key"]: each["status"] for each in health["connectors"]}
    expected = {"vnas": "OK", "hoppie": "DEGRADED", "vam": "DOWN", "crc": "DISABLED"}
    assert statuses.items() >= (expected | {"vatsim": "DISABLED"}).items()
    assert health["status"] == "DEGRADED"


@pytest.mark.parametrize("airport", ["jfk", " KJFK. ", "ＪＦＫ"])  # noqa: RUF001
def test_a_query_a_push_and_a_program_read_values_alike(api, airport):
    end = ahead(60)
    typed = end.replace("T", " ").replace("Z", " 00:00")
    row = flight(dept_icao="KLAX", dest_icao=airport, etd_utc=typed, is_active="on")
    assert not push_flights(api, row)["ignored"]
    stop = api.post("/tmi/programs", {"type": "gs", "airport": airport, "end_time": typed}).json()
    assert (stop["data"]["airport"], stop["data"]["end_time"]) == ("KJFK", end)
    assert (
        len(api.data("/flights", dest_icao=airport, dep_window_start=typed, connected="off")) == 1
    )
