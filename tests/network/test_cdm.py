import pytest

from ingest.cycle import run_cycle
from swim.core.times import format_time, parse_time, utc_now
from tests.stream.sockets import Socket, last_seq
from tests.support.api import Api
from tests.support.hubs import EmbeddedHub
from tests.support.snapshots import KLAX, feed, logged_events, pilot
from tests.tmi import as_manager
from tests.tmi.traffic import EN_ROUTE, MINUTE, gdp, ground_stop, stored, waiting

TAXI = 12 * MINUTE


@pytest.fixture
def vacdm(db):
    return Api(source="vacdm")


@pytest.fixture
def start():
    return utc_now().replace(second=0)


def push(api, callsign="UAL123", **values):
    return api.post("/ingest/cdm", {"updates": [{"callsign": callsign, **values}]}).json()["data"]


def told(callsign):
    events = logged_events("cdm.updated", "cdm.edct", "cdm.gs")
    return [each["data"]["message_type"] for each in events if each["data"]["callsign"] == callsign]


def test_estimates_follow_the_ttot_or_else_the_tobt(api, vacdm, start):
    feed(pilot(place=KLAX))
    assert push(vacdm, tobt=start + 50 * MINUTE, airport="lax", source="vIFF")["ignored"] == []
    flight = stored("UAL123")
    assert (flight.etd_utc, flight.etd_runway_utc) == (start + 50 * MINUTE, start + 62 * MINUTE)
    push(vacdm, exot=20)
    assert stored("UAL123").etd_runway_utc == start + 70 * MINUTE

    times = {"tsat": 55, "ttot": 77, "asrt": -1, "asat": 0}
    times = {name: format_time(start + MINUTE * minutes) for name, minutes in times.items()}
    push(vacdm, None, gufi=flight.gufi, readiness_state="boarding", **times)
    feed(pilot(place=KLAX))
    record = api.data("/flight", callsign="UAL123", format="legacy", include="provenance")
    tobt = format_time(start + 50 * MINUTE)
    assert record["cdm"] == {"tobt": tobt, **times, "exot": 20, "readiness_state": "BOARDING"}
    assert (record["times"]["etd"], record["times"]["etd_runway"]) == (times["tsat"], times["ttot"])
    assert record["provenance"]["ttot"]["source"] == "vacdm"
    status = api.data("/cdm/status", callsign="ual123")
    assert (status["readiness"], status["tmi_control"]) == ("BOARDING", None)
    assert status["times"]["ttot_utc"] == times["ttot"]

    push(vacdm, tobt=start + 90 * MINUTE)
    assert stored("UAL123").etd_runway_utc == start + 110 * MINUTE


def test_bad_rows_and_values_cost_only_themselves(api, vacdm, start):
    feed(pilot(place=KLAX))
    assert push(vacdm, "NEW1", tobt=start)["not_found"] == 1
    assert push(vacdm, airport="KORD", tobt=start)["not_found"] == 1
    assert push(vacdm, None, tobt=start)["errors"] == 1
    bad = {"tsat": "1969-12-31T23:59:59.999Z", "ttot": start + 2000 * MINUTE, "exot": -1}
    result = push(vacdm, tobt=start, **bad)
    assert (result["updated"], {each["field"] for each in result["ignored"]}) == (1, set(bad))
    assert api.get("/cdm/status", callsign="NEW1").status_code == 404
    assert api.get("/cdm/status").status_code == 400
    assert vacdm.post("/ingest/cdm", {"updates": [{}] * 501}).status_code == 400


def test_an_airline_sets_only_its_own_readiness_and_is_outranked(vacdm, start):
    feed(pilot(place=KLAX), pilot("DAL1", KLAX))
    airline = Api("partner", source="virtual_airline", callsign_prefixes=["UAL"], can_write=True)
    assert push(airline, "DAL1", tobt=start)["errors"] == 1
    result = push(airline, tobt=start, readiness_state="BOARDING", tsat=start)
    assert [each["field"] for each in result["ignored"]] == ["tsat"]
    push(vacdm, tobt=start + MINUTE)
    assert push(airline, tobt=start + 9 * MINUTE)["rejected"] == 1
    assert push(Api(source="simtraffic"), tobt=start)["rejected"] == 1
    assert (stored("UAL123").tobt_utc, stored("UAL123").tsat_utc) == (start + MINUTE, None)


