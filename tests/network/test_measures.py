import json

import pytest

from flights.adl import editing
from ingest.cycle import advance, run_cycle
from ingest.models import FeedState
from ingest.sources import ecfmp as poller
from swim.core.times import format_time, utc_now
from swim.web.tasks import apply_retention
from tests.network.ecfmp import HOUR, MEASURES, measure
from tests.routes.flying import NAVIGATION
from tests.support.api import Api
from tests.support.loopback import drip
from tests.support.snapshots import logged_events
from tests.tmi.traffic import noon, stored, waiting


def listed(api, **params):
    return api.data("/tmi/flow/measures", **params)["measures"]


def actions():
    return [event["data"]["action"] for event in logged_events("tmi.measure")]


def health(api):
    return api.get("/health").json()["checks"]["ecfmp"]


def pushed(**changes):
    period = {"start_utc": utc_now() - HOUR, "end_utc": noon() + HOUR}
    return {"external_id": "A1", "ctl_element": "KJFK", "measure_type": "MIT", **period} | changes


def test_every_type(api, ecfmp):
    types = {
        "minimum_departure_interval": (120, "MDI", 120, "SEC"),
        "average_departure_interval": ("90", "ADI", 90, "SEC"),
        "per_hour": (20, "RATE", 20, "PER_HOUR"),
        "miles_in_trail": (15, "MIT", 15, "NM"),
        "mandatory_route": (["QQAAA q901 QQCCC", "QQDDD"], "REROUTE", None, None),
        "ground_stop": (None, "GS", None, None),
        "prohibit": (None, "OTHER", None, None),
        "max_ias": (280, "OTHER", 280, "KTS"),
        "ias_reduction": (20, "OTHER", 20, "KTS"),
        "max_mach": (78, "OTHER", 0.78, "MACH"),
        "mach_reduction": (2, "OTHER", 0.02, "MACH"),
        "brand_new": ({"any": "shape"}, "OTHER", None, None),
    }
    ecfmp.lists(*(measure(kind, types[kind][0], id=n) for n, kind in enumerate(types)))
    rows = listed(api)
    assert {row["providerType"]: (row["type"], row["value"], row["unit"]) for row in rows} == {
        kind: tuple(ours) for kind, (_, *ours) in types.items()
    }
    assert rows[4]["mandatoryRoute"] == ["QQAAA Q901 QQCCC", "QQDDD"]
    assert rows[0]["provider"] == {"code": "ecfmp", "name": "ECFMP"}
    assert (rows[0]["controlElement"], rows[0]["reason"]) == ("ZNY", "Sector <b>capacity</b>")
    assert rows[0]["filters"]["arrivalAerodrome"] == ["KJFK", "KBOS"]
    assert health(api)["status"] == "ok"


def test_every_filter(api, ecfmp, settings):
    settings.SWIM_NAVIGATION_DIR = NAVIGATION
    plan = {"fp_route": "QQAAA Q901 QQDDD", "fp_altitude_ft": 24000, "cid": 1000001}
    waiting("AAL1", noon(), **plan)
    passing = [
        [("ADEP", ["EGLL", "KDCA"])],
        [("ADEP", ["KD**"]), ("ADES", ["****"])],
        [("waypoint", ["QQOFF", "QQAAA"])],
        [("waypoint", ["QQBBB"])],
        [("waypoint", ["QQBBB Q901 QQCCC"])],
        [("level_above", 240), ("level_below", "240")],
        [("level", [220, 240])],
        [("member_event", {"event_id": 7})],
        [("member_not_event", [{"event_id": 8}])],
        [("range_to_destination", "200")],
    ]
    failing = [
        [("ADEP", ["KDCA"]), ("ADES", ["EG**"])],
        [("waypoint", ["QQOFF"])],
        [("waypoint", ["QQCCC Q901 QQBBB"])],
        [("waypoint", ["QQAAA"]), ("waypoint", ["QQOFF"])],
        [("level_above", 250)],
        [("level_below", 230)],
        [("level", [230, 250])],
        [("member_event", {"event_id": 8})],
        [("member_not_event", {"event_id": 7})],
        [("member_not_event", {"event_id": 99})],
        [("range_to_destination", 150)],
        [("ADEP", ["KDCA"]), ("brand_new", 1)],
    ]
    each = enumerate(passing + failing)
    ecfmp.lists(
        *(measure("prohibit", None, *filters, id=n, ident=f"M{n}") for n, filters in each),
        measure(id=100, hours=(-1, 1)),
        measure(id=101, hours=(4, 5)),
    )
    flight = api.flight("AAL1")["tmi"]
    assert flight["flow_measures"] == [f"M{n}" for n in range(len(passing))]
    assert (flight["is_controlled"], stored("AAL1").edct_utc) == (False, None)


def test_a_measure_is_notified_edited_started_and_expired(api, ecfmp, settings):
    ecfmp.lists(measure(hours=(1, 5)))
    ecfmp.lists(measure(hours=(1, 5)))
    ecfmp.lists(measure(value=240, hours=(1, 5)))
    (row,) = listed(api)
    assert (row["status"], row["revision"], row["value"]) == ("NOTIFIED", 2, 240)
    for hours in (2, 3, 6):
        with editing(utc_now() + HOUR * hours) as adl:
            advance(adl, FeedState.read(), None)
    assert actions() == ["NOTIFIED", "CHANGED", "STARTED", "EXPIRED"]
    assert (listed(api), len(listed(api, status="expired"))) == ([], 1)
    settings.SWIM_RETAIN_FLIGHTS = HOUR * -6
    apply_retention()
    assert listed(api, active_only="false") == []


