"""Controllers, ATIS, flow measures and CDM."""

import json

import pytest

from tests.network.stations import atis, controller
from tests.sdk import builds
from tests.sdk.traffic import flight, minutes_from_now, push
from tests.support.snapshots import pilot, snapshot

TYPED = [builds.python, pytest.param(builds.typescript, marks=pytest.mark.toolchain)]


def staff(hub, airline, runway):
    """The airline's letters stand between the parts, so each test has stations of its own."""
    document = json.loads(snapshot([pilot()], time=hub.next_time()))
    document["controllers"] = [controller(f"JFK_{airline}_TWR")]
    document["atis"] = [atis(f"KJFK_{airline}_ATIS", f"RWY {runway} IN USE")]
    hub.play(json.dumps(document).encode())


def measure(airline):
    period = {"start_utc": minutes_from_now(0), "end_utc": minutes_from_now(60)}
    return {"external_id": airline, "ctl_element": "EGLL", "measure_type": "GS", **period}


def test_every_sdk_passes_the_events_on(start, hub, airline):
    sdk = start()
    sdk("subscribe", {"channels": ["atc.online", "atis.*", "cdm.updated", "tmi.measure"]})
    sdk("connect")
    sdk.wait_for("subscribed")
    staff(hub, airline, "4L")
    push(hub, flight(f"{airline}1"))
    ready = {"callsign": f"{airline}1", "readiness_state": "READY"}
    hub.api.post("/ingest/cdm", json={"updates": [ready]}).raise_for_status()
    hub.api.post("/tmi/flow/ingest", json={"measures": [measure(airline)]}).raise_for_status()
    tower, information, readiness, stop = sdk.wait_for("news", 4)
    assert tower["facility"]["id"] == "KJFK"
    assert information["arrival_runways"] == ["04L"]
    assert readiness["message_body"] == f"{airline}1 CDM READY"
    assert (stop["ident"], stop["action"]) == (airline, "STARTED")


@pytest.mark.parametrize("driver_command", TYPED, indirect=True)
def test_two_sdks_have_a_method_for_each_route(start, hub, airline):
    sdk, callsign = start(), f"{airline}1"
    staff(hub, airline, "22R")
    push(hub, flight(callsign))
    [tower] = sdk("controllers", {"callsign": f"JFK_{airline}*"})["data"]
    assert tower["callsign"] == f"JFK_{airline}_TWR"
    assert "22R" in sdk("airport", {"code": "JFK"})["data"]["runways_in_use"]["arrival"]
    assert sdk("trajectory", {"callsign": callsign})["data"]["points"][-1]["name"] == "KJFK"

    sdk("ingest_cdm", {"rows": [{"callsign": callsign, "readiness_state": "BOARDING"}]})
    assert sdk("cdm_status", {"callsign": callsign})["data"]["readiness"] == "BOARDING"
    assert sdk("ingest_measures", {"rows": [measure(airline)]})["data"]["created"] == 1
    listed = sdk("measures", {"airport": ["EGLL"]})["data"]["measures"]
    assert airline in [each["ident"] for each in listed]
