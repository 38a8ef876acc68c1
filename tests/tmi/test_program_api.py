from datetime import datetime, timedelta

import pytest

from swim.core.models import HubState
from swim.core.times import format_time, utc_now
from tests.support.api import Api
from tests.support.snapshots import logged_events
from tests.tmi import as_manager
from tests.tmi.traffic import MINUTE, change, cycle, gdp, ground_stop, noon, waiting, worked_example
from tmi.models import Program

PROGRAMS = "/tmi/programs"


def issue(api, terms):
    response = api.post(PROGRAMS, terms)
    assert response.status_code == 201, response.content
    return response.json()["data"]


def slots(api, start):
    flights = api.data("/flights", format="legacy")
    return {
        flight["identity"]["callsign"]: (datetime.fromisoformat(slot) - start) / MINUTE
        for flight in flights
        if (slot := flight["tmi"]["slot_time"])
    }


def test_the_worked_example_slot_for_slot(api):
    start = noon()
    worked_example(start)
    name = issue(api, gdp(start))["program_id"]
    assert slots(api, start) == {
        "AAL1": 0, "XAA1": 5, "BAW1": 10, "AAL2": 15, "BAW2": 20, "CPA1": 25
    }  # fmt: skip
    held, flying = api.flight("BAW2"), api.flight("XAA1")
    assert held["times"]["edct"] == held["times"]["etd_runway"] == format_time(start - 40 * MINUTE)
    assert held["times"]["cta"] == held["times"]["eta_runway"] == format_time(start + 20 * MINUTE)
    assert (held["tmi"]["delay_minutes"], held["tmi"]["control_program"]) == (12, name)
    assert (flying["tmi"]["exempt_reason"], flying["times"]["edct"]) == ("AIRBORNE", None)

    change("BAW1", is_active=False)
    assert api.post(f"{PROGRAMS}/{name}/compress").status_code == 200
    assert slots(api, start) == {"AAL1": 0, "XAA1": 5, "BAW2": 10, "AAL2": 15, "CPA1": 20}


def test_flights_pushed_with_their_own_etas_are_rationed_by_them(api):
    start = noon()
    pair = {"dept_icao": "KDCA", "dest_icao": "KJFK"}
    rows = [
        {"callsign": "AAL1", "eta_utc": start + 2 * MINUTE, "etd_utc": start - 70 * MINUTE},
        {"callsign": "BAW1", "eta_utc": start + MINUTE},
        {"callsign": "XAA1", "eta_utc": start + 4 * MINUTE, "phase": "ENROUTE"},
    ]
    api.post("/ingest/adl", {"flights": [pair | row for row in rows]})
    issue(api, gdp(start))
    assert slots(api, start) == {"XAA1": 5, "BAW1": 10, "AAL1": 15}
    edct = api.flight("BAW1")["times"]["edct"]
    cycle(utc_now() + 8 * MINUTE)
    assert api.flight("BAW1")["times"]["edct"] == edct


def test_the_list_has_live_figures_nested_and_flat(api):
    start = noon()
    worked_example(start)
    issue(api, gdp(start, reason="Volume", default_rate=52, delay_limit_minutes=90))
    issue(api, ground_stop(start, airport="ORD", scope={"origin_centers": ["kzdc"]}))
    listing = api.data(PROGRAMS)
    (program,), (stop,) = listing["gdp_programs"], listing["ground_stops"]
    assert program["program_id"] == f"GDP_KJFK_{start:%Y%m%d}"
    assert program["flights"] == {"total": 6, "affected": 5, "exempt": 1, "at_limit": 0}
    assert program["delays"] == {"limit_minutes": 90, "average_minutes": 9, "maximum_minutes": 15}
    assert program["rates"] == {"program_rate": 12, "default_rate": 52}
    assert (program["average_delay_minutes"], program["affected_flights"]) == (9, 5)
    assert (stop["type"], stop["airport"], stop["artcc"]) == ("ground_stop", "KORD", "ZAU")
    assert stop["scope"] == {"origin_centers": ["ZDC"], "origin_airports": None}
    assert stop["advisory_number"] == "GS-ORD-001"
    assert listing["summary"]["total_controlled_airports"] == 2
    assert listing["active_ground_stops"] == listing["active_gdp_programs"] == 1
    for narrowing in ({"type": "GDP"}, {"airport": "jfk"}, {"artcc": "KZNY"}):
        narrowed = api.data(PROGRAMS, **narrowing)
        assert (len(narrowed["gdp_programs"]), narrowed["ground_stops"]) == (1, [])


