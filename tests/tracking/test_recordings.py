import csv
from statistics import fmean

import pytest

from benchmarks import impossible, takeoffs
from benchmarks.eta import listed_answers, replay_folders, score
from flights.reports import Fix, Kind, Report
from flights.state import AIRBORNE
from ingest.feed.recording import find_snapshots, read_file
from ingest.parsers.vatsim import parse_snapshot
from swim.core.sources import FEED
from swim.core.times import parse_time
from tests.support.data import data_path
from tests.tracking.test_properties import check_run
from tests.tracking.world import oooi


def read_track(name):
    with data_path("tracks", f"{name}.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            time, values = parse_time(row["time"]), {"cid": 1}
            if not row["callsign"]:
                yield time, []
                continue
            if row["departure"]:
                values["fp_dept_icao"], values["fp_dest_icao"] = row["departure"], row["arrival"]
                values["aircraft_type"] = row["aircraft"].removeprefix("H/") or None
            motion = (int(row[column]) for column in ("altitude", "groundspeed", "heading"))
            fix = Fix(time, float(row["latitude"]), float(row["longitude"]), *motion)
            yield time, [Report(FEED, Kind.PILOT, time, row["callsign"], values, fix)]


@pytest.fixture
def fly(recorded_reference):
    return lambda name: check_run(recorded_reference, read_track(name)).flights


def clock(time):
    return f"{time:%H:%M:%S}"


def summary(flight):
    seen = "".join(
        letter if time else "-" for letter, time in zip("OOOI", oooi(flight), strict=True)
    )
    return " ".join(
        filter(None, (flight.fp_dept_icao, flight.fp_dest_icao, seen, flight.diverted_icao))
    )


@pytest.mark.parametrize(
    ("name", "legs"),
    [
        (
            "four-legs",
            ["EGKK EGJJ OOOI", "EGJJ EGKK OOOI", "EGKK EHAM OOOI", "EHAM EGKK OOOI EHAM"],
        ),
        (
            "restart-and-local",
            [
                "UATT UBBB OOOI",
                "UBBB LTCI OO--",
                "UBBB LTCI OOOI",
                "LTCI LTCI OOOI",
                "LTCI LTAR OOOI",
            ],
        ),
        ("dropout-on-the-ground", ["RJAA VHHH OOOI"]),
        ("lost-in-the-air", ["LCLK LIMC OO--"]),
    ],
)
def test_legs(fly, name, legs):
    flights = fly(name)
    assert [summary(flight) for flight in flights] == legs
    assert not any(flight.is_active for flight in flights)


def test_every_15_seconds(fly):
    [flight] = fly("every-15-seconds")
    assert flight.out_utc is None
    assert "06:59:01" <= clock(flight.off_utc) <= "06:59:16"
    assert "07:46:48" <= clock(flight.on_utc) <= "07:47:18"
    assert clock(flight.in_utc) == "07:56:03"
    assert (flight.dep_runway, flight.arr_runway) == ("18", "27R")


def test_circuits(fly):
    [flight] = fly("circuits")
    assert (clock(flight.off_utc)[:5], clock(flight.on_utc)[:5]) == ("06:30", "06:49")


@pytest.mark.parametrize("day", ["2022-05-12", "2024-11-22"])
def test_whole_snapshots(recorded_reference, day):
    recording, _ = find_snapshots([data_path("feed", day)])
    snapshots = [parse_snapshot(read_file(path), recorded_reference)[:2] for _, path in recording]
    for flight in check_run(recorded_reference, snapshots).flights:
        if flight.is_connected and (flight.groundspeed_kts or 0) > 220:
            assert flight.phase in AIRBORNE, flight.callsign


@pytest.fixture(scope="module")
def replays(recorded_reference):
    return replay_folders(data_path("feed"), recorded_reference)


def test_etas_beat_distance_over_speed(replays):
    answers = list(listed_answers(data_path("feed", "landings.csv"), replays))
    assert all(answer.forecast.eta for answer in answers)
    assert score(answers, "5-45").ratio <= 0.36
    assert score(answers, "all").ratio <= 0.45


def test_take_offs_beat_the_filed_time_and_are_as_many_as_said(replays):
    answers = [answer for replay in replays.values() for answer in replay.takeoffs.answers()]
    ours, filed = (takeoffs.errors_min(answers, "parked", "all", by) for by in ("hub", "filed"))
    said, did = takeoffs.said_and_did(answers, "parked", "hub")
    assert fmean(ours) <= 0.85 * fmean(filed)
    assert 0.8 <= said / did <= 1.25


def test_no_output_is_impossible(recorded_reference):
    flights, found = impossible.count(data_path("feed", "2024-11-22"), recorded_reference)
    assert flights > 1000
    assert not any(found.values()), found
