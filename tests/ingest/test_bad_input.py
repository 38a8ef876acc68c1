import json

import pytest
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from ingest.parsers.adl import FLIGHT
from ingest.pushes import MAX_LISTED
from swim.core import version
from tests.ingest.pushing import ago, counts, data_of, flight, ignored, push_flights, push_messages
from tests.ingest.test_schedule import leg, update

OUT = ago(20)
CLEAN = json.dumps(
    {"flights": [flight(aircraft_type="B738", route="GREKI5 J80", lat=40.5, lon=-98, out_utc=OUT)]},
    indent=1,
)


@pytest.mark.parametrize(
    "sent",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.lower(),
        CLEAN.upper(),
        CLEAN.replace(': "', ': "  ').replace('",', ' ",').replace("40.5", '" 40.5 "'),
    ],
    ids=["bom", "utf-16", "crlf", "lower case", "upper case", "blanks"],
)
def test_a_body_gives_the_same_flight_however_it_was_written(api, sent):
    def load(body):
        with transaction.atomic():
            data = data_of(api.post("/ingest/adl", body, content_type="text/plain"))
            record = api.flight("VPA123")
            transaction.set_rollback(True)
        version.announce()
        blocks = [record[block] for block in ("identity", "flight_plan", "position")]
        return data, blocks, record["times"]["out"]

    assert load(sent) == load(CLEAN)


@pytest.mark.parametrize(
    ("bad", "says"),
    [
        ("VPA1", "the row must be a JSON object"),
        ({"callsign": "VPA1", "dest_icao": "KLAX"}, "dept_icao is required"),
        (flight("V" * 33), "callsign must be 1 to 32"),
        (flight(dest_icao="<LAX>"), "dest_icao must be an airport"),
        (flight(timestamp="yesterday"), "timestamp must be an ISO 8601 time"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_row_is_named_and_the_others_are_applied(api, bad, says):
    data = push_flights(api, flight("VPA2"), bad, flight("VPA3"))
    assert (data["processed"], counts(data)) == (2, {"created": 2, "errors": 1})
    (fault,) = data["error_details"]
    assert fault["index"] == 1
    assert says in fault["error"]


@pytest.mark.parametrize(
    ("bad", "name", "says"),
    [
        ({"lat": float("nan")}, "lat", "must be a number from -90 to 90"),
        ({"lat": 40}, "position", "latitude and longitude must be sent together"),
        ({"cid": 10**400}, "cid", "must be a number"),
        ({"route": "A" * 4001}, "route", "must be at most 4000"),
        ({"out_utc": "yesterday"}, "out_utc", "must be an ISO 8601 time"),
        ({"tmi": {"delay_minutes": []}}, "tmi.delay_minutes", "must be a number"),
        ({"alternate": "<LAX>"}, "alternate", "must be an airport"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_optional_value_is_named_and_costs_only_itself(api, bad, name, says):
    data = push_flights(api, flight(remarks="Kept", **bad))
    assert counts(data) == {"created": 1}
    assert says in ignored(data)[name]
    assert api.flight("VPA123")["flight_plan"]["remarks"] == "Kept"


def test_nul_never_reaches_the_database(api):
    push_flights(api, flight(remarks="a\x00b"))
    push_messages(api, {"type": "telex", "callsign": "VPA123", "bo\x00dy": ["a\x00b"]})
    assert api.flight("VPA123")["flight_plan"]["remarks"] == "ab"
    assert api.data("/acars/messages")[0]["payload"] == {"body": ["ab"]}


@pytest.mark.parametrize("value", [float("inf"), float("nan"), 10**30, "x" * 4001, ["xx"] * 9000])
def test_a_payload_that_cannot_be_logged_is_an_error(api, value):
    message = {"type": "telex", "callsign": "VPA1", "payload": {"fuel": value}}
    assert counts(push_messages(api, message)) == {"errors": 1}


@pytest.mark.parametrize(
    ("route", "name", "limit"),
    [("adl", "flights", 500), ("track", "tracks", 1000), ("metering", "metering", 500)],
)
def test_a_batch_has_its_array_and_its_limit(api, route, name, limit):
    def post(body):
        return api.post(f"/ingest/{route}", body).json()

    assert post("{")["code"] == "INVALID_JSON"
    assert post([])["code"] == post({name: {}})["code"] == f"MISSING_{name.upper()}"
    assert post({name: [{}] * (limit + 1)})["code"] == "BATCH_TOO_LARGE"
    assert post({name: [{}] * limit, "airport": "KLAX"})["data"]["errors"] == limit


def test_the_list_of_ignored_values_is_bounded(api):
    rows = [flight(**{f"{row}-{n}-{'x' * 99}": 1 for n in range(150)}) for row in range(8)]
    data = push_flights(api, *rows)
    assert (len(data["ignored"]), data["ignored_count"]) == (MAX_LISTED, 1200)
    assert max(len(entry["field"]) for entry in data["ignored"]) == 64


NAMES = [*FLIGHT.by_column, "type", "event", "packet", "payload", "gufi", "from", "to", "direction"]
ODD = [None, True, 0, -1, 1e308, 2**63, float("nan"), "", "\x00", "\ud800", "ß" * 16, [], {}]
ODD += [{"a": [1]}, "1990-01-01T00:00+23:59", "2100-12-31T23:59-23:59", "VFR", "pdc", OUT]


def test_odd_values_fail_no_request(api):
    @given(st.dictionaries(st.sampled_from(NAMES), st.sampled_from(ODD), min_size=1, max_size=2))
    def check(odd):
        row = flight(lat=40, lon=-98, type="oooi", event="OFF") | odd
        body = update(leg() | odd, source="vatcscc", airport="KLAX")
        body |= dict.fromkeys(("flights", "tracks", "metering", "messages"), (row,))
        for route in ("adl", "track", "metering", "acars", "schedule"):
            data = data_of(api.post(f"/ingest/{route}", body))
            assert data["processed"] + data["errors"] == 1

    check()
