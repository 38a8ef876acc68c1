from datetime import timedelta

import pytest
from django.db import connection

from ingest.cycle import run_cycle
from ingest.demo.reference import write_reference
from ingest.models import FeedState
from ingest.sources.hoppie import Hoppie
from swim.core.counters import counters
from swim.core.times import utc_now
from tests.feed.snapshots import pilot, snapshot
from tests.support.api import Api
from tests.support.processes import free_port


@pytest.fixture(autouse=True)
def _complete_reference(settings, tmp_path):
    write_reference(tmp_path)
    settings.SWIM_REFERENCE_DIR = tmp_path


def health(status_code=200):
    response = Api(None).get("/health")
    assert response.status_code == status_code
    reply = response.json()
    failing = {name for name, check in reply["checks"].items() if check["status"] == "failing"}
    return reply["status"], failing, reply["checks"]


def test_a_hub_is_degraded_until_its_first_snapshot(play):
    assert health()[:2] == ("degraded", {"feed", "cycle"})
    play(snapshot(pilot(), at=utc_now() + timedelta(minutes=2)))
    status, _, checks = health()
    assert status == "healthy"
    assert (checks["feed"]["traffic"], checks["feed"]["age_seconds"]) == ("live", 0)


def test_a_feed_that_is_off_is_no_fault(db):
    run_cycle()
    status, _, checks = health()
    assert (status, checks["feed"]["status"], checks["feed"]["updated_at"]) == (
        "healthy",
        "off",
        None,
    )


def test_a_dead_worker_shows(play):
    play(snapshot(pilot(), at=utc_now()))
    long_ago = utc_now() - timedelta(minutes=10)
    FeedState.objects.update(snapshot_time=long_ago, cycle_ended_at=long_ago)
    status, failing, checks = health()
    assert (status, failing) == ("degraded", {"feed", "cycle"})
    assert checks["feed"]["age_seconds"] >= 600


def test_a_missing_reference_file_is_named(db, tmp_path):
    run_cycle()
    (tmp_path / "runways.csv").unlink()
    status, _, checks = health()
    assert (status, checks["reference"]["message"]) == ("degraded", "runways.csv is missing")


def test_a_redis_that_is_down_degrades(db, settings, request):
    run_cycle()
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}"
    counters.cache_clear()
    request.addfinalizer(counters.cache_clear)
    assert health()[:2] == ("degraded", {"redis"})


def test_a_database_that_is_down_is_unhealthy(transactional_db, monkeypatch):
    connection.close()
    with monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict, "NAME", "no/such/database")
        status, failing, checks = health(503)
    assert (status, failing) == ("unhealthy", {"database", "cycle"})
    assert checks["database"]["message"] == "The database is unavailable"


def test_a_wrong_hoppie_logon_code_shows_until_it_is_accepted(db, settings, site):
    settings.SWIM_FEED_URL = None
    settings.SWIM_HOPPIE_URL = f"{site.url}/hoppie"
    settings.SWIM_HOPPIE_LOGON, settings.SWIM_HOPPIE_STATION = "s3cret", "VPA"
    run_cycle()
    site.pages["/hoppie"] = b"error {illegal logon code s3cret}"
    Hoppie().poll_if_due()
    _, failing, checks = health()
    assert failing == {"hoppie"}
    assert "illegal logon code …" in checks["hoppie"]["message"]
    site.pages["/hoppie"] = b"ok"
    Hoppie().poll_if_due(utc_now() + timedelta(minutes=2))
    assert health()[0] == "healthy"
