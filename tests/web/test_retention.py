from datetime import timedelta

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
