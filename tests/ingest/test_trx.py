import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from hypothesis import given, settings
from hypothesis import strategies as st

from flights.models import AdlFlight, SwimFlight
from flights.reference.current import current_reference
from flights.retention import forget_flights
from flights.routes.grammar import read_route
from ingest.imports import CHUNK_ROWS, import_rows
from ingest.parsers import trx_coordinates
from ingest.parsers.rows import BadRow, Context
from ingest.parsers.trx import read_trx
from swim.core.times import utc_now
from tests.ingest.pushing import counts, data_of, flight, push_flights
from tests.support.api import Api
from tests.support.data import data_path
from tests.support.snapshots import feed, pilot

PLAIN = """TRACK_TIME 1121238067
TRACK ULI-3AFSD3DC24 B733 373638 1222286 130 0 28 ZOA ZOA46
FP_ROUTE KSFO.<.>.SSTIK3.LOSHN..BOILE..BLH.ARLIN4.I25L.<.>.KPHX
"""
AUGMENTED = """TRACK_TIME 1121238067.0
# At the gate
TRACK AUG1 B733 373638N 1222286W 0 0.13 999 ZOA ZOA46

    FP_ROUTE SFO*.<{"id": "Gate_A_006"}, {"id": "Txy_M_H"}>.RW01R.SSTIK3.LOSHN..BLH.ARLIN4.I25L\
.RW25L.<{"id": "Rwy_03_001"} {"id": "Parking_11_001"}>.PHX/0956
"""
SEVEN_FIELDS = """TRACK GEO1 WB 12127.2484 1035936.2868 150 0.22 28
FP_ROUTE {"ap_code": "WSSS", "ap_name": "St. Changi"}.<{"type": "gate", "lat": "12127", \
"lon": "1035936"}>.RW<>.<{"wp_name": "Waypoint 1", "lat": "63527.4", "lon": "1122013.1"}, \
{"wp_name": "KASMI"}>.RW<>.<>.{"ap_code": "RJAA"}
"""
ALL = PLAIN + AUGMENTED + SEVEN_FIELDS


def send(api, body):
    return data_of(api.post("/ingest/trx", body, content_type="text/plain"))


