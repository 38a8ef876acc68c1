"""Released code that nothing here uses still does what it did. It is reached by its old names."""

from pkgutil import resolve_name

import pytest

from flights.adl import editing
from flights.geo.areas import polygon_area
from flights.reference.current import current_reference
from swim.core.times import utc_now
from tests.routes.flying import ACROSS, NAVIGATION
from tests.tmi.traffic import MINUTE, gdp, noon, stored, waiting
from tmi.flow.measures import Filter, Measure
from tmi.flow.models import FlowMeasure

pytestmark = pytest.mark.filterwarnings("ignore:.* has moved to :DeprecationWarning")


def old(name, *arguments, **options):
    return resolve_name(name)(*arguments, **options)


@pytest.fixture
def flights(db, settings):
    settings.SWIM_NAVIGATION_DIR = NAVIGATION
    for callsign in ("AAL1", "AAL2"):
        waiting(callsign, noon(), origin="KLAX", fp_route=ACROSS)
    return [stored("AAL1"), stored("AAL2")]


def test_a_program_is_run_by_the_calls_that_opened_their_own_write(flights):
    name, uids = old("tmi.programs:issue", gdp(noon()), "me").name, [f.flight_uid for f in flights]
    old("tmi.programs:revise", name, {"program_rate": 2}, "me")
    assert stored("AAL2").delay_minutes == 30
    old("tmi.programs:compress", name, "me")
    old("tmi.actions.flights:swap", name, uids, "me")
    assert stored("AAL1").delay_minutes == 30
    old("tmi.actions.flights:override", name, uids[0], {"exempt": True}, "me")
    assert stored("AAL1").is_exempt
    old("tmi.programs:release", name, "me")
    assert not stored("AAL2").is_controlled


def test_allocation_is_asked_without_a_forecast(flights):
    reference, now = current_reference(), utc_now()
    terms = gdp(now, airport=None, end_time=noon() + 60 * MINUTE)
    afp = old("tmi.programs:issue", terms | {"type": "AFP", "fir": "ZAU"}, "me")
    mit = old(
        "tmi.programs:issue", terms | {"type": "MIT", "fix": "QQWWC", "miles_in_trail": 9}, "me"
    )
    by_uid = {flight.flight_uid: flight for flight in flights}
    claims = old("tmi.claims:claims_on", afp, flights, reference, now)
    assert old("tmi.allocating:claims_and_rules", afp, by_uid, reference, now, [])[0] == claims
    assert len(old("tmi.allocating:allocate", afp, by_uid, reference, now, []).slots) == 2
    (_, to_fix), _ = old("tmi.airspace.elements:to_fix", mit, flights, reference)
    (_, to_area), _ = old("tmi.airspace.elements:to_airspace", afp, flights, reference)
    assert 0 < to_fix < to_area < 1
    area = reference.boundary("ZAU")
    assert old("flights.routes.passages:passages", flights, area, reference)[0].entry == to_area
    assert old("flights.routes.passages:shares_to_fix", flights, "QQWWC", reference)[1] == to_fix


def test_reroutes_and_measures_mark_their_flights(flights):
    terms = {"name": "North", "end_time": noon(), "avoid_fixes": ["QQWWC"]}
    reroute = old("tmi.actions.reroutes:issue", terms)
    assert stored("AAL1").reroutes[0].compliance == "NON_COMPLIANT"
    old("tmi.actions.reroutes:revise", reroute.pk, {"status": "CANCELLED"})
    assert stored("AAL1").reroutes == ()
    filters = Filter("ADES", ("KJFK",)), Filter("waypoint", ("QQWWC",))
    measure = Measure("1", "M1", "GS", "ground_stop", utc_now(), noon(), filters=filters)
    matcher = old("tmi.flow.matching:Matcher", [measure], current_reference())
    assert matcher.matching(flights[0], {}) == [0]
    with editing() as adl:
        old("tmi.flow.keeping:take_measures", adl, "ecfmp", [measure])
        assert len(old("tmi.flow.applying:flights_named", adl, [measure])[0]) == 2
    assert stored("AAL1").flow_measures == ("M1",)
    old("tmi.flow.adoption:adopt", FlowMeasure.objects.get().pk, "me")
    assert stored("AAL1").gs_held


@pytest.mark.parametrize(
    ("corners", "leg", "share"),
    [
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 0, 0, 10), 0.4),
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 10, 0, 0), 0.5),
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 4.5, 0, 10), 0),
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 4.5, 0, 4.5), 0),
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 0, 0, 3), None),
        ([[4, -1], [5, -1], [5, 1], [4, 1]], (0, 6, 0, 90), None),
        ([[4, 1], [5, 1], [5, 2], [4, 2]], (0, 0, 0, 10), None),
        ([[80, -0.1], [80.1, -0.1], [80.1, 0.1], [80, 0.1]], (0, 0, 0, 160), 0.5),
        ([[178, -1], [-178, -1], [-178, 1], [178, 1]], (0, -170, 0, 170), 0.4),
        ([[178, -1], [-178, -1], [-178, 1], [178, 1]], (0, -10, 0, 10), None),
        # Halfway, the great circle is at 67.8°N, far from the straight line on a chart.
        ([[0, 67], [1, 67], [1, 69], [0, 69]], (60, -45, 60, 45), 0.5),
    ],
)
def test_where_a_great_circle_enters_an_area(corners, leg, share):
    assert old("tmi.slots.crossing:entry_shares", polygon_area(corners), [leg]) == [
        pytest.approx(share, abs=0.01)
    ]
