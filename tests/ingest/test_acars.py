from datetime import timedelta

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.adl import editing
from ingest.acars import RESEND_WINDOW
from ingest.models import AcarsMessage
from swim.core import version
from swim.core.sources import OOOI_RANKS
from swim.core.times import format_time, utc_now
from swim.web.tasks import apply_retention
from tests.ingest.pushing import (
    ago,
    ahead,
    counts,
    flight,
    ignored,
    oooi,
    push_flights,
    push_messages,
    push_tracks,
    track,
)
from tests.support.api import Api
from tests.support.snapshots import logged_events

CLEARANCE = {
    "destination": "KLAX",
    "route": "GREKI5 DCT JFK J80 DJB",
    "cleared_altitude_fl": 370,
    "initial_altitude_ft": 5000,
    "departure_runway": "31L",
    "sid": "GREKI5",
    "squawk": "4521",
    "departure_frequency": "121.900",
}
MINUTES_AGO = {"OUT": 300, "OFF": 280, "ON": 40, "IN": 20}


def message(type_, time=None, **payload):
    return {"type": type_, "callsign": "VPA123", "timestamp": time, "payload": payload}


@pytest.fixture
def api(api):
    push_flights(api, flight())
    return api


def test_each_type_has_its_effect_and_its_count(api):
    out, off, eta = ago(50), ago(35), ahead(150)
    place = {"latitude": 41.2345, "longitude": -85.6789, "altitude_ft": 35000}
    leg = {"groundspeed_kts": 485, "heading_deg": 275, "next_waypoint": "CAMRN"}
    messages = [
        message("pdc", ago(70), direction="uplink", clearance=CLEARANCE),
        oooi("OUT", out, departure_icao="KJFK", gate="B32", runway=None, fuel_on_board_lbs=45000),
        oooi("OFF", off, runway="31L"),
        message("position", ago(1), **place, **leg, eta_next_waypoint=ahead(15)),
        message("progress", ago(), eta_destination=eta, fuel_remaining_lbs=32000),
        message("telex", ago(), direction="downlink", to="DISPATCH", body="CB on route"),
        message("free_text", text="Hello"),
        message("weather", metar="KLAX 211553Z 25008KT"),
    ]
    reply = api.post("/ingest/acars", {"source": "hoppie", "messages": messages}).json()
    assert reply["meta"] == {"source": "hoppie", "batch_size": 8}
    assert counts(reply["data"]) == {
        "oooi_updated": 2,
        "position_updated": 1,
        "eta_updated": 1,
        "pdc_queued": 1,
        "logged": 8,
    }
    record = api.flight("VPA123")
    times, plan = record["times"], record["flight_plan"]
    assert [times[name] for name in ("out", "off", "eta", "eta_source")] == [
        out,
        off,
        eta,
        "hoppie",
    ]
    assert (plan["departure_stand"], plan["departure_runway"]) == ("B32", "31L")
    assert record["position"]["latitude"] == 41.2345
    assert [event["data"]["time"] for event in logged_events("oooi.out", "oooi.off")] == [out, off]
    (queued,) = api.data("/acars/messages", status="queued")
    assert (queued["payload"]["clearance"], queued["flight_uid"]) == (
        CLEARANCE,
        record["flight_uid"],
    )
    assert len(api.data("/acars/messages", callsign="vpa123", type="telex")) == 2


@pytest.mark.parametrize("source", OOOI_RANKS)
def test_every_source_can_time_a_flight(api, source):
    flat = {"type": "OOOI", "callsign": " vpa123", "event": "out", "timestamp": (out := ago(3))}
    assert push_messages(api, flat, source=source.upper())["oooi_updated"] == 1
    uid = api.flight("VPA123")["flight_uid"]
    record = api.data("/flight", flight_uid=uid, include="provenance")
    assert record["provenance"]["actual_off_block_time"] == {"source": source, "time": out}


def test_simbrief_never_times_a_flight(api):
    data = push_messages(api, oooi("OUT", ago(3), gate="B32"), source="simbrief")
    assert (counts(data), list(ignored(data))) == ({"rejected": 1, "logged": 1}, ["event"])
    assert api.flight("VPA123")["flight_plan"]["departure_stand"] is None


def test_a_better_source_corrects_a_time_and_its_event_fires_once(api):
    push_messages(api, oooi("OUT", ago(9)), source="pacx")
    push_messages(api, oooi("OUT", best := ago(12)))
    late = push_messages(api, oooi("OUT", ago(1)), source="smartcars")
    assert ignored(late) == {"event": "outranked by hoppie"}
    assert api.flight("VPA123")["times"]["out"] == best
    assert len(logged_events("oooi.out")) == 1


@st.composite
def two_orders(draw):
    report = st.tuples(
        st.sampled_from(sorted(MINUTES_AGO)), st.sampled_from(sorted(OOOI_RANKS)), st.integers(0, 4)
    )
    reports = draw(st.lists(report, min_size=2, max_size=6))
    repeats = draw(st.lists(st.sampled_from(reports), max_size=2))
    return reports, draw(st.permutations(reports + repeats))