def run_import(*arguments):
    out, err = StringIO(), StringIO()
    call_command("import_trx", *map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def parse(text):
    return list(read_trx(text, Context("vatcscc", utc_now(), current_reference())))


def tracks():
    columns = (
        "callsign aircraft_type altitude_ft groundspeed_kts heading_deg last_seen_utc "
        "fp_dept_icao fp_dest_icao dp_name star_name approach_name lat lon"
    )
    rows = SwimFlight.objects.order_by("callsign").values_list(*columns.split())
    return [(*row[:-2], pytest.approx(row[-2:], abs=1e-6)) for row in rows]


def assert_round_trip(api):
    before = [(*row[:-1], row[-1].expected) for row in tracks()]
    exported = api.get("/flights", format="trx", per_page=1000).content
    forget_flights(AdlFlight.objects.all())
    assert counts(send(api, exported)) == {"created": len(before)}
    assert tracks() == before


@pytest.mark.parametrize(
    ("text", "positive", "degrees"),
    [
        ("1222286", "W", -122.39056),
        ("1030900W", "E", -103.15),
        ("1030900E", "W", 103.15),
        ("2203000", "W", 139.5),
        ("-741308.08", "E", -74.21891),
        ("0023408.4", "E", 2.569),
    ],
)
def test_longitudes(text, positive, degrees):
    assert trx_coordinates.longitude(text, positive) == pytest.approx(degrees, abs=1e-5)


def test_a_plain_record(api):
    assert counts(send(api, PLAIN)) == {"created": 1}
    record = api.flight("ULI-3AFSD3DC24")
    place, plan = record["position"], record["flight_plan"]
    assert (place["latitude"], place["longitude"]) == pytest.approx((37.610556, -122.390556))
    assert (plan["departure"], plan["destination"]) == ("KSFO", "KPHX")
    assert (plan["departure_procedure"], plan["arrival_procedure"]) == ("SSTIK3", "ARLIN4")
    assert record["_last_seen"] == "2005-07-13T07:01:07Z"
    assert counts(send(api, PLAIN)) == {"updated": 1}
    assert api.flight("ULI-3AFSD3DC24") == record


def test_an_augmented_record_keeps_runways_and_taxi_plans(api):
    send(api, AUGMENTED)
    record = api.flight("AUG1")
    expected = {
        "departure": "KSFO",
        "destination": "KPHX",
        "departure_runway": "01R",
        "arrival_runway": "25L",
        "approach_procedure": "I25L",
        "departure_taxi_route": "Gate_A_006 Txy_M_H",
        "arrival_taxi_route": "Rwy_03_001 Parking_11_001",
    }
    assert expected.items() <= record["flight_plan"].items()
    assert (record["position"]["altitude_ft"], record["position"]["heading"]) == (13, None)


def test_a_seven_field_record(api):
    send(api, SEVEN_FIELDS)
    record = api.flight("GEO1")
    place, plan = record["position"], record["flight_plan"]
    assert (place["latitude"], place["longitude"]) == pytest.approx((1.357569, 103.993413))
    assert plan["route"] == "WSSS.<>.0635N11220E..KASMI.<>.RJAA"
    assert plan["departure_taxi_route"] == "1.357500,103.993333"


def test_a_fault_is_reported_at_its_line_and_the_rest_loads(api):
    lines = [
        "FP_ROUTE KSFO..KPHX",
        "TRACK A1 B733 993638 1222286 130 0 28 ZOA ZOA46",
        "FP_ROUTE KSFO..KPHX",
        "TRACK A2 B733 373638 1222286 130 0 28 ZOA ZOA46",
        "FP_ROUTE KSFO.<.KPHX",
        "TRACK A3 B733 373638 1222286 NaN 0 28",
        "TRACK A4 B733",
        "TRACK_TIME 1e99",
        "TRACK A5 B733 373638 1222286 130 0 28",
    ]
    data = send(api, "\n".join(lines) + "\n" + PLAIN)
    assert counts(data) == {"created": 1, "errors": 6}
    places = [(fault["line"], fault["callsign"]) for fault in data["error_details"]]
    assert places == [(1, None), (2, "A1"), (5, "A2"), (6, "A3"), (7, "A4"), (9, "A5")]


@pytest.mark.parametrize(
    "saved",
    [
        ALL.encode("utf-8-sig"),
        ALL.encode("utf-16"),
        ALL.encode("utf-16-be"),
        ALL.replace("\n", "\r\n"),
        ALL.replace("\n", "\r"),
        ALL.lower(),
        ALL.replace(" ", " \t ").replace("\n", " \n\n  ").replace("..", " .. "),
    ],
    ids=["bom", "utf-16", "utf-16 unmarked", "crlf", "cr", "lower case", "blanks"],
)
def test_a_file_gives_the_same_flights_however_it_was_saved(api, saved):
    def load(body):
        forget_flights(AdlFlight.objects.all())
        assert counts(send(api, body)) == {"created": 3}
        records = api.data("/flights")
        return [
            [each[block] for block in ("identity", "flight_plan", "position")] for each in records
        ]

    assert load(saved) == load(ALL)


def test_export_then_import_gives_the_same_tracks(api):
    send(api, ALL)
    feed(pilot())
    sydney = {"lat": -33.9461, "lon": 151.1772, "altitude": -12, "ground_speed": 0}
    push_flights(api, flight("QFA1", dept_icao="YSSY", **sydney))
    exported = api.get("/flights", format="trx", callsign="UAL123").content.decode()
    assert "FP_ROUTE KLAX.DOTSS2.CLEEE.J146.GIJ.J554.JHW.LENDY8.KJFK\n" in exported
    assert_round_trip(api)


def test_every_real_file_loads_and_survives_a_round_trip(api, real_reference):
    paths = [path for path in data_path("trx").glob("*.trx") if not path.stem.endswith("_mfl")]
    assert len(paths) >= 9
    for path in paths:
        forget_flights(AdlFlight.objects.all())
        expected = len(re.findall(r"^\s*TRACK ", path.read_text(), re.MULTILINE))
        summary = f"Tracks: {expected} created, 0 updated, 0 rejected, 0 in error.\n"
        assert run_import(path) == (summary, "")
        assert not SwimFlight.objects.filter(fp_dest_icao=None).exists()
        assert_round_trip(api)


def test_a_runway_given_by_its_ends_is_named(real_reference):
    (row,) = parse(data_path("trx/TRX_DEMO_SFO_PHX_GateToGate_geo.trx").read_text())
    assert (row.report.values["dep_runway"], row.report.values["arr_runway"]) == ("28L", "07R")


def test_the_command_reads_the_companion_file(api, tmp_path):
    (tmp_path / "day.trx").write_text(ALL)
    (tmp_path / "day_mfl.trx").write_text("aug1 330\nGEO1 high\n", encoding="utf-16")
    out, err = run_import(tmp_path / "day.trx")
    assert "3 created" in out
    assert "day_mfl.trx:2: the level must be" in err
    assert api.flight("AUG1")["flight_plan"]["cruise_altitude"] == 33000
    with pytest.raises(CommandError, match="no TRACK line"):
        run_import(tmp_path / "day_mfl.trx")
    with pytest.raises(CommandError, match="cannot be read"):
        run_import(tmp_path / "day.trx", "--mfl", tmp_path / "absent")


def test_the_route_takes_a_system_key_and_a_trx_file_of_bounded_size(api):
    assert Api("partner").post("/ingest/trx", PLAIN).json()["code"] == "NOT_AUTHORITATIVE"
    assert api.post("/ingest/trx", {"tracks": []}).json()["code"] == "MISSING_TRACKS"
    assert api.post("/ingest/trx", "TRACK A\n" * 50_001).json()["code"] == "BATCH_TOO_LARGE"


def test_30_000_tracks_load_with_the_same_work_in_every_chunk(transactional_db):
    """benchmarks.ingest compares times. Here: each chunk's SQL, and the lock free between them."""
    text = "".join(
        f"TRACK_TIME {1121238067 + 8 * step}\n"
        f"TRACK T{n} B733 39{step:02}00 1040000 450 350 0 ZDV -\n"
        for step in range(10)
        for n in range(3000)
    )
    statements = []

    def count(execute, *arguments):
        statements[-1] += 1
        return execute(*arguments)

    def rows():
        for number, row in enumerate(parse(text)):
            assert not connection.in_atomic_block
            if number % CHUNK_ROWS == 0:
                statements.append(0)
            yield row

    with connection.execute_wrapper(count):
        tally = import_rows(rows())
    assert (tally.statuses.total(), SwimFlight.objects.count()) == (30_000, 3000)
    assert len(statements) == 30
    assert max(statements[15:]) <= max(statements[:15]) < CHUNK_ROWS / 10


PIECES = [*'.<>{}/*" :,\n\x00#', "..", "RW<", '"lat": "1"', '"lon": 1e9', '{"id": "a"}', "KSFO"]
PIECES += ['{"wp_name": ""}', '{"ap_code": 1}', "I25L", "TRACK ", "TRACK_TIME ", "FP_ROUTE ", "-"]


@settings(max_examples=200)
@given(
    st.integers(0, len(ALL)),
    st.integers(0, 20),
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=8).map("".join),
)
def test_any_damage_gives_rows_or_the_parsers_own_errors(start, length, noise):
    for row in parse(ALL[:start] + noise + ALL[start + length :] + PLAIN[:-5] + noise):
        if isinstance(row, BadRow):
            assert re.search("must |is required|closes nothing|lacks a closing", row.error)
        else:
            route = row.report.values.get("fp_route", "")
            assert "\x00" not in route
            assert read_route(route + noise, "KSFO", "KPHX") is not None
