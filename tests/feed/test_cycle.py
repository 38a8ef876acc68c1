import gzip
import json
import threading
import time
from datetime import timedelta

import pytest
from django.db import connection

from flights.adl import editing
from flights.reference import load_reference
from ingest.cycle import advance, follow_feed, run_cycle
from ingest.feed.recording import read_file
from ingest.models import FeedState
from ingest.parsers.vatsim import parse_snapshot
from swim.core.models import HubState
from swim.core.times import format_time, parse_time, utc_now
from tests.feed.snapshots import NOON, pilot, snapshot
from tests.support.data import data_path

DAYS = ["2020-12-09", "2022-05-12", "2022-06-24", "2023-07-31", "2024-11-22", "2025-08-06"]


def callsigns(api, **filters):
    found, page = [], 1
    while rows := api.data("/flights", format="legacy", per_page=1000, page=page, **filters):
        found += [row["identity"]["callsign"] for row in rows]
        page += 1
    return found


@pytest.mark.parametrize("day", DAYS)
def test_every_real_snapshot_comes_out_with_all_its_pilots(real_reference, api, play, day):
    for path in sorted(data_path("feed", day).iterdir()):
        content = read_file(path)
        play(content)
        document = json.loads(content)
        listed = sorted(record["callsign"] for record in document["pilots"])
        assert sorted(callsigns(api, connected="true")) == listed, path.name
        sent = format_time(parse_time(document["general"]["update_timestamp"]))
        assert api.get("/health").json()["checks"]["feed"]["updated_at"] == sent


def test_the_known_airspace_answers_reach_the_api(real_reference, api, play):
    play(snapshot(pilot()))
    known = {"dep_artcc": "ZLA", "dep_tracon": "SCT", "dest_artcc": "ZNY", "dest_tracon": "N90"}
    assert callsigns(api, current_artcc="ZDV", **known) == ["UAL1"]


def test_a_compressed_feed_with_prefiles_and_a_bad_record(api, play):
    content = gzip.compress(snapshot(pilot(), pilot(""), prefiles=[pilot("DAL2", cid=7)]))
    play(lambda request: request.answer(content, headers={"Content-Encoding": "gzip"}))
    assert callsigns(api) == ["DAL2", "UAL1"]
    feed = api.get("/health").json()["checks"]["feed"]
    assert (feed["pilots"], feed["prefiles"], feed["skipped_records"]) == (1, 1, 1)
    assert b"A Pilot's Name" not in api.get("/flights").content


def test_flights_age_by_the_feeds_clock_and_only_while_it_lists_pilots(api, play):
    play(snapshot(pilot(), pilot("DAL2", cid=7)))
    play(snapshot(prefiles=[pilot("SWA3", cid=8)], at=NOON + timedelta(minutes=10)))
    assert callsigns(api) == ["DAL2", "SWA3", "UAL1"]
    play(snapshot(pilot(), at=NOON + timedelta(minutes=11)))
    assert callsigns(api) == ["SWA3", "UAL1"]


def test_a_report_that_trips_the_tracker_costs_only_itself(api, caplog):
    records = [pilot(f"UAL{number}", cid=number) for number in range(1, 6)]
    parsed = parse_snapshot(snapshot(*records), load_reference(None))
    parsed.reports[2].values["no_such_field"] = 1
    with editing() as adl:
        advance(adl, FeedState.read(), parsed)
    assert callsigns(api, connected="true") == ["UAL1", "UAL2", "UAL4", "UAL5"]
    assert FeedState.read().skipped == 1
    assert "UAL3 could not be applied" in caplog.text


def test_the_cycle_runs_with_the_feed_off(db):
    run_cycle()
    assert HubState.read().cycle == 1


def test_a_cycle_is_skipped_while_another_runs(transactional_db, site):
    polling, finish = threading.Event(), threading.Event()

    def held(request):
        polling.set()
        finish.wait(60)
        request.answer(snapshot(pilot()))

    def first_cycle():
        run_cycle()
        connection.close()

    site.pages["/feed"] = held
    first = threading.Thread(target=first_cycle)
    first.start()
    assert polling.wait(60)
    run_cycle()
    finish.set()
    first.join()
    assert (len(site.requests), HubState.read().cycle) == (1, 1)


def test_a_paced_poll_runs_a_cycle_only_for_news_or_when_one_is_due(api, site):
    def follow(content, **pace):
        """Whether a cycle ran, and how many requests it took."""
        site.pages["/feed"], site.requests = content, []
        FeedState.objects.update(pace=FeedState.read().pace | pace)
        return follow_feed(), len(site.requests)

    first, second = (snapshot(pilot(), at=utc_now() + timedelta(seconds=n)) for n in (0, 15))
    assert follow(first) == (True, 1)
    assert follow(second) == (False, 0)
    assert follow(first, due=0) == (False, 1)
    assert HubState.read().cycle == 1
    assert follow(second, due=0) == (True, 1)
    FeedState.objects.update(cycle_ended_at=utc_now() - timedelta(seconds=15))
    assert follow(second, due=0, misses=3) == (True, 1)
    assert follow(b"<html>", due=time.time() + 3600) == (True, 1)
    assert follow(b"<html>") == (False, 0)
