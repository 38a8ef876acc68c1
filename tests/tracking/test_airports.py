"""Which airport a code means, and which one a flight is at."""

import pytest

from flights.geo.circles import point_at
from flights.reference import load_reference
from flights.reports import Kind
from tests.tracking.world import PLAN, Hub, Pilot

# Singapore's two listings: an air base lies nearer than the airport to the closed east runway.
# Palm Beach has its runway under its former code, and with one digit.
RUNWAYS = """airport_ident,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,\
he_ident,he_latitude_deg,he_longitude_deg,he_elevation_ft
WSSS,1,09R,1.343,103.99,20,27L,1.343,104.02,20
KPBI,0,9,26.6832,-80.115,19,27,26.6832,-80.08,19
"""


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    (folder / "runways.csv").write_text(RUNWAYS)
    return load_reference(folder)


@pytest.mark.parametrize(
    ("aircraft", "filed", "meant"),
    [
        ("C172", "HND KVGT", "KHND KVGT"),
        ("C172", "RJAA HND", "RJAA RJTT"),
        ("C172", "HND MAN", "KHND KMAN"),
        ("B738", "KDEN HND", "KDEN KHND"),
        ("B738", "KJFK MAN", "KJFK EGCC"),
        ("B77W", "KLAX HND", "KLAX RJTT"),
        (None, "KLAX HND", "KLAX RJTT"),
        (None, "KVGT HND", "KVGT KHND"),
    ],
)
def test_a_shared_code_fits_the_other_end_and_the_aircraft(hub, aircraft, filed, meant):
    origin, destination = filed.split()
    hub.snapshot(hub.prefile(aircraft_type=aircraft, fp_dept_icao=origin, fp_dest_icao=destination))
    assert [hub.only.fp_dept_icao, hub.only.fp_dest_icao] == meant.split()


def test_a_shared_code_is_where_the_aircraft_stands_for_the_whole_flight(hub):
    pilot = Pilot(hub, 60, fp_dept_icao="MAN", fp_dest_icao="KJFK", fp_alt_icao="HND").place("KMAN")
    pilot.depart()
    pilot.go(pilot.along(60), 400, 20_000)
    assert (hub.only.fp_dept_icao, hub.only.fp_alt_icao) == ("KMAN", "KHND")


def land(hub, filed, field):
    pilot = Pilot(hub, fp_dest_icao=filed)
    pilot.field, pilot.ground = field, 20
    pilot.at, pilot.altitude, pilot.speed = point_at(*field, 270, 6), 1800, 150
    pilot.go(pilot.along(-1.5), 140, 320)
    return pilot.land()


@pytest.mark.parametrize(("filed", "diverted"), [("KPBI", None), ("KDJT", None), ("KMIA", "KDJT")])
def test_former_and_present_codes_are_one_airport(hub, filed, diverted):
    flight = land(hub, filed, (26.6832, -80.097))
    assert (flight.fp_dest_icao, flight.diverted_icao, flight.arr_runway) == (filed, diverted, "09")
    assert flight.gcd_nm > 3000


@pytest.mark.parametrize(("former", "present"), [("UTTT", "UZTT"), ("OKBK", "OKKK")])
def test_a_message_finds_its_flight_under_either_code(hub, former, present):
    hub.push(Kind.FLIGHT, **PLAN | {"fp_dest_icao": former})
    outcome = hub.push(Kind.MESSAGE, "acars", destination=present, dep_stand="A1")
    assert (outcome.flight.fp_dest_icao, outcome.flight.dep_stand) == (former, "A1")
    assert hub.reference.airport_codes(former) == (present, former)


@pytest.mark.parametrize(("filed", "diverted"), [("WSSS", None), ("WSAC", None), ("WIDD", "WSSS")])
def test_a_shared_runway_is_the_filed_airports_or_else_the_civil_ones(hub, filed, diverted):
    flight = land(hub, filed, (1.343, 104.007))
    assert (flight.diverted_icao, flight.arr_runway) == (diverted, "09R")


def test_an_aircraft_on_the_ground_is_in_its_airports_fir(recorded_reference):
    for icao in ("LFPG", "EDDK", "KEWR", "LSGG", "EGJJ"):
        flight = Pilot(Hub(recorded_reference), fp_dept_icao=icao).send()
        assert flight.current_artcc == flight.fp_dept_artcc
