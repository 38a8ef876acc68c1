from datetime import timedelta

import time_machine

from apikeys import audit
from apikeys.models import AuditEntry
from flights.models import TrackPoint
from flights.models.adl import ADL_TABLES
from swim.core.models import Event
from swim.core.times import utc_now
from swim.web.tasks import apply_retention
from tests.support.snapshots import feed, pilot


def test_history_expires_by_when_it_was_received(api, settings):
    long_ago = utc_now() - timedelta(days=900)
    feed(pilot("UAL1"), time=long_ago)
    feed(pilot("UAL2"), time=long_ago + timedelta(hours=1))
    apply_retention()
    assert len(api.data("/flights", status="all")) == 2
    audit.flush()
    assert all(model.objects.exists() for model in (TrackPoint, Event, AuditEntry))

    for kind in ("FLIGHTS", "TRACKS", "EVENTS", "AUDIT"):
        setattr(settings, f"SWIM_RETAIN_{kind}", timedelta(seconds=-5))
    apply_retention()
    assert not any(model.objects.exists() for model in (TrackPoint, Event, AuditEntry))
    assert {table.objects.count() for table in ADL_TABLES} == {1}
    (kept,) = api.data("/flights", status="all")
    assert kept["identity"]["aircraft_identification"] == "UAL2"


def test_reroutes_are_deleted_a_month_after_they_end_but_drafts_stay(api):
    start = utc_now()
    terms = {"start_time": start, "end_time": start + timedelta(hours=1)}
    far = {"end_time": start + timedelta(days=400)}
    for name, changes in {
        "ended": {},
        "draft": {"status": "DRAFT"},
        "long": far,
        "cut": far,
    }.items():
        made = api.post("/tmi/reroutes", {"name": name} | terms | changes).json()["data"]
    api.patch(f"/tmi/reroutes/{made['reroute_id']}", {"status": "CANCELLED"})
    for days, kept in ((29, {"ended", "draft", "long", "cut"}), (31, {"draft", "long"})):
        with time_machine.travel(start + timedelta(days=days)):
            apply_retention()
        assert {each["name"] for each in api.data("/tmi/reroutes", active_only=False)} == kept
