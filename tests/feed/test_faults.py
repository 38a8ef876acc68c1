import gzip
from datetime import timedelta

import pytest

from ingest import cycle
from ingest.feed import poll
from ingest.feed.faults import FaultLog
from swim.core.fetch import FetchError, fetch
from swim.core.models import HubState
from swim.core.times import format_time, utc_now
from tests.feed.snapshots import NOON, pilot, snapshot
from tests.support.loopback import drip
from tests.support.processes import free_port

GOOD = snapshot(pilot())
LATER = NOON + timedelta(minutes=10)
OTHER = snapshot(pilot("DAL2"), at=LATER)
GZIP = {"Content-Encoding": "gzip"}
FAULTS = {
    "HTTP 503": lambda request: request.answer(OTHER, status=503),
    "is truncated:": lambda request: request.answer(OTHER, headers={"Content-Length": 10**6}),
    "is truncated": lambda request: None,
    "truncated or damaged JSON": OTHER[:-30],
    "HTML": b"<!doctype html><title>Just a moment</title>",
    "is empty": b"",
    "lists no flights": snapshot(at=LATER),
    "repeats the snapshot": snapshot(pilot("DAL2")),
    "older snapshot": snapshot(pilot("DAL2"), at=NOON - timedelta(seconds=15)),
    "dated in the future": snapshot(pilot("DAL2"), at=utc_now() + timedelta(days=1)),
    "cannot be reached": lambda request: request.answer(b"", 302, {"Location": "/feed"}),
}


@pytest.fixture(autouse=True)
def _as_in_a_new_process(monkeypatch):
    monkeypatch.setattr(cycle, "_fault_log", FaultLog())


def warnings(caplog):
    return [record.message for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize("reason", FAULTS)
def test_a_fault_is_logged_once_shown_and_changes_no_flight(api, play, caplog, reason):
    play(GOOD)
    before = api.data("/flights")
    play(FAULTS[reason])
    play(FAULTS[reason])

    assert (api.data("/flights"), HubState.read().cycle) == (before, 3)
    (warning,) = warnings(caplog)
    assert reason in warning
    health = api.get("/health").json()
    assert health["status"] == "degraded"
    assert reason in health["checks"]["feed"]["message"]
    assert health["checks"]["feed"]["updated_at"] == format_time(NOON)

    play(snapshot(pilot(), at=utc_now()))
    assert api.get("/health").json()["checks"]["feed"]["status"] == "ok"


def test_a_newcomer_with_no_feed_is_told_of_the_demo_and_gets_no_flights(api, settings, caplog):
    settings.SWIM_FEED_URL = f"http://user:secret@127.0.0.1:{free_port()}/"
    cycle.run_cycle()
    (warning,) = warnings(caplog)
    assert "cannot be reached" in warning
    assert "make demo" in warning
    assert api.data("/flights") == []
    assert "secret" not in warning + api.get("/health").text


def test_a_feed_that_drips_is_given_up(api, play, monkeypatch):
    monkeypatch.setattr(poll, "MAX_SECONDS", 0.3)
    play(drip)
    assert "too slow" in api.get("/health").json()["checks"]["feed"]["message"]


def test_the_size_limit_counts_unpacked_bytes(site):
    site.pages["/feed"] = lambda request: request.answer(gzip.compress(bytes(10**6)), headers=GZIP)
    with pytest.raises(FetchError, match="too large"):
        fetch(f"{site.url}/feed", seconds=60, max_bytes=10**5)


def test_a_fresh_snapshot_sent_twice_is_no_fault(api, play, caplog):
    fresh = snapshot(pilot(), at=utc_now() + timedelta(minutes=2))
    play(fresh)
    play(fresh)
    assert warnings(caplog) == []
    assert api.get("/health").json()["checks"]["feed"]["status"] == "ok"
