"""Programs on whole snapshots: a real recording, and the demo's generated traffic."""

from collections import Counter
from datetime import timedelta

import pytest

from flights.adl import editing
from flights.models import SwimFlight
from flights.reference.current import current_reference
from flights.state import AIRBORNE
from ingest.cycle import advance, run_cycle
from ingest.demo.traffic import GDP_AIRPORT, GROUND_STOP_AIRPORT
from ingest.feed.recording import read_file
from ingest.feed.shifting import shift
from ingest.models import FeedState
from ingest.parsers.vatsim import parse_snapshot, read_records
from swim.core.times import utc_now
from swim.web.local_traffic import start_demo
from tests.support.data import data_path
from tests.tmi import as_manager
from tests.tmi.traffic import gdp, ground_stop
from tmi.models import Program
from tmi.programs.engine import run_programs

pytestmark = pytest.mark.django_db


def play(records):
    snapshot = parse_snapshot(records.encode(), current_reference())
    with editing(records.time) as adl:
        advance(adl, FeedState.read(), snapshot)
    return adl


def controls():
    cleared = SwimFlight.objects.filter(edct_utc__isnull=False)
    return {
        row[0]: row
        for row in cleared.values_list("pk", "ctl_prgm", "edct_utc", "slot_id", "delay_minutes")
    }


def test_on_a_recording_edcts_stay_steady_and_a_released_stop_gives_the_gdp_back(real_reference):
    files = sorted(data_path("feed", "2024-11-22").iterdir())
    recording = [read_records(read_file(file)) for file in files]
    now = utc_now()
    first, *others, last = [shift(each, now - recording[0].time) for each in recording]
    play(first)
    airports = SwimFlight.objects.exclude(dest_name=None).values_list("fp_dest_icao", flat=True)
    ((busiest, _),) = Counter(airports).most_common(1)
    terms = gdp(now, airport=busiest, program_rate=6, end_time=now + timedelta(hours=12))
    as_manager.issue(terms, "test", now)
    issued = controls()
    assert len(issued) >= 5

    for records in others:
        play(records)
        assert controls().items() >= issued.items()
    with editing(records.time) as adl:
        run_programs(adl)
    assert not adl.write.changed

    before = controls()
    stop = as_manager.issue(ground_stop(now + timedelta(hours=1), airport=busiest), "test", adl.now)
    play(last)
    held = SwimFlight.objects.filter(gs_held=True)
    # Recorded pilots know nothing of our stop, and some take off in spite of it.
    for uid in SwimFlight.objects.filter(phase__in=AIRBORNE).values_list("pk", flat=True):
        before.pop(uid, None)
    leaving = {uid for uid, _, edct, *_ in before.values() if edct < stop.end_time}
    assert set(held.values_list("pk", flat=True)) & before.keys() == leaving != set()
    assert len(before) >= 5
    as_manager.release(stop.name, "test", last.time)
    assert controls().items() >= before.items()
    assert not held.exists()


def test_each_demo_run_has_its_own_delay_program_and_ground_stop(api, settings, tmp_path):
    for name in ("SWIM_FEED_URL", "SWIM_TRAFFIC", "SWIM_HOPPIE_LOGON"):
        setattr(settings, name, getattr(settings, name))  # So that they are put back.
    settings.SWIM_DATA_DIR, settings.SWIM_REFERENCE_DIR = tmp_path, None
    start_demo()
    start_demo()
    run_cycle()
    listing = api.data("/tmi/programs")
    (delay,), (stop,) = listing["gdp_programs"], listing["ground_stops"]
    assert (delay["airport"], stop["airport"], Program.objects.count()) == (
        GDP_AIRPORT,
        GROUND_STOP_AIRPORT,
        2,
    )
    assert min(delay["affected_flights"], delay["average_delay_minutes"], stop["total_flights"]) > 5
