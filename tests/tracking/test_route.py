import pytest
from hypothesis import given
from hypothesis import strategies as st

from flights.reports import Kind
from flights.routes.grammar import RouteEnds, read_route, route_points


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("+det2g/27L DET l6 DVR/N0450F350 DCT KOK", ["DET2G", "DET", "L6", "DVR", "KOK"]),
        ("N0450F350 EGLL/27R BPK Q295 5530N02000W EHAM", ["BPK", "Q295", "5530N02000W"]),
        ('KSFO.<{"id": "A.1"}>.RW01R.SSTIK3.LOSHN..BLH.<.>.KPHX', ["SSTIK3", "LOSHN", "BLH"]),
        ("BPK < Q295\x85CLN", ["BPK", "Q295", "CLN"]),
        ("DCT", []),
    ],
)
def test_points(text, points):
    assert route_points(text) == points


@pytest.mark.parametrize(
    ("text", "route"),
    [
        ("DOTSS5 KAYOH J146 JHW LENDY5", RouteEnds("DOTSS5", "KAYOH", "LENDY5", "JHW")),
        (
            "SOSL2Z/02R SOSLI W4 DUMAP DUMA9Z/36R",
            RouteEnds("SOSL2Z", "SOSLI", "DUMA9Z", "DUMAP", None, "02R", "36R"),
        ),
        ("WOODY N872 MEDIL UL9", RouteEnds(dfix="WOODY", afix="MEDIL")),
        (
            "KSFO/1R OAL J80 BLH KPHX/25L",
            RouteEnds(dfix="OAL", afix="BLH", dep_runway="01R", arr_runway="25L"),
        ),
        (
            "KSFO.<>.RW01R.SSTIK3.BLH.ARLIN4.I25L.RW25L.<>.KPHX",
            RouteEnds("SSTIK3", "BLH", "ARLIN4", "BLH", "I25L", "01R", "25L"),
        ),
        ("KSFO./..GLASR1.L04.KPHX", RouteEnds(None, None, "GLASR1", None, "L04", None, "04")),
        ("SFO./.OAL..BLH.ARLIN4.PHX*/0956", RouteEnds(star_name="ARLIN4", afix="BLH")),
        ("SID OAL GR287 STAR", RouteEnds(dfix="OAL", afix="OAL")),
        ("", RouteEnds()),
        ("ROVE2A BRUCE Y11 TNT DAYN2A", RouteEnds("ROVE2A", "BRUCE", "DAYN2A", "TNT")),
        ("ELSOB1B/23", RouteEnds("ELSOB1B", dep_runway="23")),
        ("F230 CPT4B CPT Q63 KENET ARRIVAL", RouteEnds("CPT4B", "CPT", afix="KENET")),
        ("M082 A045 CPT4B N0440F230CPT", RouteEnds("CPT4B", "CPT", afix="CPT")),
        (
            "XIBRI5AxPEPIX9A PEPIX L50 GEN IDONA2RxILS",
            RouteEnds("XIBRI5A", "PEPIX", "IDONA2R", "GEN"),
        ),
        ("DEENA7RIC RIC Y30 SWAMP SWAMPE", RouteEnds("DEENA7", "RIC", "SWAMPE", "SWAMP")),
        ("RDVxBUCAL T858 KOPAG KOPAG24", RouteEnds(None, "BUCAL", "KOPAG24", "KOPAG")),
        (
            "28R SUGIN1A SUGIN GUMBU1 I14L",
            RouteEnds("SUGIN1A", "SUGIN", "GUMBU1", "SUGIN", "I14L", "28R", "14L"),
        ),
        ("RADAR VECTORS TO BIG DCT DET VIA GPS", RouteEnds(dfix="BIG", afix="DET")),
        ("NORTH V16 SOUTH", RouteEnds(dfix="NORTH", afix="SOUTH")),
        ("TOUCH AND GO", RouteEnds()),
        ("vfr local", RouteEnds()),
        ("Malmö Ro\u0308nne", RouteEnds()),
        ("SIGHTSEEING ISLE WIGHT", RouteEnds()),
    ],
)
def test_ends(text, route):
    assert read_route(text, "KSFO", "KPHX") == route


@given(st.text() | st.text("AKRW0129L/.<>{} *"))
def test_any_text_is_read(text):
    assert all(point.isalnum() and point.isascii() for point in route_points(text))
    assert all(len(part) <= 10 for part in read_route(text, "KAAA", None) if part)


@pytest.mark.parametrize("unit", ["<", "{}", "A", "/", "A1.", "<A"])
def test_long_hostile_text_is_read(unit):
    assert read_route(unit * 50_000, None, None).dp_name is None


def test_the_plan_fills_the_flight_but_a_source_wins(hub, pilot):
    pilot.plan["fp_route"] = "BPK7F/27R BPK Q295 REDFA REDFA1A"
    flight = pilot.send()
    assert (flight.dp_name, flight.afix, flight.dep_runway) == ("BPK7F", "REDFA", "27R")
    assert (flight.wake_category, flight.engine_type, flight.airline_icao) == ("M", "JET", "BAW")
    hub.push(Kind.MESSAGE, "acars", star_name="SUGOL2")
    pilot.depart()
    pilot.plan["fp_route"] += " "
    assert (pilot.send().star_name, flight.dep_runway) == ("SUGOL2", "09")