def test_history_reaches_back_two_hours(api):
    for hours, airport in ((3, "KBOS"), (1, "KJFK")):
        then = utc_now() - timedelta(hours=hours)
        stop = as_manager.issue(ground_stop(noon(), airport=airport), "test", then)
        as_manager.release(stop.name, "test", then)
    assert api.data(PROGRAMS)["ground_stops"] == []
    (ended,) = api.data(PROGRAMS, include_history="true")["ground_stops"]
    assert (ended["airport"], ended["status"], ended["is_active"]) == ("KJFK", "RELEASED", False)


def test_a_preview_stores_nothing(api):
    start = noon()
    worked_example(start)
    before = HubState.read().version
    previewed = api.post(f"{PROGRAMS}/preview", gdp(start)).json()["data"]
    assert [slot["delay_minutes"] for slot in previewed["slots"]] == [0, 0, 8, 9, 12, 15]
    assert (HubState.read().version, Program.objects.count()) == (before, 0)
    assert previewed["status"] == "PREVIEW"
    name = issue(api, gdp(start))["program_id"]
    assert api.data(f"{PROGRAMS}/{name}")["slots"] == previewed["slots"]


def test_each_change_leaves_an_event_and_a_record(api):
    start = noon()
    worked_example(start)
    path = f"{PROGRAMS}/{issue(api, gdp(start))['program_id'].lower()}"
    for _ in range(2):
        assert api.patch(path, {"program_rate": "6"}).json()["data"]["program_rate"] == 6
    assert slots(api, start)["CPA1"] == 50
    api.post(f"{path}/compress")
    for _ in range(2):
        assert api.post(f"{path}/release").json()["data"]["status"] == "RELEASED"

    events = logged_events("tmi.issued", "tmi.modified", "tmi.released")
    assert [event["type"][4:] for event in events] == ["issued", "modified", "modified", "released"]
    changes = api.get(path).json()["changes"]
    assert [change["action"] for change in changes] == [event["data"]["action"] for event in events]
    assert changes[1]["details"] == {"program_rate": {"from": 12, "to": 6}}
    assert {change["actor"] for change in changes} == {f"key {api.key}"}
    assert Api("public").get(path).json()["changes"] == []
    assert "ended at" in api.patch(path, {"program_rate": 20}).json()["message"]


def test_a_repeat_on_one_day_is_numbered(api):
    first = issue(api, ground_stop(noon()))["program_id"]
    api.post(f"{PROGRAMS}/{first}/release")
    second = issue(api, ground_stop(noon()))
    assert (second["program_id"], second["advisory_number"]) == (f"{first}-2", "GS-JFK-002")
    assert logged_events("tmi.issued")[0]["data"]["program_type"] == "GROUND_STOP"