def test_a_later_tobt_gives_up_the_slot_and_ready_takes_an_earlier_one(api, vacdm, start):
    for callsign in ("AAL1", "AAL2"):
        waiting(callsign, start + 100 * MINUTE)
    program = as_manager.issue(gdp(start + 60 * MINUTE, program_rate=6), "test")
    given = start + 40 * MINUTE
    assert (stored("AAL1").edct_utc, stored("AAL1").tsat_utc) == (given, given - TAXI)

    push(vacdm, "AAL1", tobt=given - TAXI + 3 * MINUTE)
    assert stored("AAL1").edct_utc == given
    for _ in range(2):
        push(vacdm, "AAL1", tobt=start + 65 * MINUTE)
        run_cycle()
    flight = stored("AAL1")
    assert flight.edct_utc == flight.etd_runway_utc == start + 80 * MINUTE
    assert told("AAL1") == ["EDCT", "CDM_UPDATE", "CDM_UPDATE", "EDCT_AMENDED"]

    for _ in range(2):
        push(vacdm, "AAL1", readiness_state="READY")
        run_cycle()
    assert told("AAL1")[4:] == ["CDM_UPDATE", "EDCT_AMENDED"]
    line = logged_events("cdm.edct")[-1]["data"]["message_body"]
    edct, was = start + 20 * MINUTE, flight.edct_utc
    assert (
        line
        == f"AAL1 NEW EDCT {edct:%H%M}Z, WAS {was:%H%M}Z, START UP {edct - TAXI:%H%M}Z (GDP KJFK)"
    )
    control = api.data("/cdm/status", callsign="AAL1")["tmi_control"]
    assert (control["program_name"], parse_time(control["edct_utc"])) == (program.name, edct)
    assert told("AAL2") == ["EDCT"]


def test_a_cancelled_flight_frees_its_slot_for_one_that_is_ready(vacdm, start):
    for callsign in ("AAL1", "AAL2"):
        waiting(callsign, start + 90 * MINUTE)
    as_manager.issue(gdp(start + 90 * MINUTE, program_rate=2), "test")
    push(vacdm, "AAL2", readiness_state="READY")
    assert stored("AAL2").edct_utc == start + 120 * MINUTE - EN_ROUTE
    push(vacdm, "AAL1", readiness_state="CANCELLED")
    assert (stored("AAL1").edct_utc, stored("AAL1").tsat_utc) == (None, None)
    assert told("AAL1") == ["EDCT", "CDM_UPDATE", "EDCT_CANCEL"]
    assert stored("AAL2").edct_utc == start + 90 * MINUTE - EN_ROUTE


def test_a_ground_stop_is_told_to_its_pilots(db, start):
    waiting("AAL1", start + 90 * MINUTE)
    stop = as_manager.issue(ground_stop(start + 60 * MINUTE), "test")
    run_cycle()
    as_manager.release(stop.name, "test")
    assert told("AAL1") == ["GS_HOLD", "GS_RELEASE"]


def test_messages_resume_after_a_restart(tmp_path, start):
    leg = {"callsign": "AAL1", "dept_icao": "KDCA", "dest_icao": "KJFK"}
    leg["etd_utc"] = format_time(start + 30 * MINUTE)
    terms = {"type": "GDP", "airport": "KJFK", "program_rate": 6}
    terms["end_time"] = format_time(start + 300 * MINUTE)
    with EmbeddedHub(tmp_path) as hub:
        hub.api.post("/ingest/adl", json={"flights": [leg]}).raise_for_status()
        hub.api.post("/tmi/programs", json=terms).raise_for_status()
        since = last_seq(hub)
        for news in ({"tobt": format_time(start + 90 * MINUTE)}, {"readiness_state": "READY"}):
            hub.api.post("/ingest/cdm", json={"updates": [{"callsign": "AAL1", **news}]})
    with EmbeddedHub(tmp_path) as hub, Socket(hub) as socket:
        assert socket.subscribe("cdm.*", filters={"airports": ["KDCA"]}, since=since)["recovered"]
        missed = [message["data"]["message_type"] for message in socket.through(last_seq(hub))]
    assert missed == ["CDM_UPDATE", "EDCT_AMENDED"] * 2
