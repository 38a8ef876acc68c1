import json
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.authority import PLAN as PLAN_FIELDS
from flights.reference import load_reference
from flights.reports import Fix, Kind
from ingest.parsers.vatsim import SnapshotError, parse_snapshot
from tests.feed.snapshots import NOON, PLAN, pilot, snapshot

REFERENCE = load_reference(None)
CLEAN = snapshot(pilot(), pilot("DAL2"))


def parse(content):
    return parse_snapshot(content, REFERENCE)


def only(record):
    (report,) = parse(snapshot(record)).reports
    return report


def test_pilots_come_before_prefiles():
    seen = pilot(last_updated="2025-03-01T11:59:58.03Z")
    flying, filed = parse(snapshot(seen, prefiles=[pilot("DAL2")])).reports
    assert (flying.kind, flying.time, flying.callsign) == (Kind.PILOT, NOON, "UAL1")
    assert flying.fix == Fix(NOON - timedelta(seconds=2), 39.8561, -104.6737, 35000, 470, 80)
    assert flying.values == {
        "cid": 1000001,
        "logon_time_utc": NOON - timedelta(hours=2),
        "squawk": "2345",
        "aircraft_type": "B738",
        "aircraft_faa": "B738/L",
        "fp_dept_icao": "KLAX",
        "fp_dest_icao": "KJFK",
        "fp_alt_icao": "KEWR",
        "fp_altitude_ft": 35000,
        "fp_tas_kts": 450,
        "fp_route": PLAN["route"],
        "fp_remarks": PLAN["remarks"],
        "fp_rule": "I",
        "fp_dept_minute": 615,
        "fp_enroute_minutes": 290,
    }
    assert (filed.kind, filed.fix, set(filed.values)) == (Kind.PREFILE, None, {"cid", *PLAN_FIELDS})


@pytest.mark.parametrize(
    ("key", "filed", "field", "meant"),
    [
        ("departure", "lga ", "fp_dept_icao", "KLGA"),
        ("departure", "\uff2c\uff27\uff21.", "fp_dept_icao", "KLGA"),
        ("departure", "ZZZZ", "fp_dept_icao", "ZZZZ"),
        ("alternate", "NIL", "fp_alt_icao", None),
        ("arrival", "КЖФК", "fp_dest_icao", None),
        ("deptime", "0000", "fp_dept_minute", None),
        ("deptime", "2400", "fp_dept_minute", 0),
        ("enroute_time", "0000", "fp_enroute_minutes", None),
        ("altitude", "340000", "fp_altitude_ft", None),
        ("cruise_tas", {}, "fp_tas_kts", None),
        ("remarks", "a\x00\ud800b", "fp_remarks", "ab"),
        ("route", "X" * 5000, "fp_route", "X" * 4000),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_dirt_touches_only_its_own_field(key, filed, field, meant):
    assert only(pilot(plan={key: filed})).values == {**only(pilot()).values, field: meant}


BLANK = dict.fromkeys(PLAN, "") | {"flight_rules": "I", "deptime": "0000", "cruise_tas": "0"}


@pytest.mark.parametrize("plan", [None, {}, BLANK, "none", []])
def test_a_blank_plan_says_nothing_of_the_plan(plan):
    assert set(only(pilot(flight_plan=plan)).values) == {"cid", "logon_time_utc", "squawk"}


@pytest.mark.parametrize(("lat", "lon"), [(0, 0), (91, 5), (None, 5), (float("nan"), 5)])
def test_a_pilot_with_no_position_is_still_listed(lat, lon):
    assert only(pilot(latitude=lat, longitude=lon)).fix is None


@pytest.mark.parametrize("updated", ["2025-03-02T12:00:00Z", "0001-01-01T00:00:00", None])
def test_an_impossible_position_time_is_the_snapshots(updated):
    assert only(pilot(last_updated=updated)).fix.time == NOON


def test_a_bad_record_costs_only_itself():
    parsed = parse(snapshot(None, pilot(""), 7, pilot("OK1")))
    assert [report.callsign for report in parsed.reports] == ["OK1"]
    assert len(parsed.skipped) == 3
    assert parsed.skipped[1].startswith("pilots[1]: callsign must be")


def test_of_two_prefiles_with_one_callsign_the_later_stands():
    later = pilot(plan={"arrival": "KBOS"}, last_updated="2025-03-01T11:00:00Z")
    earlier = pilot(last_updated="2025-03-01T10:00:00Z")
    (report,) = parse(snapshot(prefiles=[later, earlier])).reports
    assert report.values["fp_dest_icao"] == "KBOS"


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbf" + CLEAN,
        CLEAN.decode().encode("utf-16"),
        json.dumps(json.loads(CLEAN), indent=2, sort_keys=True).replace("\n", "\r\n").encode(),
        CLEAN.replace(b"A Pilot", b"Ren\xe9e\x01"),
        CLEAN.replace(b'"cid"', b'"qnh": NaN, "new": 1e999, "cid"'),
        CLEAN.replace(b"39.8561", b'"39.8561"'),
    ],
    ids=["bom", "utf-16", "pretty", "latin-1", "nan", "number as text"],
)
def test_other_spellings_give_the_same_reports(content):
    assert parse(content) == parse(CLEAN)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b" \n", "is empty"),
        (snapshot(), "lists no flights"),
        (snapshot(pilot("")), "no usable record"),
        (b"\n<!DOCTYPE html>", "HTML"),
        (CLEAN[:-40], "truncated"),
        (b"Bad gateway", "not JSON"),
        (b"[]", "not a VATSIM"),
        (b'{"general": {}}', "has no time"),
        (b'{"x":' + b"[" * 100_000, "nested too deeply"),
        (snapshot(*[0] * 100_001), "over 100000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_snapshot_is_named(content, reason):
    with pytest.raises(SnapshotError, match=reason):
        parse(content)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters()), st.lists
)


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.dictionaries(st.sampled_from(sorted(pilot().keys() - {"callsign"})), JUNK, max_size=4),
    st.dictionaries(st.sampled_from(sorted(PLAN)), JUNK, max_size=4),
)
def test_no_junk_in_a_field_costs_the_pilot(changes, plan):
    assert only(pilot(plan=plan, **changes)).callsign == "UAL1"


@given(
    st.fixed_dictionaries(
        {
            "latitude": st.floats(-91, 91),
            "longitude": st.floats(-181, 181),
            "altitude": st.integers(-3000, 120_000),
            "groundspeed": st.integers(-1, 3000),
            "heading": st.integers(-1, 361),
            "transponder": st.sampled_from(["2000", "0000", "7777", "123", "8888"]),
        }
    )
)
def test_a_tidy_record_reads_as_one_that_needs_mending(numbers):
    assert only(pilot(**numbers)) == only(pilot(" ual1", **numbers))
