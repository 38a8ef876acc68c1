from datetime import timedelta

import pytest

from flights import store
from flights.adl import editing
from flights.models import AdlFlight, SwimFlight
from flights.records import COLUMNS, read_rows
from flights.reports import Kind, Report
from flights.state import Flight
from ingest.demo.traffic import Fleet
from swim.core.models import HubState
from swim.core.times import utc_now
from tests.support.snapshots import (
    KLAX,
    apply_snapshot,
    feed,
    logged_events,
    pilot,
    plan,
    prefile,
    snapshot,
)

pytestmark = pytest.mark.django_db
NOON = utc_now().replace(hour=12, minute=0, second=0) - timedelta(days=1)


def at(minutes):
    return NOON + timedelta(minutes=minutes)


def event_types():
    return [event["type"] for event in logged_events()]


def test_swim_equals_adl_and_the_events_lead_to_both():
    fleet = Fleet(40, NOON, seed=1)
    for minute in range(0, 40, 2):
        apply_snapshot(fleet.snapshot(at(minute)))
    uids = list(AdlFlight.objects.order_by("pk").values_list("pk", flat=True))
    flights = store.load(uids)
    shared = [column for column in COLUMNS if hasattr(Flight, column)]
    for flight, row in zip(flights, read_rows(uids), strict=True):
        assert [getattr(row, name) for name in shared] == [getattr(flight, n) for n in shared]
        assert flight.is_active == (flight.completed_utc is None) == (flight.retired_utc is None)

    active, departed = set(), []
    for seq, event in enumerate(logged_events(), start=1):
        assert event["seq"] == seq
        uid = event["data"]["flight_uid"]
        if event["type"] in ("flight.created", "flight.filed"):
            active.add(uid)
        elif event["type"] == "flight.deleted":
            active.remove(uid)
        elif event["type"] == "flight.departed":
            departed.append(uid)
    assert active == {flight.flight_uid for flight in flights if flight.is_active}
    assert sorted(departed) == [flight.flight_uid for flight in flights if flight.off_utc] != []


def test_the_same_snapshot_again_changes_nothing():
    content = snapshot([pilot()], [prefile("DAL1")])
    apply_snapshot(content)
    before = HubState.objects.values().get()
    apply_snapshot(content)
    assert HubState.objects.values().get() == before


def test_a_failed_write_leaves_nothing():
    def fail_half_way():
        with editing() as adl:
            adl.apply([Report("vatcscc", Kind.FLIGHT, adl.now, "UAL1")])
            adl._commit()
            raise MemoryError

    with pytest.raises(MemoryError):
        fail_half_way()
    assert (AdlFlight.objects.count(), SwimFlight.objects.count(), event_types()) == (0, 0, [])


def test_a_position_rewrites_no_plan(django_assert_max_num_queries):
    feed(pilot(), time=at(0))
    with django_assert_max_num_queries(20) as run:
        feed(pilot(longitude=-104.5), time=at(1))
    updates = " ".join(query["sql"] for query in run.captured_queries if "UPDATE" in query["sql"])
    assert "flights_adlposition" in updates
    assert '"fp_route" =' not in updates


def test_the_gufi_follows_the_plan_until_take_off(api):
    feed(pilot("UAL1", KLAX, flight_plan=None), pilot("UAL2"), time=at(0))
    assert api.flight("UAL1")["gufi"].endswith("-UAL1-XXXX-XXXX")
    amended = plan(arrival="KEWR")
    feed(pilot("UAL1", KLAX, flight_plan=amended), pilot("UAL2", flight_plan=amended), time=at(1))
    assert api.flight("UAL1")["flight_key"] == f"UAL1_KLAX_KEWR_{NOON:%Y%m%d}"
    assert api.flight("UAL2")["gufi"].endswith("-UAL2-KLAX-KJFK")
    assert api.flight("UAL2")["flight_plan"]["destination"] == "KEWR"
    assert logged_events("flight.updated")[-1]["data"]["changed"] == ["arr"]


def test_repeats_on_one_day_are_numbered(api):
    for number in range(3):
        feed(pilot(cid=1_000_000 + number), time=at(10 * number))
    legs = api.data("/flights", status="all")
    day = f"{NOON:%Y%m%d}"
    assert [leg["gufi"] for leg in legs] == [
        f"VAT-{day}-UAL123-KLAX-KJFK{suffix}" for suffix in ("", "-2", "-3")
    ]
    assert api.data("/flight", flight_key=f"UAL123-KLAX-KJFK-{day}-2") == legs[1]


def test_activity_events():
    other = pilot("DAL1")
    feed(other, prefiles=[prefile()], time=at(0))
    feed(other, pilot(place=KLAX), time=at(1))
    feed(other, time=at(10))
    feed(other, pilot(place=KLAX), time=at(11))
    events = [event for event in logged_events() if event["data"]["callsign"] == "UAL123"]
    assert [(event["type"], event["data"].get("resumed")) for event in events] == [
        ("flight.filed", None),
        ("flight.created", False),
        ("flight.deleted", None),
        ("flight.created", True),
    ]
    assert len({event["data"]["flight_uid"] for event in events}) == 1
