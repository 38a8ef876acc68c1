import pytest

from flights.geo.circles import bearing_deg, distance_nm
from flights.geo.vectors import lat_lon
from flights.routes.coordinates import read_position
from flights.routes.filed import filed_route
from flights.routes.steps import RouteRefused
from tests.routes.flying import expanded, flying, tracked
from tests.support.snapshots import KJFK

WHOLE = "QQAAA QQV QQBBB QQCCC QQTWO QQDDD"


def place_of(route, name):
    lat, lon = lat_lon(route.points[:, route.names.index(name)])
    return pytest.approx((lat, lon), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "names", "unresolved"),
    [
        ("QQAAA Q901 QQDDD", WHOLE, []),
        ("+kdca/01 n0450f350 qqaaa/N0450F370.q901.qqddd..KJFK/22L", WHOLE, []),
        ("QQAAA UQ901 QQCCC Q901 QQDDD", WHOLE, []),
        ("QQAAA Z902 QQBBB", "QQAAA QQV QQBBB", []),
        ("QQAAA UZ902 QQDDD", "QQAAA QQDDD", ["UZ902"]),
        ("QQAAA Q901 QQNEW DCT QQDDD", "QQAAA QQDDD", ["Q901", "QQNEW"]),
        ("QQAAA QQFAR QQOFF QQDDD", "QQAAA QQDDD", ["QQFAR", "QQOFF"]),
        ("QQAAA NATA QQDDD", "QQAAA QQDDD", ["NATA"]),
        ("QQAAA KPHL QQDDD", "QQAAA KPHL QQDDD", []),
        ("3930N/07500W 40N074W", "3930N07500W 40N074W", []),
        ("QQOUT2 QQBBB", "QQOUT QQAAA QQV QQBBB", []),
        ("QQOUT7.QQV", "QQOUT QQAAA QQV", []),
        ("KDCA/19 QQOUT2 QQAAA", "QQRWS QQOUT QQAAA", []),
        ("QQOUT2/01 QQCCC", "QQRWN QQOUT QQAAA QQCCC", []),
        ("QQOUT2 Q901 QQBBB", "QQOUT QQAAA QQV QQBBB", []),
        ("QQCCC QQINN4", "QQCCC QQMID QQDDD QQINN", []),
        ("QQBBB QQINN4", "QQBBB QQDDD QQINN", []),
        ("QQMID.QQINN5.QQINN", "QQMID QQDDD QQINN", []),
        ("QQCCC Q901 QQINN4", "QQCCC QQTWO QQDDD QQINN", []),
        ("QQOUT2 QQINN4", "QQOUT QQAAA QQDDD QQINN", []),
        ("QQAA1B QQAAA QQDDD QQDD2C", "QQAAA QQDDD", ["QQAA1B", "QQDD2C"]),
        ("QQAA1B QQBBB QQDDD2", "QQAAA QQBBB QQDDD", ["QQAA1B", "QQDDD2"]),
        ("QQAA1B Q901 QQBBB", "QQAAA QQV QQBBB", ["QQAA1B"]),
        ("QQDDD QQCCC1A", "QQDDD", ["QQCCC1A"]),
        ("QQFAR1A QQDDD", "QQDDD", ["QQFAR1A"]),
        ("DCT", "", []),
    ],
)
def test_what_a_route_expands_to(reference, text, names, unresolved):
    route = expanded(reference, text)
    assert route.names == ("KDCA", *names.split(), "KJFK")
    assert (route.unresolved, route.basis) == (unresolved, "route" if names else "great_circle")


def test_each_waypoint_says_what_put_it_there(reference):
    route = expanded(reference, "QQOUT2 QQV Q901 QQCCC 40N074W QQINN4")
    assert " ".join(route.kinds) == (
        "airport sid sid navaid airway_Q901 fix coordinate star star airport"
    )


def test_another_airports_procedure_is_not_flown(reference):
    assert expanded(reference, "QQOUT2 QQBBB", origin="KIAD").names[1:3] == ("QQOUT", "QQBBB")


def test_an_airway_says_which_of_two_places_is_meant(reference):
    assert place_of(expanded(reference, "QQCCC QQTWO QQDDD"), "QQTWO") == (40.1, -74.2)
    assert place_of(expanded(reference, "QQCCC Q901 QQDDD"), "QQTWO") == (39.7, -73.1)
    assert place_of(expanded(reference, "QQCCC Q901 QQTWO"), "QQTWO") == (39.7, -73.1)


