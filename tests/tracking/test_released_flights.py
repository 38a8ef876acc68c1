"""Flights that the released commit stored in mid-air carry on under today's rules."""

import subprocess
import sys

import msgspec
import pytest

from flights.geo.circles import point_at
from flights.state import AIRBORNE, Flight, Phase
from tests.support.released import RELEASES, released_tree
from tests.tracking.world import Hub, Pilot, minutes

PLANS = {
    "airliner": {"fp_route": "BPK7F BPK Q295 CLN REDF1A", "fp_remarks": "REG/GEUUA"},
    "renamed": {"fp_dest_icao": "UTTT"},
    "glider": {"aircraft_type": "AS21", "fp_dest_icao": "EGLL"},
}
DEPART = f"""
import sys, msgspec
from flights.reference import load_reference
from tests.tracking.world import Hub, Pilot
reference = load_reference(None)
flights = {{name: Pilot(Hub(reference), **plan).depart() for name, plan in {PLANS}.items()}}
sys.stdout.buffer.write(msgspec.json.encode(flights))
"""


@pytest.fixture(scope="module")
def stored():
    command = [sys.executable, "-c", DEPART]
    return subprocess.run(
        command, cwd=released_tree(RELEASES[0]), capture_output=True, check=True
    ).stdout


@pytest.fixture
def resume(stored, reference):
    def resume(name):
        flight = msgspec.json.decode(stored, type=dict[str, Flight])[name]
        hub = Hub(reference, flight.as_of_utc, restarts=True)
        hub.by_uid[flight.flight_uid] = flight
        pilot = Pilot(hub, **PLANS[name])
        pilot.at, pilot.logon = (flight.lat, flight.lon), flight.logon_time_utc
        pilot.altitude, pilot.speed = flight.altitude_ft, flight.groundspeed_kts
        return flight, pilot

    return resume


def test_it_is_described_anew_and_lands_as_the_same_flight(resume):
    before, pilot = resume("airliner")
    assert (before.phase, before.afix, before.registration) == (Phase.CLIMBING, "REDF", None)
    pilot.cruise()
    pilot.approach()
    pilot.land()
    pilot.park()
    flight = pilot.hub.only
    assert (flight.phase, flight.afix, flight.registration) == (Phase.ARRIVED, "CLN", "GEUUA")
    assert (flight.out_utc, flight.off_utc) == (before.out_utc, before.off_utc)
    assert abs(flight.on_utc - pilot.touched) < minutes(0.5)


def test_one_filed_to_a_former_code_gains_its_estimate(resume):
    before, pilot = resume("renamed")
    assert before.eta_runway_utc is None
    pilot.go(pilot.along(8), 250, 4000)
    assert 300 < pilot.hub.only.time_to_dest_min < 480


def test_a_glider_that_slows_stays_in_the_air(resume):
    _, pilot = resume("glider")
    pilot.go(pilot.field, 45)
    pilot.speed = 15
    pilot.go(point_at(*pilot.field, 0, 1), 15)
    assert pilot.hub.only.phase in AIRBORNE
