"""An airport's board, and airports on the map."""

from datetime import timedelta

import pytest

from flights.atc.roster import take_roll
from flights.reference.current import current_reference
from ingest.parsers.vatsim import parse_snapshot
from swim.core.times import utc_now
from swim.core.writing import writing
from tests.network.stations import Network, atis, controller
from tests.pages.reading import words
from tests.portal.visitors import signed_in
from tests.support.snapshots import KJFK, KLAX, feed, pilot, plan, prefile
from tests.tmi.traffic import MINUTE, airborne, gdp, stored, waiting


@pytest.fixture
def viewer(db):
    return signed_in("viewer")


def staff(*stations):
    parsed = parse_snapshot(Network().snapshot(*stations), current_reference())
    with writing() as write:
        take_roll(write, parsed.stations, current_reference())


def test_the_board(api, viewer):
    staff(controller("JFK_TWR"), atis("KJFK_ATIS", "LANDING RWY 4L <b>", code="C"))
    now = utc_now()
    airborne("DAL2", now + 20 * MINUTE), waiting("AAL1", now + 100 * MINUTE)
    waiting("JBU3", now + 90 * MINUTE, "KJFK", "KLAX")
    api.post("/tmi/programs", gdp(now, end_time=now + timedelta(hours=3), reason="Fog"))
    assert viewer.get("/airports/jfk/").url == "/airports/KJFK/"
    assert viewer.get("/airports/NOWHERE/").status_code == 404

    page = viewer.get("/airports/KJFK/")
    arrivals = words(page, "//*[@id='arrivals']")
    assert f"{stored('DAL2').eta_runway_utc:%H:%M} DAL2 KLAX" in arrivals
    assert arrivals.index("DAL2") < arrivals.index(f"EDCT {stored('AAL1').edct_utc:%H:%M}")
    assert "JBU3" not in arrivals
    assert "JBU3 KLAX" in words(page, "//*[@id='departures']")
    for fact in ("Rate: 12 an hour", "JFK_TWR", "119.100", "Landing 04L", "RWY 4L <b>", "Fog"):
        assert fact in words(page)


def test_the_map_counts_flights_at_their_airports(viewer):
    staff(controller("JFK_TWR"))
    no_plan = pilot("N1", KJFK, flight_plan=None)
    soon = plan(deptime=f"{utc_now() + 30 * MINUTE:%H%M}")
    feed(pilot(), pilot("SWA8", KLAX), no_plan, prefiles=[prefile("DAL9", flight_plan=soon)])
    marks = {
        mark["icao"]: (mark["departing"], mark["arriving"], mark["on_ground"], mark["staffed"])
        for mark in viewer.get("/map/airports").json()
    }
    assert marks == {"KJFK": (0, 3, 1, ["TWR"]), "KLAX": (2, 0, 1, [])}
    (near,) = viewer.get("/map/runways?near=40.75,-73.75").json()
    assert (near["airport"]["icao"], len(near["runways"])) == ("KJFK", 2)
    assert viewer.get("/map/runways?near=nan,0").status_code == 400


def test_search_finds_airports_by_any_name_and_prefiles(viewer):
    feed(pilot("DAL1"), prefiles=[prefile("DAL12")])
    typed = {"LHR": "EGLL", "heathrow": "EGLL", "JFK": "KJFK", " egll": "EGLL", "o'hare": "KORD"}
    typed |= {"Zürich": "LSZH", "kennedy": "KJFK", "london gat": "EGKK"}
    for text, icao in typed.items():
        found = viewer.get("/map/search", {"q": text}).json()
        assert (found["airports"][0]["icao"], found["flights_first"]) == (icao, False), text
    found = viewer.get("/map/search?q=dal").json()
    assert found["flights_first"]
    assert [each["is_prefile"] for each in found["flights"]] == [False, True]
    assert viewer.get("/map/search?q=%00").json()["flights"] == []
