"""AFPs, restrictions, reroutes and airspace demand, on expanded routes."""

import json
from datetime import timedelta

import pytest

from flights.models import SwimFlight
from swim.core.times import parse_time, utc_now
from tests.routes.flying import ACROSS, A, B, C, D, between, flying
from tests.support.snapshots import KLAX, feed
from tests.tmi import as_manager
from tests.tmi.test_admin import PROGRAMS, staff
from tests.tmi.test_reroutes import judged, reroute
from tests.tmi.traffic import MINUTE, cycle, noon, stored, waiting
from tmi.models import Program

pytestmark = pytest.mark.usefixtures("own_navigation", "db")
SOUTHERN = "32N105W 33N085W"


def terms(**given):
    return {"end_time": utc_now() + timedelta(hours=12)} | given


def slots(program):
    return {slot.callsign: slot for slot in Program.objects.get(pk=program.pk).allocation.slots}


def trajectory(api, callsign):
    return api.data("/flight/trajectory", flight_uid=stored(callsign).flight_uid)


def stay(api, callsign, artcc):
    (found,) = (each for each in trajectory(api, callsign)["airspace"] if each["artcc"] == artcc)
    return parse_time(found["entry_time"]), parse_time(found["exit_time"])


def test_an_afp_slots_those_whose_routes_enter_at_the_time_that_they_do(api):
    """The great circle to Washington passes south of ZAU, and that to New York through it."""
    feed(
        flying("NORTH1", KLAX, arrival="KDCA"),
        flying("NORTH2", KLAX, arrival="KDCA"),
        flying("SOUTH1", KLAX, SOUTHERN),
        flying("ALOFT1", between(B, C)),
        flying("INSIDE1", between(C, D)),
    )
    found = slots(as_manager.issue(terms(type="AFP", fir="ZAU", program_rate=4), "test"))
    assert found.keys() == {"NORTH1", "NORTH2", "ALOFT1"}
    assert abs(found["ALOFT1"].due - stay(api, "ALOFT1", "ZAU")[0]) < MINUTE / 10
    assert found["NORTH2"].time - found["NORTH1"].time == 15 * MINUTE
    assert abs(found["NORTH2"].time - stay(api, "NORTH2", "ZAU")[0]) <= MINUTE


def test_afps_on_two_bands_of_levels_each_have_their_own_flights(api):
    feed(flying("HIGH1", KLAX, altitude="37000"), flying("LOW1", KLAX, altitude="23000"))
    afp = terms(type="AFP", fir="ZDV", program_rate=10)
    high = api.post("/tmi/programs", afp | {"min_level": "FL245"}).json()["data"]
    low = api.post("/tmi/programs", afp | {"max_level": 240}).json()["data"]
    assert (high["min_level"], high["max_level"]) == (245, None)
    controls = [stored(callsign).ctl_prgm for callsign in ("HIGH1", "LOW1")]
    assert controls == [high["program_id"], low["program_id"]]
    assert (high["total_flights"], low["total_flights"]) == (1, 1)
    assert any("FL245-UNL" in each["body_text"] for each in api.data("/tmi/advisories"))
    for levels, message in (
        ({"min_level": 300, "max_level": 200}, "max_level must not be below"),
        ({"min_level": 24_500}, "min_level must be a flight level"),
        ({"min_level": 300}, "start_time overlaps"),
    ):
        assert api.post("/tmi/programs", afp | levels).json()["message"].startswith(message)


def test_a_restriction_spaces_flights_at_a_fix_inside_an_airway(api):
    feed(
        flying("GATE1", KLAX),
        flying("GATE2", KLAX),
        flying("SOUTH1", KLAX, SOUTHERN),
        flying("ALOFT1", between(A, B)),
        flying("PAST1", between(C, D)),
    )
    found = slots(as_manager.issue(terms(type="MINIT", fix="QQWWC", minutes_in_trail=8), "test"))
    assert found.keys() == {"GATE1", "GATE2", "ALOFT1"}
    assert found["GATE2"].time - found["GATE1"].time == 8 * MINUTE
    for callsign, slot in found.items():
        (point,) = (each for each in trajectory(api, callsign)["points"] if each["name"] == "QQWWC")
        assert abs(parse_time(point["time"]) - slot.time) <= MINUTE


def test_a_flight_that_has_just_passed_a_departure_fix_spaces_the_next():
    feed(flying("GONE1", between(A, B, 0.1)), flying("GATE1", KLAX))
    given = terms(type="MINIT", fix="QQWWA", minutes_in_trail=60, start_time=noon() - 300 * MINUTE)
    program = as_manager.issue(given, "test")
    cycle()
    (leader,) = Program.objects.get().allocation.flown
    assert abs(leader.time - (utc_now() - 5 * MINUTE)) < MINUTE
    assert slots(program)["GATE1"].time >= leader.time + 60 * MINUTE


