"""What a plan says of the aircraft is kept, unless it cannot be true."""

import pytest

from flights.reports import Kind
from ingest.parsers.hoppie import read_packet
from ingest.parsers.vatsim import parse_snapshot
from tests.feed.snapshots import pilot, snapshot
from tests.tracking.world import NOON, PLAN, minutes


def filing(hub, **plan):
    hub.snapshot(*parse_snapshot(snapshot(pilot(plan=plan)), hub.reference).reports)
    return hub.only


@pytest.mark.parametrize(
    ("remarks", "registration"),
    [
        ("PBN/A1B1 REG/DAXYZ /V/", "DAXYZ"),
        ("reg/g-abcd", "G-ABCD"),
        ("DOF/250301 REG/ N123AB SEL/ABCD", "N123AB"),
        ("REG/9VSKA/V/", "9VSKA"),
        ("REG/ SEL/ABCD", None),
        ("REG/NIL", None),
        ("GREG/HELLO", None),
    ],
)
def test_the_remarks_give_the_registration(hub, remarks, registration):
    assert filing(hub, remarks=remarks).registration == registration


@pytest.mark.parametrize("code", ["hnd ", "\uff28\uff2e\uff24."])
def test_a_shared_code_is_read_however_it_is_typed(hub, code):
    assert filing(hub, departure=code, arrival="KVGT").fp_dept_icao == "KHND"


def test_a_sources_registration_outlasts_the_plans(hub):
    filing(hub, remarks="REG/N1")
    hub.push(Kind.MESSAGE, "acars", callsign="UAL1", registration="N2")
    assert filing(hub, remarks="REG/N3").registration == "N2"


@pytest.mark.parametrize(
    ("aircraft", "wake", "weight"),
    [
        ("QQQQ/H-SDFG/C", "H", "H"),
        ("qqqq/m-s/c", "M", "L"),
        ("QQQQ/L-G/C", "L", "S"),
        ("H/QQQQ/L", "H", "H"),
        ("QQQQ/L", None, None),
        ("B738/H-SDFG/C", "M", "L"),
    ],
)
def test_the_filed_wake_letter_serves_for_a_type_that_we_lack(hub, aircraft, wake, weight):
    filing(hub, aircraft="WWWW/J-S/C")
    flight = filing(hub, aircraft=aircraft, aircraft_faa="")
    assert (flight.wake_category, flight.weight_class) == (wake, weight)


@pytest.mark.parametrize(
    ("aircraft", "filed", "served"),
    [("A339", 82, None), ("B738", 850, None), ("C172", 1500, None), ("C172", 82, 82),
     ("CONC", 1150, 1150), ("QQQQ", 82, 82), ("B738", 280, 280)],
)  # fmt: skip
def test_a_speed_that_the_type_cannot_fly_is_unknown(hub, aircraft, filed, served):
    assert filing(hub, aircraft=aircraft, cruise_tas=str(filed)).fp_tas_kts == served


@pytest.mark.parametrize(
    ("report", "altitude", "speed"),
    [
        ("52.0 2.5 350 90 0", 35_000, None),
        ("52.0 2.5 350", 35_000, None),
        ("52.0 2.5 35000 90 0", 35_000, None),
        ("52.0 2.5 350 90 120", 350, 120),
        ("50.03 8.55 350 90 0", 350, 0),  # On a stand at Frankfurt
    ],
)
def test_an_ads_c_speed_of_0_is_a_stop_only_on_an_airport(reference, report, altitude, speed):
    found = read_packet(f"REPORT BAW1 011200 {report}", "BAW1", NOON, reference).values
    assert (found["altitude_ft"], found["groundspeed_kts"]) == (altitude, speed)


@pytest.mark.parametrize(("sent", "in_block"), [(0, 20), (-10, 3)])
def test_only_an_eta_sent_after_the_landing_is_the_in_block_time(hub, sent, in_block):
    hub.push(Kind.FLIGHT, **PLAN, off_utc=NOON - minutes(50))
    hub.push(Kind.MESSAGE, "acars", at=NOON + minutes(sent), reported_eta_utc=NOON + minutes(20))
    flight = hub.push(Kind.MESSAGE, "acars", on_utc=NOON - minutes(2)).flight
    assert (flight.eta_runway_utc, flight.eta_utc) == (flight.on_utc, NOON + minutes(in_block))