def test_the_same_reports_in_any_order_end_in_the_same_times(api):
    now = utc_now()

    def time_of(event, early):
        return format_time(now - timedelta(minutes=MINUTES_AGO[event] + early))

    @settings(max_examples=25)
    @given(two_orders())
    def check(orders):
        expected = dict.fromkeys(MINUTES_AGO)
        for event, _, early in sorted(orders[0], key=lambda r: (-OOOI_RANKS[r[1]], -r[2])):
            expected[event] = time_of(event, early)
        for reports in orders:
            with transaction.atomic():
                for event, source, early in reports:
                    push_messages(api, oooi(event, time_of(event, early)), source=source)
                times = api.flight("VPA123")["times"]
                transaction.set_rollback(True)
            version.announce()
            assert {event: times[event.lower()] for event in MINUTES_AGO} == expected

    check()


def test_a_resent_batch_logs_and_queues_nothing_twice(api):
    batch = [oooi("OUT", ago(5)), message("pdc", clearance=CLEARANCE), message("telex", body="Hi")]
    assert push_messages(api, *batch, batch[1])["pdc_queued"] == 1
    record, events = api.flight("VPA123"), logged_events()
    assert counts(push_messages(api, *batch)) == {"oooi_updated": 1, "duplicates": 3}
    assert AcarsMessage.objects.count() == 3
    assert (api.flight("VPA123"), logged_events()) == (record, events)


def test_an_undated_event_keeps_the_time_of_its_first_receipt(api):
    push_messages(api, oooi("OUT", None))
    first = utc_now() - timedelta(minutes=3)
    AcarsMessage.objects.update(time=first)
    with editing() as adl:
        (leg,) = adl.active()
        leg.out_utc, leg.provenance = None, {}
    push_messages(api, oooi("OUT", None))
    assert api.flight("VPA123")["times"]["out"] == format_time(first)


def test_the_same_words_much_later_are_a_new_message(api):
    push_messages(api, message("telex", body="Roger"))
    AcarsMessage.objects.update(time=utc_now() - 2 * RESEND_WINDOW)
    assert push_messages(api, message("telex", body="Roger"))["logged"] == 1


def test_a_message_sent_before_its_flight_applies_when_it_is_resent(api):
    early = oooi("OUT", out := ago(1), "VPA9")
    assert counts(push_messages(api, early)) == {"not_found": 1, "logged": 1}
    push_flights(api, flight("VPA9"))
    push_messages(api, early)
    assert api.flight("VPA9")["times"]["out"] == out
    assert [entry["status"] for entry in api.data("/acars/messages")] == ["applied"]


def test_a_late_message_finds_the_leg_that_has_ended(api):
    push_messages(api, oooi("OFF", ago(200)), oooi("IN", ago(30)))
    push_flights(api, flight(dept_icao="KLAX", dest_icao="KDEN", out_utc=ago(5)))
    push_messages(api, oooi("ON", on := ago(40)))
    legs = api.data("/flights", status="all", format="legacy")
    assert [leg["times"]["on"] for leg in legs] == [on, None]


def test_a_landing_at_another_airport_still_reaches_its_flight(api):
    assert push_messages(api, oooi("ON", ago(), arrival_icao="DEN"))["oooi_updated"] == 1


@pytest.mark.parametrize(
    "refused",
    [
        oooi("IN", "2099-01-01T00:00:00Z"),
        message("position", latitude=0, longitude=0),
        message("pdc", "2099-01-01T00:00:00Z", clearance=CLEARANCE),
    ],
)
def test_what_cannot_be_true_is_rejected(api, refused):
    before = api.flight("VPA123")
    assert counts(push_messages(api, refused)) == {"rejected": 1, "logged": 1}
    assert api.flight("VPA123") == before


def test_a_stale_eta_gives_way_to_our_own(api):
    push_tracks(api, track())
    push_messages(api, message("progress", ago(120), eta_destination=ahead(400)))
    assert api.flight("VPA123")["times"]["eta_source"] != "hoppie"


def test_a_request_for_a_clearance_is_not_queued(api):
    assert counts(push_messages(api, message("pdc", direction="downlink"))) == {"logged": 1}


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"messages": []}, "MISSING_SOURCE"),
        ({"source": "pigeon", "messages": []}, "INVALID_SOURCE"),
        ({"source": ["hoppie"], "messages": []}, "INVALID_SOURCE"),
        ({"source": "hoppie"}, "MISSING_MESSAGES"),
        ({"source": "hoppie", "messages": [{}] * 101}, "BATCH_TOO_LARGE"),
    ],
)
def test_a_bad_batch_has_its_code(api, body, code):
    response = api.post("/ingest/acars", body)
    assert (response.status_code, response.json()["code"]) == (400, code)


def test_no_key_is_unauthorized(db):
    assert Api(None).post("/ingest/acars", {}).json()["code"] == "UNAUTHORIZED"


def test_old_messages_leave_the_log(api):
    push_messages(api, message("telex", body="Old"))
    AcarsMessage.objects.update(received_at=utc_now() - timedelta(days=8))
    push_messages(api, message("telex", body="New"))
    apply_retention()
    assert [entry["payload"]["body"] for entry in api.data("/acars/messages")] == ["New"]