@pytest.mark.parametrize("then", [[], [measure(withdrawn_at="2026-01-16T18:00:00Z")]])
def test_a_withdrawal_is_said_or_silent(api, ecfmp, then):
    ecfmp.lists(measure())
    waiting("AAL1", noon())
    run_cycle()
    assert api.flight("AAL1")["tmi"]["flow_measures"] == ["KZNY06A"]
    for _ in range(2):
        ecfmp.lists(*then)
    (row,) = listed(api, active_only="false")
    assert (row["status"], bool(row["withdrawnAt"])) == ("WITHDRAWN", True)
    assert (actions(), api.flight("AAL1")["tmi"]["flow_measures"]) == (["STARTED", "WITHDRAWN"], [])


@pytest.mark.parametrize(
    ("page", "fault"),
    [
        (None, "HTTP 404"),
        (drip, "too slow"),
        (b"<html>", "JSON array"),
        (b'{"message": "Server Error"}', "JSON array"),
        (b"[" * 100_000, "JSON array"),
        (b"[7]", "id is required"),
        (json.dumps([measure(endtime="soon")]).encode(), "endtime must be"),
        (json.dumps([measure("per_hour", 9, ("level", "high"))]).encode(), "filters must be"),
    ],
    ids=range(8),
)
def test_a_fault_keeps_the_measures_and_shows_in_health(api, ecfmp, monkeypatch, page, fault):
    ecfmp.lists(measure())
    before = listed(api)
    with monkeypatch.context() as patch:
        patch.setattr(poller, "TIMEOUT_SECONDS", 0.2 if page is drip else 10)
        ecfmp.answers(page)
    assert (listed(api), health(api)["status"]) == (before, "failing")
    assert fault in health(api)["message"]
    ecfmp.lists(measure())
    assert (health(api)["status"], actions()) == ("ok", ["STARTED"])


def test_an_event_list_that_fails_keeps_its_participants(api, ecfmp):
    waiting("AAL1", noon(), cid=1000001)
    for value in (300, 240):
        ecfmp.lists(measure("per_hour", value, ("member_event", {"event_id": 7})))
        ecfmp.site.pages["/v1/event"] = None
    assert stored("AAL1").flow_measures == ("KZNY06A",)
    assert "its events" in health(api)["message"]


def test_it_is_asked_once_a_minute_at_most(ecfmp):
    ecfmp.site.pages[MEASURES] = b"[]"
    for seconds in (0, 5, 60, 65):
        poller.Ecfmp().poll_if_due(noon().replace(hour=1) + HOUR / 3600 * seconds)
    assert ecfmp.site.requests == [MEASURES] * 2


def test_only_a_hub_on_the_real_feed_asks_the_real_service_unbidden(settings):
    assert poller.ecfmp_url() is None
    settings.SWIM_FEED_URL = settings.VATSIM_FEED_URL
    assert poller.ecfmp_url() == "https://ecfmp.vatsim.net/api/v1"
    settings.SWIM_ECFMP_URL = None
    assert poller.ecfmp_url() is None


def test_measures_are_pushed_edited_and_withdrawn(api, ecfmp):
    waiting("AAL1", noon(), fp_altitude_ft=24000)
    source = Api(source="ecfmp")

    def push(*rows):
        return source.post("/tmi/flow/ingest", {"measures": rows}).json()["data"]

    filters = {"adep": ["dca"], "ades": "KJFK,KBOS", "levels": {"min": 200, "max": "FL240"}}
    first = pushed(measure_value="20", filters_json=json.dumps(filters))
    result = push(first, pushed(external_id=2, ctl_element="KORD"), pushed(end_utc="x"), 7)
    assert (result["created"], result["errors"]) == (2, 2)
    assert result["error_details"][0]["error"].startswith("end_utc must be")
    ecfmp.lists()
    assert push(first | {"filters_json": filters})["updated"] == 1
    (row,) = listed(api, airport="DCA", provider="ecfmp", type="mit")
    assert (row["revision"], row["value"], row["unit"]) == (1, 20, "NM")
    assert row["filters"]["flightLevel"] == {"min": 200, "max": 240, "levels": []}
    assert stored("AAL1").flow_measures == ("A1",)

    time = format_time(utc_now())
    ending = {"external_id": "A1", "status": "WITHDRAWN", "withdrawn_at": time, "reason": "Over"}
    result = push(ending, ending | {"external_id": "A9"})
    assert (result["updated"], result["not_found"]) == (1, 1)
    (row,) = listed(api, status="WITHDRAWN")
    assert (row["withdrawnAt"], row["reason"], row["value"]) == (time, "Over", 20)
    assert stored("AAL1").flow_measures == ()


def test_who_may_push_and_how_much(api):
    body = {"measures": [pushed()]}
    for refused in (Api("developer"), Api(source="simtraffic")):
        assert refused.post("/tmi/flow/ingest", body).status_code == 403
    assert api.post("/tmi/flow/ingest", {"measures": [pushed()] * 201}).status_code == 400
    for allowed in (api, Api(source="viff_cdm")):
        assert allowed.post("/tmi/flow/ingest", body).json()["data"]["created"] == 1
