from datetime import UTC, datetime

import pytest

from flights.adl import editing
from tests.support.api import Api
from tests.support.snapshots import logged_events
from tests.tmi import as_manager
from tests.tmi.traffic import MINUTE, gdp, ground_stop, noon, waiting
from tmi.models import Advisory
from tmi.settle import settle

pytestmark = pytest.mark.django_db
NOW = datetime(2027, 1, 16, 23, 10, tzinfo=UTC)


def test_the_text_of_a_ground_stop_and_of_its_cancellation():
    for callsign, minutes in (("AAL1", 80), ("AAL2", 100)):
        waiting(callsign, NOW + minutes * MINUTE, now=NOW)
    terms = {"reason": "Weather / thunderstorms", "comments": "Expect\na GDP " + "soon " * 12}
    stop = ground_stop(
        NOW + 60 * MINUTE, probability_of_extension=50, origin_centers="ZDC", **terms
    )
    as_manager.release(as_manager.issue(stop, "test", NOW).name, "test", NOW + 55 * MINUTE)
    cancelled, issued = Advisory.objects.all()
    assert issued.body_text.splitlines() == [
        "VATCSCC ADVZY 001 JFK/ZNY 01/16/2027 CDM GROUND STOP",
        "CTL ELEMENT: JFK",
        "ELEMENT TYPE: APT",
        "ADL TIME: 2310Z",
        "GROUND STOP PERIOD: 16/2310Z - 17/0010Z",
        "DEP FACILITIES INCLUDED: ZDC",
        "NEW TOTAL, MAXIMUM, AVERAGE DELAYS: 60 / 40 / 30",
        "PROBABILITY OF EXTENSION: MEDIUM",
        "IMPACTING CONDITION: WEATHER / THUNDERSTORMS",
        "COMMENTS: EXPECT A GDP" + " SOON" * 9,
        "  SOON SOON SOON",
        "",
        "162310-170010",
        "27/01/16 23:10",
    ]
    assert cancelled.body_text.startswith("VATCSCC ADVZY 001 JFK/ZNY 01/17/2027 CDM GS CNX\n")
    assert "GS CNX PERIOD: 17/0005Z - 17/0010Z" in cancelled.body_text


def test_advisories_are_numbered_through_all_programs_and_supersede_each_other(api):
    delay = as_manager.issue(gdp(noon(), reason="Volume", delay_limit_minutes=90), "test")
    stop = as_manager.issue(ground_stop(noon(), airport="KBOS"), "test")
    as_manager.revise(delay.name, {"program_rate": 38}, "test")
    as_manager.compress(delay.name, "test")
    as_manager.release(stop.name, "test")

    def numbers(**params):
        return [row["advisory_number"] for row in api.data("/tmi/advisories", **params)]

    assert numbers(active_only="false") == ["004", "003", "002", "001"]
    assert numbers(active_only="false", airport="bos") == ["004", "002"]
    assert numbers(status="superseded", type="gdp") == ["001"]
    assert numbers(active_only="false", per_page=1, page=2) == numbers() == ["003"]
    (row,) = api.data("/tmi/advisories")
    assert (row["revision"], row["supersedes"]) == (2, Advisory.objects.last().pk)
    assert (row["program_id"], row["reason"]) == (delay.pk, {"code": "VOLUME", "detail": "Volume"})
    assert row["rates"] == {"program_rate": 38, "delay_cap": 90}
    assert "PROGRAM RATE: 38/38\nFLT INCL: ALL FLIGHTS TO JFK\nDEP SCOPE: ALL\n" in row["body_text"]


def test_a_reroute_is_issued_revised_and_cancelled(api):
    waiting("AAL1", noon(), fp_route="AGARD V44 CAMRN")
    route = {"origin": "dca", "dest": "JFK", "route": "swann v268 bross" + " j42 rbv" * 8}
    body = {"name": "West", "times": {"end": noon()}, "route": {"routes": [route]}}
    assert Api("partner").post("/tmi/reroutes", body).status_code == 403
    reply = api.post("/tmi/reroutes", body | {"protected_segment": "SWANN V268 BROSS"})
    assert (reply.status_code, reply.json()["data"]["status_name"]) == (201, "ACTIVE")
    number = reply.json()["data"]["reroute_id"]
    applied = {"reroute_id": number, "name": "West", "compliance": "NON_COMPLIANT"}
    assert api.flight("AAL1")["tmi"]["reroutes"] == [applied]
    text = api.data("/tmi/advisories", type="reroute", airport="KDCA")[0]["body_text"]
    assert "INCLUDE TRAFFIC: KDCA DEPARTURES TO KJFK" in text
    assert "KDCA    KJFK    >SWANN V268 BROSS< J42 RBV" in text
    assert max(map(len, text.splitlines())) <= 68

    path = f"/tmi/reroutes/{number}"
    for _ in range(2):
        api.patch(path, {"protected_segment": None, "routes": [route | {"route": "AGARD V44"}]})
    waiting("AAL2", noon(), fp_route="AGARD V44")
    with editing() as adl:
        adl.active()
        settle(adl)
    assert api.flight("AAL2")["tmi"]["reroutes"] == [applied | {"compliance": "COMPLIANT"}]
    assert api.patch(path, {"status": "cancelled"}).json()["data"]["status"] == 5
    assert api.flight("AAL1")["tmi"]["reroutes"] == api.data("/tmi/advisories") == []
    actions = [event["data"]["action"] for event in logged_events("tmi.reroute")]
    assert (actions, Advisory.objects.count()) == (["ISSUED", "REVISED", "CANCELLED"], 3)
    for missing in (number + 1, 10**30):
        assert api.patch(f"/tmi/reroutes/{missing}", {}).status_code == 404


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"name": " "}, "name is required"),
        ({"end_time": "2020-01-01"}, "end_time must be after start_time"),
        ({"status": 9}, "status must be one of"),
        ({"routes": [{"origin": "KDCA"}]}, "objects with origin, dest and route"),
        ({"protected_fixes": ["OBK"], "avoid_fixes": "obk"}, "OBK is also protected"),
        ({"scope": {"origins": []}}, "is not a term of a reroute"),
    ],
)
def test_a_senseless_reroute_is_refused(api, terms, reason):
    reply = api.post("/tmi/reroutes", {"name": "West", "end_time": noon()} | terms)
    assert reason in reply.json()["message"]
    assert api.data("/tmi/reroutes", active_only="false") == []