def test_terms_as_people_type_them(api):
    start = noon()
    messy = {
        "type": " gdp",
        "airport": "\uff4afk ",
        "program_rate": "12.0",
        "start_time": f"{start + timedelta(hours=2):%Y-%m-%d %H:%M:%S}.250+02:00",
        "end_time": f"{start + timedelta(hours=2):%Y-%m-%d %H:%M}",
        "delay_limit_minutes": "",
        "scope": {"origin_centers": "kzdc, ZDC zbw", "origin_airports": None},
    }
    clean = gdp(start, scope={"origin_centers": ["ZDC", "ZBW"]})
    worked_example(start)
    first, second = (api.post(f"{PROGRAMS}/preview", each).json() for each in (messy, clean))
    assert first["data"] == second["data"]


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"airport": "QQQQ"}, "airport must name a known airport"),
        ({"airport": ["KJFK"]}, "airport must be text"),
        ({"airport": 7}, "airport must name a known airport"),
        ({"airport": None}, "airport is required"),
        ({"type": "STOP"}, "type must be one of"),
        ({"type": None}, "type is required"),
        ({"program_rate": 0}, "program_rate must be a whole number from 1"),
        ({"program_rate": True}, "program_rate must be a whole number"),
        ({"program_rate": 1e300}, "program_rate must be a whole number"),
        ({"program_rate": None}, "program_rate is required"),
        ({"delay_limit_minutes": -1}, "delay_limit_minutes must be"),
        ({"probability_of_extension": 101}, "probability_of_extension must be"),
        ({"end_time": "2020-01-01T00:00:00Z"}, "end_time must be after start_time"),
        ({"start_time": "2020-01-01", "end_time": "2020-01-02"}, "must be in the future"),
        ({"end_time": "2099-01-01"}, "end_time must be within 48 h"),
        ({"start_time": "2099-01-01", "end_time": "2099-01-02"}, "within 30 days"),
        ({"start_time": "noon"}, "start_time must be an ISO 8601 time"),
        ({"reason": "x" * 501}, "at most 500 characters"),
        ({"delay_limit": 90}, "'delay_limit' is not a term"),
        ({"scope": ["ZDC"]}, "scope must be an object"),
        ({"scope": {"origin_airports": ["QQQQ"]}}, "origin_airports must name a known airport"),
        ({"type": "AFP"}, "fir or polygon is required"),
        ({"type": "AFP", "fir": "ZQQ"}, "fir must name an ARTCC or FIR"),
        ({"type": "AFP", "polygon": [[0, 0], [1, 1]]}, "polygon must be 3 to"),
        ({"type": "AFP", "polygon": [[0, 0], [1, 1], [0, 1], [1, 0]]}, "no edge crossing"),
        ({"type": "MIT"}, "miles_in_trail is required"),
        ({"type": "MINIT", "airport": "", "minutes_in_trail": 5}, "airport or fix is required"),
    ],
)
def test_nonsense_is_refused_with_its_reason_and_changes_nothing(api, terms, reason):
    before = HubState.read().version
    for path in (PROGRAMS, f"{PROGRAMS}/preview"):
        response = api.post(path, gdp(noon()) | terms)
        assert response.status_code == 400
        assert reason in response.json()["message"]
    assert (HubState.read().version, Program.objects.count()) == (before, 0)


def test_a_second_gdp_for_the_same_airport_and_time_is_refused(api):
    start = noon()
    waiting("AAL1", start)
    first = issue(api, gdp(start))["program_id"]
    assert first in api.post(PROGRAMS, gdp(start + 119 * MINUTE)).json()["message"]
    second = issue(api, gdp(start + 120 * MINUTE))["program_id"]
    before = HubState.read().version
    extended = api.patch(f"{PROGRAMS}/{first}", {"end_time": start + 121 * MINUTE})
    assert second in extended.json()["message"]
    assert (
        "cannot be revised"
        in api.patch(f"{PROGRAMS}/{first}", {"airport": "BOS"}).json()["message"]
    )
    assert HubState.read().version == before
    assert Program.objects.get(name=first).end_time == start + 120 * MINUTE


def test_other_refusals(api):
    stop = issue(api, ground_stop(noon()))["program_id"]
    assert "no slots" in api.post(f"{PROGRAMS}/{stop}/compress").json()["message"]
    assert api.post(PROGRAMS, []).json()["code"] == "INVALID_JSON"
    for name in ("GS_KBOS_20200101", "%00"):
        assert api.get(f"{PROGRAMS}/{name}").status_code == 404
        assert api.post(f"{PROGRAMS}/{name}/release").status_code == 404
        assert api.patch(f"{PROGRAMS}/{name}", {}).status_code == 404


@pytest.mark.parametrize(
    ("tier", "attributes", "code"),
    [
        ("developer", {}, "WRITE_FORBIDDEN"),
        ("partner", {}, "NOT_AUTHORITATIVE"),
        ("system", {"source": "vnas"}, "NOT_AUTHORITATIVE"),
    ],
)
def test_only_the_command_centre_writes(api, tier, attributes, code):
    path = f"{PROGRAMS}/{issue(api, gdp(noon()))['program_id']}"
    other = Api(tier, **attributes)
    replies = [
        other.post(PROGRAMS, ground_stop(noon())),
        other.post(f"{PROGRAMS}/preview", ground_stop(noon())),
        other.patch(path, {"program_rate": 1}),
        other.post(f"{path}/compress"),
        other.post(f"{path}/release"),
    ]
    assert {(reply.status_code, reply.json()["code"]) for reply in replies} == {(403, code)}
    assert other.data(path)["is_active"]


def test_a_scope_takes_a_centre_that_has_airports_but_no_boundary(api, real_reference):
    terms = ground_stop(noon(), scope={"origin_centers": ["oakb"]})
    assert issue(api, terms)["scope"]["origin_centers"] == ["OAKB"]
    misspelt = api.post(PROGRAMS, gdp(noon(), scope={"origin_centers": ["ZNYY"]}))
    assert misspelt.json()["message"].startswith("origin_centers must name a known ARTCC")
