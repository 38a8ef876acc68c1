from datetime import timedelta

import pytest

from flights.adl import editing
from flights.authority import RULES
from flights.reference.current import current_reference
from flights.tracking.activity import PUSH_SILENCE
from ingest.parsers.adl import FLIGHT, read_flight
from ingest.parsers.rows import Context
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, counts, flight, ignored, push_flights
from tests.support.api import Api
from tests.support.snapshots import feed, logged_events, pilot, plan


def test_an_airline_reports_a_flight_and_its_tmi_block_is_ignored(db):
    airline = Api("partner", callsign_prefixes=["VPA"])
    out, off, eta = ago(145), ago(132), ahead(135)
    row = flight(
        cid=1234567,
        aircraft_type="B738",
        route="DCT JFK J584 ORD J64 LAX",
        phase="ENROUTE",
        is_active=True,
        latitude=40.1234,
        longitude=-98.5678,
        altitude_ft=35000,
        heading_deg=270,
        groundspeed_kts=450,
        vertical_rate_fpm=0,
        out_utc=out,
        off_utc=off,
        eta_utc=eta,
        tmi={"ctl_type": "GDP", "slot_time_utc": ahead(120), "delay_minutes": 45},
    )
    assert counts(push_flights(airline, row)) == {"created": 1}
    events = logged_events()

    reply = airline.post("/ingest/adl", {"flights": [row]}).json()
    assert reply["meta"] == {"source": "virtual_airline", "batch_size": 1}
    assert (reply["data"]["processed"], counts(reply["data"])) == (1, {"updated": 1})
    assert set(ignored(reply["data"])) == {"tmi.ctl_type", "tmi.slot_time_utc", "tmi.delay_minutes"}
    assert logged_events() == events

    record = airline.flight("VPA123")
    times = record["times"]
    assert (times["out"], times["off"], times["eta"]) == (out, off, eta)
    assert times["eta_source"] == "virtual_airline"
    assert (record["identity"]["cid"], record["progress"]["phase"]) == (1234567, "ENROUTE")
    assert (record["position"]["latitude"], record["position"]["heading"]) == (40.1234, 270)
    assert not record["tmi"]["is_controlled"]


def test_the_command_center_may_write_controls(api):
    slot = ahead(300)
    assert not push_flights(api, flight(tmi={"ctl_type": "gdp", "slot_time_utc": slot}))["ignored"]
    control = api.flight("VPA123")["tmi"]
    assert (control["control_type"], control["slot_time"]) == ("GDP", slot)


@pytest.mark.parametrize(
    ("name", "block", "served", "value"),
    [
        ("alternate", "flight_plan", "alternate", "KDEN"),
        ("cruise_altitude", "flight_plan", "cruise_altitude", 37000),
        ("cruise_speed", "flight_plan", "cruise_speed", 460),
        ("altitude", "position", "altitude_ft", 12000),
        ("heading", "position", "heading", 91),
        ("ground_speed", "position", "ground_speed_kts", 310),
        ("groundSpeedKts", "position", "ground_speed_kts", 310),
        ("vertical_rate", "position", "vertical_rate_fpm", -800),
        ("actual_off_block_time", "times", "out", ago(30)),
        ("actualTimeOfDeparture", "times", "off", ago(20)),
        ("estimated_time_of_arrival", "times", "eta", ahead(200)),
        *[(f"{t}_utc", "times", t, ahead(60)) for t in ("lrtd", "lrta", "lgtd", "lgta", "ertd")],
        ("erta_utc", "times", "erta", ahead(60)),
    ],
    ids=lambda value: str(value).partition(":")[0][:30] if "Z" not in str(value) else "time",
)
def test_each_name_reaches_its_field(api, name, block, served, value):
    assert not push_flights(api, flight(lat=40, lon=-98, **{name: value}))["ignored"]
    assert api.flight("VPA123")[block][served] == value


def test_every_value_that_it_reads_has_a_merge_rule():
    def example(field):
        for value in (ago(), "H/B77W/L", "KDEN", "DAL", "ENROUTE", "I", True, 10):
            try:
                field.read(value)
            except ValueError:
                continue
            return "KDEN" if field.column.endswith("_icao") else value
        raise AssertionError(field.column)

    row = {column: example(field) for column, field in FLIGHT.by_column.items()}
    report = read_flight(0, row, Context("vatcscc", utc_now(), current_reference())).report
    assert len(report.values) > 40
    assert report.values.keys() <= RULES.keys()


def test_a_time_in_the_future_is_not_an_actual_time(api):
    data = push_flights(api, flight(out_utc=ago(5), actual_in_block_time=ahead(600)))
    assert ignored(data) == {"actual_in_block_time": "over 5 minutes in the future"}
    record = api.flight("VPA123")
    assert (record["times"]["in"], record["progress"]["is_active"]) == (None, True)


def test_an_undated_push_corrects_the_last_at_once(api):
    for minutes in (300, 290, 280):
        eta = ahead(minutes)
        push_flights(api, flight(eta_utc=eta))
        assert api.flight("VPA123")["times"]["eta"] == eta


def test_a_misspelt_field_is_named_once(api):
    data = push_flights(api, flight("VPA1", altitdue=1), flight("VPA2", altitdue=1))
    assert [(entry["index"], entry["field"]) for entry in data["ignored"]] == [(0, "altitdue")]


def test_a_pushed_flight_becomes_the_feeds_when_its_pilot_connects(api):
    push_flights(api, flight())
    uid = api.flight("VPA123")["flight_uid"]
    feed(pilot("VPA123", flight_plan=plan("KJFK", "KLAX")))
    (record,) = api.data("/flights", status="all", format="legacy")
    assert (record["flight_uid"], record["progress"]["is_connected"]) == (uid, True)


def test_a_pushed_flight_completes_at_in(api):
    push_flights(api, flight(out_utc=ago(300), off_utc=ago(290)))
    push_flights(api, flight(on_utc=ago(9), in_utc=ago(1)))
    progress = api.flight("VPA123")["progress"]
    assert (progress["phase"], progress["is_active"]) == ("ARRIVED", False)


def test_a_pushed_flight_completes_after_silence(api):
    push_flights(api, flight(lat=40, lon=-98, altitude=35000, ground_speed=450))
    for minutes, is_active in ((-5, True), (5, False)):
        with editing(utc_now() + PUSH_SILENCE + timedelta(minutes=minutes)) as adl:
            adl.age(None)
        assert api.flight("VPA123")["progress"]["is_active"] is is_active
