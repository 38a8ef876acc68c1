from datetime import timedelta

import pytest

from flights.adl import editing
from flights.models import TrackPoint
from flights.reference.current import current_reference
from ingest.parsers.adl import read_flight
from ingest.parsers.rows import Context, read_rows
from ingest.pushes import apply_rows
from swim.core.times import utc_now
from tests.ingest.pushing import ago, ahead, data_of, flight
from tests.support.snapshots import logged_events

ALOFT = {"lat": 40, "lon": -98, "altitude": 35000, "ground_speed": 450}


def batches():
    """Each stores one flight for each origin that it names."""
    return {
        "bare": [flight()],
        "airborne": [flight(**ALOFT, phase="ENROUTE", off_utc=ago(60), eta_utc=ahead(99))],
        "arrived": [flight(out_utc=ago(300), off_utc=ago(290), on_utc=ago(20), in_utc=ago(10))],
        "cancelled": [flight(is_active=False)],
        "two legs": [
            flight(off_utc=ago(400), in_utc=ago(100)),
            flight(dept_icao="KLAX", dest_icao="KJFK", out_utc=ago(10)),
        ],
        "a trail": [flight(**ALOFT | {"lon": -98 - n / 6}, timestamp=ago(4 - n)) for n in range(3)],
    }


def state(api):
    records = api.data("/flights", status="all")
    for record in records:  # These follow the clock.
        del record["progress"]["time_to_destination"], record["last_sync_time"]
    return records, logged_events(), TrackPoint.objects.count()


@pytest.mark.parametrize("name", batches())
def test_sending_a_batch_twice_changes_nothing(api, name):
    rows = batches()[name]
    now = utc_now().replace(second=0)

    def send(time):
        parsed = read_rows(rows, read_flight, Context("vam", time, current_reference()))
        with editing(time) as adl:
            apply_rows(adl, parsed)

    send(now)
    before = records, _, _ = state(api)
    assert len(records) == len({row["dept_icao"] for row in rows})
    send(now + timedelta(seconds=3))
    assert state(api) == before


def test_a_trx_trail_can_be_imported_again(api):
    text = "".join(
        f"TRACK_TIME {1121238067 + 60 * n}\nTRACK A1 B733 39{7 * n:02}00 1040000 420 350 0 ZDV -\n"
        "FP_ROUTE KLAX..KJFK\n"
        for n in range(4)
    )
    data_of(api.post("/ingest/trx", text))
    _, *before = _, events, points = state(api)
    assert events
    assert points
    assert data_of(api.post("/ingest/trx", text))["created"] == 0
    assert list(state(api)[1:]) == before
    assert api.flight("A1")["position"]["latitude"] == 39.35
