"""Rates by period, intervals, bookings, overrides and swaps, through the API."""

import pytest

from swim.core.times import format_time, utc_now
from tests.support.api import Api
from tests.tmi.traffic import (
    EN_ROUTE,
    MINUTE,
    cycle,
    gdp,
    ground_stop,
    noon,
    stored,
    waiting,
    worked_example,
)
from tmi.models import Program

PROGRAMS = "/tmi/programs"


@pytest.fixture
def start(db):
    worked_example(start := noon())
    return start


def issue(api, terms):
    response = api.post(PROGRAMS, terms)
    assert response.status_code == 201, response.content
    return f"{PROGRAMS}/{response.json()['data']['program_id']}"


def flight(path, callsign):
    return f"{path}/flights/{stored(callsign).flight_uid}"


def lands(start, *callsigns):
    return [(stored(each).edct_utc + EN_ROUTE - start) / MINUTE for each in callsigns]


def test_each_period_has_its_rate(api, start):
    rates = [{"from": start + 15 * MINUTE, "rate": 4}, {"from": start, "rate": 12}]
    path = issue(api, gdp(start, program_rate=None, rates=rates))
    assert lands(start, "BAW1", "AAL2", "BAW2", "CPA1") == [10, 15, 30, 45]
    assert [slot["slot_id"] for slot in api.data(path)["slots"]] == [1, 2, 3, 4, 5, 6]
    bins = {each["start"]: each["program_rate"] for each in api.data("/demand/KJFK")["bins"]}
    assert [bins[format_time(start + minutes * MINUTE)] for minutes in (0, 15)] == [12, 4]
    assert "PROGRAM RATE: 6/4\n" in api.data("/tmi/advisories")[0]["body_text"]
    assert "periods" not in api.patch(path, {"program_rate": 12}).json()["data"]["rates"]
    assert lands(start, "CPA1") == [25]


def test_an_interval_is_one_queue_for_all_origins_in_scope(api):
    leaves = noon() - EN_ROUTE
    for number, origin in enumerate(("EGLL", "EGKK", "EGLL", "EHAM")):
        waiting(f"BAW{number}", noon(), origin=origin, dest=("KJFK", "KBOS")[number % 2])
    terms = {"type": "MDI", "seconds_between": 150, "scope": {"origin_airports": ["eg**"]}}
    issue(api, terms | {"end_time": noon()})
    assert [(stored(f"BAW{n}").edct_utc - leaves) / MINUTE for n in range(3)] == [0, 3, 6]
    assert not stored("BAW3").is_controlled
    assert api.data(PROGRAMS, type="mdi")["restrictions"][0]["seconds_between"] == 150


def test_an_interval_keeps_a_booked_time_for_a_pilot_who_has_not_filed(api):
    leaves = noon() - EN_ROUTE
    waiting("AAL1", noon())
    terms = {"type": "MDI", "seconds_between": 600, "origin_airports": "DCA", "end_time": noon()}
    issue(api, terms | {"bookings": [{"callsign": "BAW1", "edct": leaves}]})
    assert stored("AAL1").edct_utc == leaves + 10 * MINUTE


def test_bookings_come_first_also_for_a_pilot_who_files_later(api, start):
    waiting("DAL1", start + 30 * MINUTE, cid=1234567)
    bookings = [
        {"cid": "1234567", "edct": start + 40 * MINUTE - EN_ROUTE},
        {"callsign": "cpa1", "edct": start + 10 * MINUTE - EN_ROUTE},
        {"callsign": "EZY1", "edct": start + 15 * MINUTE - EN_ROUTE},
    ]
    path = issue(api, gdp(start, bookings=bookings))
    assert lands(start, "CPA1", "BAW1", "DAL1") == [10, 20, 40]
    waiting("EZY1", start)
    cycle()
    api.post(f"{path}/compress")
    assert lands(start, "EZY1", "BAW1", "DAL1") == [15, 20, 40]
    cycle(start + 46 * MINUTE - EN_ROUTE)
    assert stored("DAL1").slot_status == "SUSPENDED"