@pytest.mark.parametrize(
    ("demands", "route", "status", "problems"),
    [
        ({"avoid_fixes": "QQV"}, "QQAAA Q901 QQDDD", "NON_COMPLIANT", ["passes QQV"]),
        ({"avoid_fixes": "QQV"}, "QQOUT2 QQBBB", "NON_COMPLIANT", ["passes QQV"]),
        ({"avoid_fixes": "QQV"}, "QQAAA QQNEW QQDDD", "COMPLIANT", []),
        ({"avoid_fixes": "QQV"}, "QQAAA Z999 QQDDD", "UNKNOWN", ["avoids QQV"]),
        ({"avoid_fixes": "QQV"}, "QQAAA QQCCC Z999 QQDDD", "COMPLIANT", []),
        ({"avoid_fixes": "QQNEW"}, "QQCCC Z999 QQDDD", "UNKNOWN", ["avoids QQNEW"]),
        ({"avoid_fixes": "QQV QQDDD"}, "QQAAA Z999 QQDDD", "NON_COMPLIANT", ["files QQDDD"]),
        ({"protected_fixes": "QQV QQCCC"}, "QQAAA Q901 QQDDD", "COMPLIANT", []),
        ({"protected_fixes": "QQV QQCCC"}, "QQAAA Z999 QQCCC", "UNKNOWN", ["passes QQV"]),
        ({"protected_fixes": "QQV"}, "QQCCC Z999 QQDDD", "NON_COMPLIANT", ["lacks QQV"]),
        ({"protected_segment": "QQV Q901 QQCCC"}, "QQAAA Q901 QQDDD", "COMPLIANT", []),
        ({"protected_segment": "QQV Q901 QQCCC"}, "QQV QQBBB QQCCC", "COMPLIANT", []),
        ({"protected_segment": "QQV Z999 QQCCC"}, "QQV UZ999 QQCCC", "COMPLIANT", []),
        (
            {"protected_segment": "QQV Z999 QQCCC"},
            "QQAAA Z999 QQDDD",
            "UNKNOWN",
            ["flies the protected segment"],
        ),
        (
            {"protected_segment": "QQV Q901 QQCCC"},
            "QQV QQCCC",
            "NON_COMPLIANT",
            ["lacks the protected segment"],
        ),
    ],
)
def test_a_reroute_judges_the_expanded_route(api, demands, route, status, problems):
    reroute(**demands)
    waiting("AAL1", noon(), fp_route=route)
    flight = judged(api)[1]["AAL1"]
    doubt = "a gap hides whether it " * (status == "UNKNOWN")
    assert flight["compliance_status"] == status
    assert flight["problems"] == [doubt + problem for problem in problems]


def test_airspace_demand_counts_entries_and_the_most_inside_at_once(api):
    feed(
        flying("GATE1", KLAX, ACROSS),
        flying("LOW1", KLAX, ACROSS, altitude="23000"),
        flying("SOUTH1", KLAX, SOUTHERN),
        flying("OVERDUE1", KLAX),
        flying("ALOFT1", between(A, B, 0.1)),
        flying("INSIDE1", between(A, B, 0.9)),
    )
    SwimFlight.objects.filter(callsign="OVERDUE1").update(is_overdue=True)
    stays = [stay(api, callsign, "ZDV") for callsign in ("INSIDE1", "ALOFT1", "GATE1", "LOW1")]
    found = api.data("/demand/airspace/kzdv", hours=4)
    assert (found["artcc"], found["bin_minutes"], len(found["bins"])) == ("ZDV", 15, 16)
    assert sum(each["entries"] for each in found["bins"]) == 3
    for each in found["bins"]:
        start, end = parse_time(each["start"]), parse_time(each["end"])
        # An entry within seconds of a bin's edge may fall on either side.
        slack = MINUTE / 10
        least, most = (
            sum(start - by <= entry < end + by for entry, _ in stays[1:]) for by in (-slack, slack)
        )
        assert least <= each["entries"] == sum(each["entries_by_phase"].values()) <= most
        assert each["peak_occupancy"] <= sum(
            a < end + slack and start - slack < b for a, b in stays
        )
    peaks = [each["peak_occupancy"] for each in found["bins"]]
    assert (peaks[0] >= 1, max(peaks) >= 3, peaks[-1]) == (True, True, 0)
    low = api.data("/demand/airspace/ZDV", max_level="FL240")["bins"]
    assert (sum(each["entries"] for each in low), max(b["peak_occupancy"] for b in low)) == (1, 1)


def test_airspace_demand_shows_the_rate_of_an_afp_on_those_levels(api):
    program = as_manager.issue(terms(type="AFP", fir="ZDV", program_rate=10, min_level=300), "test")
    found = api.data("/demand/airspace/ZDV")
    assert [each["program_id"] for each in found["programs"]] == [program.name]
    assert {(each["program_rate"], each["capacity"]) for each in found["bins"]} == {(10, 2.5)}
    assert api.data("/demand/airspace/ZDV", max_level=240)["bins"][0]["program_rate"] is None
    assert api.get("/demand/airspace/QQQQ").status_code == 404
    assert api.get("/demand/airspace/ZDV", min_level=300, max_level=200).status_code == 400


def test_the_admin_charts_airspace_demand_and_offers_an_afp_for_it():
    feed(flying("HIGH1", KLAX), flying("LOW1", KLAX, altitude="23000"))
    manager = staff("view", "add")
    page = manager.get(f"{PROGRAMS}demand/", {"fir": "kzdv", "min_level": "FL245"})
    chart = page.context["chart"]
    series = {each["label"]: each["data"] for each in json.loads(chart.data)["datasets"]}
    assert chart.title.startswith("Entries into ZDV FL245-UNL")
    assert (sum(series["Not yet departed"]), max(series["Most inside at once"])) == (1, 1)
    form = manager.get(f"{PROGRAMS}add/?{page.context['new_program']}").context
    assert (form["form"]["min_level"].value(), form["chart"].title) == ("FL245", chart.title)
    for typed, problem in (
        ({"fir": "<b>"}, "no boundary for “&lt;B&gt;”"),
        ({"fir": "ZDV", "max_level": "high"}, "A level must be a flight level"),
    ):
        assert problem in manager.get(f"{PROGRAMS}demand/", typed).text
