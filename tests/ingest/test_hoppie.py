import logging
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.reference.current import current_reference
from ingest.models import AcarsMessage, HoppieStation
from ingest.parsers.acars import read_message
from ingest.parsers.hoppie import HoppieError, read_answer, read_packet
from ingest.parsers.rows import BadRow, Context, read_rows
from ingest.sources.hoppie import Hoppie
from ingest.tasks import poll_hoppie
from swim.core.times import format_time, utc_now
from tests.ingest.pushing import counts, flight, push_flights, push_messages
from tests.support.hubs import EmbeddedHub
from tests.support.loopback import Handler, running_site
from tests.support.processes import wait_until

LOGON = "s3cretLogonCode"
NOW = datetime(2026, 3, 1, 0, 10, tzinfo=UTC)
PAIR = {"departure": "EGLL", "destination": "EHAM"}


def at(minutes):
    return NOW + timedelta(minutes=minutes)


@pytest.mark.parametrize(
    ("packet", "type_", "expected"),
    [
        (
            "EGLL/EHAM OUT/2350 OFF/0004Z ON/----- ETA/0050",
            "oooi",
            PAIR | {"out_utc": at(-20), "off_utc": at(-6), "reported_eta_utc": at(40)},
        ),
        (" egll/eham\r\nout/ 2350  off/ on/", "oooi", PAIR | {"out_utc": at(-20)}),
        ("EGLL/EHAM OUT/0300 IN/2300", "oooi", PAIR | {"out_utc": at(-1270), "in_utc": at(-70)}),
        ("EGLL/EHAM ETA/1500", "progress", PAIR | {"reported_eta_utc": at(890)}),
        (
            "/POS/KJFK/0005/OUT/GATE B32",
            "oooi",
            {"departure": "KJFK", "out_utc": at(-5), "dep_stand": "B32"},
        ),
        (
            "/pos/klax/2359/on/rwy 6r",
            "oooi",
            {"destination": "KLAX", "on_utc": at(-11), "arr_runway": "06R"},
        ),
        (
            "REPORT BAW1 282358 51.5 -0.4 350 270 450",
            "position",
            {"timestamp": at(-12), "lat": 51.5, "lon": -0.4, "altitude_ft": 35000}
            | {"heading_deg": 270, "groundspeed_kts": 450},
        ),
        (
            "REPORT BAW1 010009 51.5 -0.4 83",
            "position",
            {"timestamp": at(-1), "lat": 51.5, "lon": -0.4, "altitude_ft": 83}
            | {"heading_deg": None, "groundspeed_kts": None},
        ),
        ("REPORT WHEN READY FOR PUSH AND START", "telex", {}),
    ],
)
def test_packets(packet, type_, expected):
    assert read_packet(packet, "BAW1", NOW) == (type_, expected)


@pytest.mark.parametrize(
    ("packet", "says"),
    [
        ("EGLL/EHAM OUT/2575", "OUT must be a time"),
        ("REPORT DLH2 010009 51.5 -0.4 350", "another aircraft"),
        ("REPORT BAW1 150009 51.5 -0.4 350", "day 15"),
        ("REPORT BAW1 010009 NaN -0.4 350", "latitude"),
    ],
)
def test_bad_packets(packet, says):
    with pytest.raises(ValueError, match=says):
        read_packet(packet, "BAW1", NOW)


def test_a_packet_may_hold_newlines_and_braces():
    answer = "ok {1 BAW1 telex {a\n{b}}} {2 DLH2 cpdlc {}} \r\n"
    assert read_answer(answer) == [("1", "BAW1", "a\n{b}"), ("2", "DLH2", "")]


PIECES = [
    *"{}/ \n\x00-Z²",
    *["ok ", "{1 A telex {", "}}", "EGLL/EHAM ", "OUT/", "IN/", "ETA/", "2400", "0005", "1e999 "],
    *["/POS/KJFK/", "/OUT/", "GATE ", "RWY", "REPORT BAW1 010009 ", "51.5 ", "FL"],
]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=12).map("".join))
def test_any_text_gives_a_result_or_the_parsers_own_error(text):
    with suppress(HoppieError):
        assert all(envelope.id.isdigit() for envelope in read_answer("ok " + text))
    message = {"callsign": "BAW1", "packet": text}
    (result,) = read_rows([message], read_message, Context("hoppie", NOW, current_reference()))
    assert not isinstance(result, BadRow) or re.search("must be|is required|packet", result.error)


