"""An airport is one airport under all its codes. Palm Beach was KPBI, and is KDJT."""

import pytest

from flights.reference.current import current_reference
from tests.ingest.pushing import ago, ahead, data_of
from tests.network.stations import Network, atis
from tests.tmi.traffic import cycle, gdp, ground_stop, noon, stored, waiting

pytestmark = pytest.mark.parametrize(("one", "other"), [("KPBI", "KDJT"), ("KDJT", "KPBI")])


def created(response):
    assert response.status_code == 201, response.content
    return response.json()["data"]


def test_both_codes_find_the_one_airport(one, other):
    airport = current_reference().airport(one)
    assert airport is current_reference().airport(other)
    assert (airport.codes, airport.as_written(one)) == (("KDJT", "KPBI"), one)


@pytest.mark.parametrize("kind", ["GDP", "GS"])
def test_it_cannot_have_a_program_under_each(api, one, other, kind):
    assert created(api.post("/tmi/programs", gdp(noon(), type=kind, airport=one)))["airport"] == one
    refused = api.post("/tmi/programs", gdp(noon(), type=kind, airport=other))
    assert (refused.status_code, f"overlaps {kind}_{one}" in refused.text) == (400, True)


def test_every_read_finds_its_program(api, one, other):
    waiting("AAL1", noon(), dest=other)
    name = created(api.post("/tmi/programs", gdp(noon(), airport=one)))["program_id"]
    demand = api.data(f"/demand/{other}")
    lists = (
        api.data("/tmi/programs", airport=other)["gdp_programs"],
        api.data(f"/airports/{other}")["programs"],
        demand["programs"],
    )
    assert [[each["program_id"] for each in found] for found in lists] == [[name]] * 3
    assert {each["program_rate"] for each in demand["bins"] if each["arrivals"]} == {12}
    assert len(api.data("/tmi/advisories", airport=other)) == 1


def test_a_stop_holds_a_flight_by_the_edct_that_it_has_under_the_other_code(api, one, other):
    for callsign in ("AAL1", "AAL2"):
        waiting(callsign, noon(), dest=one)
    created(api.post("/tmi/programs", gdp(noon(), airport=one, program_rate=1)))
    first, second = (stored(callsign).edct_utc for callsign in ("AAL1", "AAL2"))
    created(api.post("/tmi/programs", ground_stop(first + (second - first) / 2, airport=other)))
    assert (stored("AAL1").gs_held, stored("AAL2").gs_held) == (True, False)


@pytest.mark.parametrize("scope", ["code", "pattern", "pair"])
def test_a_reroute_applies_under_either(api, one, other, scope):
    waiting("AAL1", noon(), dest=other, fp_route="DCT BADXX")
    terms = {
        "code": {"dest_airports": [one], "avoid_fixes": ["BADXX"]},
        "pattern": {"dest_airports": [f"{one[:3]}*"], "avoid_fixes": ["BADXX"]},
        "pair": {"routes": [{"origin": "KDCA", "dest": one, "route": "GOODY"}]},
    }[scope]
    created(api.post("/tmi/reroutes", {"name": "South", "end_time": ahead(600), **terms}))
    assert [each.compliance for each in stored("AAL1").reroutes] == ["NON_COMPLIANT"]
    assert len(api.data("/tmi/reroutes", dest=other)) == 1


def test_a_measure_applies_and_is_listed_under_either(api, one, other):
    waiting("AAL1", noon(), dest=other)
    measure = {"external_id": "M1", "ctl_element": one, "measure_type": "GS"}
    data_of(api.post("/tmi/flow/ingest", [measure | {"start_utc": ago(), "end_utc": ahead(600)}]))
    cycle()
    assert stored("AAL1").flow_measures == ("M1",)
    assert len(api.data("/tmi/flow/measures", airport=other)["measures"]) == 1


def test_its_atis_is_found_under_either(api, play, one, other):
    play(Network().snapshot(atis(f"{one}_ATIS", "INFO A")))
    assert [each["callsign"] for each in api.data(f"/airports/{other}")["atis"]] == [f"{one}_ATIS"]
    assert f"{one}_ATIS" in api.get("/controllers", facility_id=other, facility_type="ATIS").text


def test_a_route_ends_at_the_code_that_was_filed(api, one, other):
    uid = waiting("AAL1", noon(), dest=one, fp_route=f"DCT {other} DCT")
    points = api.data("/flight/trajectory", flight_uid=uid)["points"]
    assert [point["name"] for point in points if point["name"]] == ["KDCA", one]
    assert api.data("/routes/resolve", route_string="KDCA DCT", dest=one)["dest"] == one


def test_it_is_counted_once_and_found_by_the_admins_search(api, admin_client, one, other):
    waiting("AAL1", noon(), dest=one)
    waiting("AAL2", noon(), dest=other)
    name = created(api.post("/tmi/programs", gdp(noon(), airport=one)))["program_id"]
    created(api.post("/tmi/programs", ground_stop(noon(), airport=other)))
    assert api.data("/tmi/programs")["total_controlled_airports"] == 1
    assert api.get("/tmi/controlled").json()["statistics"]["by_airport"] == {one: 2}
    assert name in admin_client.get("/admin/tmi/program/", {"q": other.lower()}).text
    assert "Also KPBI" in admin_client.get(f"/airports/{one}/", follow=True).text
