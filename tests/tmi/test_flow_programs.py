"""Airspace flow programs and in-trail restrictions."""

import pytest

from flights.geo.circles import distance_nm
from swim.core.times import utc_now
from tests.support.snapshots import OVER_DENVER, feed, pilot, plan
from tests.tmi import as_manager
from tests.tmi.traffic import EN_ROUTE, MINUTE, cycle, noon, stored, waiting
from tmi.models import Program

# Between Washington and New York.
DELAWARE = [[-76, 39], [-75, 39], [-75, 41], [-76, 41]]


def issue(**terms):
    period = {"start_time": noon() - 120 * MINUTE, "end_time": noon() + 300 * MINUTE}
    return as_manager.issue(period | terms, "test")


def test_an_afp_rations_the_times_of_entering_a_polygon(api):
    lands = noon()
    for callsign in ("AAL1", "AAL2", "AAL3"):
        waiting(callsign, lands)
    waiting("DAL1", lands, origin="KBOS")
    issue(type="AFP", polygon={"type": "Polygon", "coordinates": [DELAWARE]}, program_rate=6)
    first, second, third = (stored(f"AAL{number}") for number in (1, 2, 3))
    assert (
        third.slot_time_utc - second.slot_time_utc
        == second.edct_utc - first.edct_utc
        == 10 * MINUTE
    )
    share = distance_nm(38.85, -77.04, 39.44, -76) / first.gcd_nm
    assert (first.slot_time_utc - first.edct_utc) / EN_ROUTE == pytest.approx(share, abs=0.02)
    assert first.cta_utc == first.eta_runway_utc == first.edct_utc + EN_ROUTE
    assert (first.ctl_type, stored("DAL1").is_controlled) == ("AFP", False)
    assert api.data("/tmi/programs", type="afp")["afp_programs"][0]["total_flights"] == 3


def test_an_afp_on_a_fir_exempts_the_airborne_and_lets_go_once_they_enter(db):
    now = utc_now()
    nevada = OVER_DENVER | {"latitude": 36.0, "longitude": -114.5}
    feed(pilot("UAL1", nevada), pilot("UAL2", OVER_DENVER), time=now - 40 * MINUTE)
    issue(type="AFP", fir="kzdv", program_rate=30, start_time=now - 60 * MINUTE)
    assert (stored("UAL1").exempt_reason, stored("UAL1").ctl_element) == ("AIRBORNE", "ZDV")
    assert not stored("UAL2").is_controlled
    feed(pilot("UAL1", OVER_DENVER), time=now)
    cycle()
    assert not stored("UAL1").is_controlled
    assert [slot.callsign for slot in Program.objects.get().allocation.flown] == ["UAL1"]


@pytest.mark.parametrize(
    ("terms", "gap"),
    [
        ({"type": "MINIT", "minutes_in_trail": 7}, 7),
        ({"type": "MIT", "miles_in_trail": 21}, 3),
        ({"type": "MIT", "miles_in_trail": 20, "speed_kts": 240}, 5),
    ],
)
@pytest.mark.parametrize(
    "place", [{"airport": "KJFK"}, {"fix": "swann"}, {"fix": "ENO"}, {"fix": "CAMRN"}]
)
def test_matching_flights_get_release_times_with_that_spacing(api, terms, gap, place):
    lands, route = noon(), "SWANN3 SWANN V268 ENO V16 SIE CAMRN4"
    for callsign, minutes in (("AAL1", 0), ("AAL2", 1), ("AAL3", 1), ("AAL4", 47)):
        waiting(callsign, lands + minutes * MINUTE, fp_route=route)
    waiting("DAL1", lands, dest="KBOS", fp_route="DCT RENOV")
    issue(**terms, **place)
    releases = [(stored(f"AAL{n}").edct_utc - (lands - EN_ROUTE)) / MINUTE for n in (1, 2, 3, 4)]
    assert releases == [0, gap, 2 * gap, 47]
    assert not stored("DAL1").is_controlled
    assert api.data("/tmi/programs")["restrictions"][0]["affected_flights"] == 4


def test_a_flight_past_the_fix_is_left_alone(db):
    route = "DOTSS2 CLEEE PKE J146 GIJ J554 JHW LENDY8"
    feed(pilot("UAL1", flight_plan=plan(route=route)))
    for fix in ("CLEEE", "JHW"):
        issue(type="MINIT", minutes_in_trail=5, fix=fix, start_time=utc_now())
    assert [program.total_flights for program in Program.objects.order_by("pk")] == [0, 1]