def test_a_packet_sent_to_the_api_must_match_its_flights_airports(api):
    push_flights(api, flight())
    out = utc_now().replace(second=0) - timedelta(minutes=9)
    wrong, right = (
        {"callsign": "VPA123", "packet": f"{pair} OUT/{out:%H%M}"}
        for pair in ("BOS/JFK", "JFK/LAX")
    )
    assert counts(push_messages(api, wrong)) == {"not_found": 1, "logged": 1}
    assert counts(push_messages(api, right)) == {"oooi_updated": 1, "logged": 1}
    assert api.flight("VPA123")["times"]["out"] == format_time(out)


class HoppieHandler(Handler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        self.server.requests.append((self.path, parse_qs(form)))
        self.answer(self.server.answer.encode())


@pytest.fixture
def hoppie(api, settings):
    push_flights(api, flight())
    with running_site() as site:
        site.RequestHandlerClass, site.answer = HoppieHandler, "ok"
        settings.SWIM_HOPPIE_URL = site.url
        settings.SWIM_HOPPIE_LOGON, settings.SWIM_HOPPIE_STATION = LOGON, "VPAOPS"
        yield site


def poll(hoppie, answer, now):
    hoppie.answer = answer
    Hoppie().poll_if_due(now)


def test_the_bridge_skips_the_backlog_and_applies_each_message_once(api, hoppie):
    now = utc_now().replace(second=0)
    out = now - timedelta(minutes=20)
    old = f"{{1 VPA123 progress {{KJFK/KLAX OUT/{out:%H%M} OFF/{now:%H%M}}}}}"
    new = f"{{2 VPA123 progress {{KJFK/KLAX OUT/{out:%H%M}}}}} {{3 *** telex {{Hello}}}}"
    poll(hoppie, f"ok {old}", now)
    assert api.flight("VPA123")["times"]["out"] is None
    for minutes, answer in ((2, f"ok {old} {new}"), (20, "ok"), (40, f"ok {old} {new}")):
        poll(hoppie, answer, now + timedelta(minutes=minutes))
    times = api.flight("VPA123")["times"]
    assert (times["out"], times["off"]) == (format_time(out), None)
    assert [entry["source"] for entry in api.data("/acars/messages")] == ["hoppie"]
    form = {"logon": [LOGON], "from": ["VPAOPS"], "to": ["SERVER"], "type": ["peek"]}
    assert hoppie.requests == [("/", form)] * 4


def test_what_came_during_a_long_outage_is_only_noted(hoppie):
    poll(hoppie, "ok", utc_now() - timedelta(hours=20))
    poll(hoppie, "ok {1 VPA123 telex {Hello}}", utc_now())
    assert not AcarsMessage.objects.exists()
    assert list(HoppieStation.objects.get().seen) == ["1"]


def test_it_asks_every_45_to_75_seconds(hoppie):
    now = utc_now()
    for seconds, asked in ((0, 1), (44, 1), (70, 2)):
        Hoppie().poll_if_due(now + timedelta(seconds=seconds))
        assert len(hoppie.requests) == asked


@pytest.mark.parametrize("unset", ["SWIM_HOPPIE_LOGON", "SWIM_HOPPIE_STATION"])
def test_it_is_off_without_a_logon_code_and_a_station(hoppie, settings, unset):
    setattr(settings, unset, "")
    poll_hoppie()
    assert not hoppie.requests


@pytest.mark.parametrize(
    ("answer", "says"),
    [
        (f"error {{illegal logon code {LOGON}}}", "refuses: illegal logon code"),
        (f"<html>{LOGON}</html>", "neither ok nor error"),
        ("ok {1 VPA123 telex {Hel", "truncated"),
    ],
)
def test_a_fault_is_logged_once_and_without_the_code(hoppie, caplog, answer, says):
    caplog.set_level(logging.DEBUG)
    for minutes in (0, 2):
        poll(hoppie, answer, utc_now() + timedelta(minutes=minutes))
    assert caplog.text.count(says) == 1
    station = HoppieStation.objects.get()
    assert LOGON not in caplog.text + station.fault
    assert station.answered_at is None


def test_a_running_hub_polls_by_itself(tmp_path):
    with running_site() as site:
        site.RequestHandlerClass, site.answer = HoppieHandler, f"error {{no such code {LOGON}}}"
        bridge = {"SWIM_HOPPIE_LOGON": LOGON, "SWIM_HOPPIE_STATION": "vpaops"}
        log = tmp_path / "serve.log"
        with EmbeddedHub(tmp_path, SWIM_HOPPIE_URL=site.url, SWIM_FEED_URL="off", **bridge):
            wait_until(lambda: "Hoppie refuses" in log.read_text(), "the first poll")
    assert LOGON not in log.read_text()