def test_a_manager_exempts_a_flight_and_undoes_it(api, start):
    path = issue(api, gdp(start))
    assert api.patch(flight(path, "CPA1"), {"exempt": True}).status_code == 200
    api.patch(path, {"delay_limit_minutes": 300})
    cycle()
    assert (stored("CPA1").exempt_reason, stored("CPA1").edct_utc) == ("MANAGER", None)
    api.patch(flight(path, "CPA1"), {"exempt": None})
    assert (stored("CPA1").is_exempt, lands(start, "CPA1")) == (False, [10])
    changes = [(each["action"], each["details"]) for each in api.get(path).json()["changes"]]
    assert [details["exempt"] for action, details in changes if action == "EXEMPTED"] == [1, 0]


def test_a_manager_lets_a_flight_out_of_a_stop(api, start):
    path = issue(api, ground_stop(start))
    for exempt in (True, None):
        api.patch(flight(path, "AAL1"), {"exempt": exempt})
        cycle()
        assert (stored("AAL1").gs_held, stored("AAL2").gs_held) == (not exempt, True)


def test_an_edct_that_a_manager_set_outlasts_revision_and_compression(api, start):
    path = issue(api, gdp(start))
    api.patch(flight(path, "BAW1"), {"edct": start + 47.5 * MINUTE - EN_ROUTE})
    assert lands(start, "BAW1", "AAL2") == [47, 15]
    api.patch(path, {"program_rate": 6})
    api.post(f"{path}/compress")
    assert (lands(start, "BAW1"), stored("BAW1").delay_minutes) == ([47], 45)
    reply = api.patch(flight(path, "BAW1"), {"edct": None}).json()["data"]
    assert {slot["set_by"] for slot in reply["slots"]} == {None}
    assert lands(start, "BAW1") == [50]


def test_two_flights_swap_if_each_can_make_the_others_slot(api, start):
    path = issue(api, gdp(start))

    def swap(*callsigns):
        return api.post(f"{path}/swap", {"flights": [stored(c).flight_uid for c in callsigns]})

    assert "CPA1 would have to take off at" in swap("AAL1", "CPA1").json()["message"]
    assert "XAA1 has taken off" in swap("XAA1", "CPA1").json()["message"]
    assert "two different" in swap("CPA1", "CPA1").json()["message"]
    assert swap("BAW1", "CPA1").status_code == 200
    api.patch(path, {"delay_limit_minutes": 300})
    assert lands(start, "BAW1", "CPA1") == [25, 10]
    assert Program.objects.get().changes.filter(action="SWAPPED").count() == 1


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ({}, "exempt or edct is required"),
        ({"exempt": "maybe"}, "exempt must be true or false"),
        ({"edct": "soon"}, "edct must be an ISO 8601 time"),
        ({"edct": "2020-01-01T00:00Z"}, "must not be in the past"),
        ({"edct": "2099-01-01T00:00Z"}, "within 12 h"),
        ({"edct": "2099-01-01T00:00Z", "exempt": True}, "that is exempt"),
        ({"slot": 1}, "give exempt or edct"),
    ],
)
def test_a_senseless_override_is_refused(api, start, body, reason):
    assert reason in api.patch(flight(issue(api, gdp(start)), "BAW1"), body).json()["message"]


def test_overrides_need_the_flight_and_the_command_centre(api, start):
    path = issue(api, gdp(start))
    for uid in (999, 10**30):
        assert api.patch(f"{path}/flights/{uid}", {"exempt": True}).status_code == 404
    assert Api("partner").patch(flight(path, "BAW1"), {"exempt": True}).status_code == 403
    assert Api("partner").post(f"{path}/swap", {"flights": [1, 2]}).status_code == 403


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"rates": [{"rate": 3}]}, "objects with from and rate"),
        ({"rates": [{"from": "2099-01-01", "rate": 3}]}, "after the end"),
        ({"origin_airports": ["EG*"]}, "four characters"),
        ({"type": "MDI"}, "seconds_between is required"),
        ({"bookings": [{"cid": 1}]}, "entry 1: it needs an edct"),
        ({"bookings": [{"cid": 1, "edct": "2020-01-01"}]}, "far from the period"),
        ({"bookings": [{"cid": 1, "edct": f"2020-01-0{day}"} for day in (1, 2)]}, "names 1 twice"),
    ],
)
def test_senseless_terms_are_refused(api, terms, reason):
    assert reason in api.post(PROGRAMS, gdp(utc_now()) | terms).json()["message"]