def test_the_whole_chain_decides_and_not_the_nearest_step(reference):
    """The nearer of the two to Washington is the further from Bermuda."""
    assert place_of(expanded(reference, "QQTWO", destination="TXKF"), "QQTWO") == (39.7, -73.1)


def test_a_point_that_has_moved_takes_an_old_airway_with_it(reference):
    route = expanded(reference, "KONAN UL607 FERDI", "EGLL", "EDDF")
    assert place_of(route, "KOK") == (51.2, 2.7)


def test_a_path_far_longer_than_the_great_circle_is_not_believed(reference):
    route = expanded(reference, "QQAAA Q901 QQDDD Q901 QQAAA")
    assert (route.basis, route.names) == ("great_circle", ("KDCA", "KJFK"))
    assert route.unresolved == ["QQAAA", "Q901", "QQDDD"]


def test_a_round_trip_keeps_its_turning_points(reference):
    route = expanded(reference, "QQOFF QQFAR", destination="KDCA")
    assert (route.names, route.unresolved) == (("KDCA", "QQOFF", "KDCA"), ["QQFAR"])


def test_with_no_airports_the_ends_are_kept(reference):
    assert expanded(reference, "QQWWA QQFAR QQDDD", None, None).names == ("QQWWA", "QQDDD")


@pytest.mark.parametrize(
    ("word", "place"),
    [
        ("52N020W", (52, -20)),
        ("52N20W", (52, -20)),
        ("5230N02015W", (52.5, -20.25)),
        ("312736S1532945E", (-31.46, 153.495833)),
        ("N52W020", (52, -20)),
        ("4930N", (49, -30)),
        ("4930E", (49, 30)),
        ("4930S", (-49, 30)),
        ("4930W", (-49, -30)),
        ("29N40", (29, -140)),
        ("29S80", (-29, 180)),
        ("H5912", (59.5, -12)),
        ("90N000E", (90, 0)),
        ("91N020W", None),
        ("52N181W", None),
        ("5275N02000W", None),
        ("29N81", None),
    ],
)
def test_coordinates(word, place):
    found = read_position(word)
    assert (found and found[:2]) == (place and pytest.approx(place))


def test_a_radial_is_magnetic(reference):
    lat, lon = lat_lon(expanded(reference, "QQV090050").points[:, 1])
    assert bearing_deg(39.2, -76, lat, lon) == pytest.approx(80)
    assert distance_nm(39.2, -76, lat, lon) == pytest.approx(50)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("A" * 4001, "4,000 characters"), ("QQAAA Q901 QQDDD Q901 " * 100, "500 points")],
)
def test_a_route_past_the_limits_is_refused_and_its_flight_goes_direct(reference, text, reason):
    with pytest.raises(RouteRefused, match=reason):
        expanded(reference, text)
    route = filed_route(reference, text, "KDCA", "KJFK").route
    assert (route.names, route.unresolved) == (("KDCA", "KJFK"), [f"{text[:40]}…"])
    assert filed_route(reference, text, "KDCA", "KJFK").route is route


@pytest.mark.parametrize(
    ("text", "fixes"),
    [
        ("QQOUT2 QQBBB Q901 QQCCC QQINN4", ("QQOUT", "QQINN")),
        ("QQAAA3 QQBBB QQCCC QQDDD2", ("QQAAA", "QQDDD")),
        ("QQAA1B Q901 QQDD2C", ("QQAAA", "QQDDD")),
        ("QQAA1B QQBBB QQCCC QQDD2C", ("QQBBB", "QQCCC")),
        ("QQBBB3 QQAAA QQDDD QQCCC2", ("QQAAA", "QQDDD")),
        ("QQFAR1 QQBBB QQNEW2", ("QQBBB", "QQBBB")),
        ("QQNE1A", (None, None)),
    ],
)
def test_a_procedures_fix_is_served_only_where_the_data_confirms_it(reference, text, fixes):
    (flight,) = tracked(reference, flying("UAL1", KJFK, text, departure="KDCA"))
    assert (flight.dfix, flight.afix) == fixes
