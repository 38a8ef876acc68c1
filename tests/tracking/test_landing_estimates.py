import pytest

from flights.reports import Kind
from flights.tracking.conditions import Conditions
from tests.tracking.world import NOON, PLAN, Hub, Pilot, minutes


def landed(hub, *runways, ago=5):
    for number, runway in enumerate(runways):
        on = NOON - minutes(ago + len(runways) - number)
        hub.push(Kind.FLIGHT, callsign=f"KLM{number}", **PLAN, on_utc=on, arr_runway=runway)
    return hub


def from_the_west(hub, **plan):
    pilot = Pilot(hub, **plan)
    pilot.at, pilot.altitude, pilot.speed = (52.3, 1.5), 24_000, 420
    return pilot.send()


@pytest.mark.parametrize(
    ("runways", "ago", "in_use"),
    [
        (["27"], 5, ["27"]),
        (["27", "27", "27", "09"], 5, ["27"]),
        (["27", "27", "27", "09", "09", "09"], 5, ["09"]),
        (["27"], 90, []),
        (["36X"], 5, []),
    ],
)
def test_the_last_movements_give_the_runway_in_use(hub, runways, ago, in_use):
    conditions = Conditions(landed(hub, *runways, ago=ago).flights, hub.reference)
    assert [runway.ident for runway in conditions.runways_in_use("EHAM")] == in_use


def test_an_aircraft_on_final_or_climbing_out_shows_the_runway(hub, pilot):
    pilot.at, pilot.altitude, pilot.speed, pilot.heading = pilot.along(3), 1500, 180, 90
    pilot.send()
    assert Conditions(hub.flights, hub.reference).runways_in_use("EGLL")[0].ident == "09"
    pilot.approach()
    assert Conditions(hub.flights, hub.reference).runways_in_use("EHAM")[0].ident == "09"


def test_landing_straight_in_is_sooner_than_turning_back(reference):
    straight, unknown, turning = (
        from_the_west(landed(Hub(reference), *runways)).time_to_dest_min
        for runways in (["09"], [], ["27"])
    )
    assert straight + 1 < unknown < turning - 1
    assert from_the_west(Hub(reference), fp_route="REDFA EHAM/27").time_to_dest_min == turning


def test_a_runway_that_a_source_gives_outweighs_the_traffic(hub):
    straight = from_the_west(landed(hub, "09")).time_to_dest_min
    flight = hub.push(Kind.MESSAGE, "acars", arr_runway="27").flight
    hub.snapshot()
    assert flight.time_to_dest_min > straight + 2


@pytest.mark.parametrize(
    ("speed", "filed"),
    [
        (480, {"fp_tas_kts": 280}),
        (480, {"fp_tas_kts": 82}),
        (480, {"fp_tas_kts": 480, "fp_enroute_minutes": 600}),
        (1100, {"fp_tas_kts": 470, "fp_enroute_minutes": 420}),
    ],
)
def test_filed_figures_that_the_cruise_contradicts_are_dropped(hub, speed, filed):
    pilot = Pilot(hub, fp_dest_icao="KJFK", fp_altitude_ft=37_000, **filed)
    pilot.at, pilot.altitude, pilot.speed = (53.0, -30.0), 37_000, speed
    flight = pilot.go((52.9, -31.0), speed)
    assert 5 < flight.time_to_dest_min - flight.dist_to_dest_nm / speed * 60 < 30
