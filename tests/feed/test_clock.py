"""The host's clock is set back, and the hub goes on."""

import time
from datetime import timedelta

import pytest
import time_machine

from ingest.cycle import follow_feed, run_cycle
from ingest.sources.ecfmp import Ecfmp
from swim.core.times import parse_time, utc_now
from tests.feed.snapshots import pilot, snapshot
from tests.support.hubs import EmbeddedHub
from tests.support.processes import wait_until

HOUR = timedelta(hours=1)
# In the hub's process: the clock goes back an hour when a file appears.
SET_BACK = """
import datetime, pathlib, threading, time, time_machine
def set_back():
    while not pathlib.Path(__file__).with_name("now").exists():
        time.sleep(0.05)
    time_machine.travel(time.time() - 3600).start()
threading.Thread(target=set_back, daemon=True).start()
"""


@pytest.mark.parametrize("interval", [0.5, 3], ids=["unpaced", "paced"])
def test_a_running_hub_follows_the_feed_and_says_that_its_clock_is_wrong(tmp_path, interval):
    (tmp_path / "sitecustomize.py").write_text(SET_BACK)
    with EmbeddedHub(tmp_path, PYTHONPATH=tmp_path, SWIM_FEED_INTERVAL=interval) as hub:
        hub.play(snapshot(pilot(), at=hub.next_time()))
        (tmp_path / "now").touch()

        def has_cycled_since():
            return parse_time(hub.health()["checks"]["cycle"]["ended_at"]) < utc_now() - HOUR / 2

        wait_until(has_cycled_since, "a cycle after the step")
        hub.play(snapshot(pilot(latitude=40.5), at=hub.next_time()))
        assert hub.api.get("/flights").json()["data"][0]["position"]["latitude"] == 40.5
        health = hub.health()
        assert (health["status"], health["checks"]["cycle"]["status"]) == ("degraded", "ok")
        assert "clock is 3" in health["checks"]["feed"]["message"]


def test_a_cycle_that_ended_in_the_future_is_no_sign_of_health(api):
    run_cycle()
    with time_machine.travel(utc_now() - HOUR):
        assert api.get("/health").json()["checks"]["cycle"]["status"] == "failing"
        run_cycle()
        assert api.get("/health").json()["checks"]["cycle"]["status"] == "ok"


def test_a_stalled_feed_still_brings_cycles(db, site):
    site.pages["/feed"] = snapshot(pilot(), at=utc_now())
    assert follow_feed()
    with time_machine.travel(utc_now() - HOUR) as clock:
        cycles = 0
        for _ in range(3):
            cycles += follow_feed()
            clock.shift(15)
    assert cycles >= 2


def test_a_small_step_does_not_lengthen_a_pause(db, site, settings, monkeypatch):
    settings.SWIM_ECFMP_URL, site.pages["/flow-measure?deleted=1"] = site.url, b"[]"
    start, real = utc_now(), time.monotonic
    # The clock loses 40 s between the second look and the third.
    for passed, shown, asked in ((0, 0, 1), (5, 5, 1), (50, 10, 1), (62, 22, 2)):
        monkeypatch.setattr(time, "monotonic", lambda passed=passed: real() + passed)
        Ecfmp().poll_if_due(start + timedelta(seconds=shown))
        assert len(site.requests) == asked
