from datetime import UTC, datetime

import pytest

from flights.models import SwimFlight
from flights.models.adl import AdlFlight
from swim.core import bulk

MOMENT = datetime(2026, 1, 16, 12, 0, 0, 250, UTC)
TEXTS = ["", "null", "NULL", "1", '["a"]', "100%s", "it's", "\\N", "a\tb\nc\x7f\x85", "Zürich ✈ 🛫"]
FLOATS = [0.1 + 0.2, -73.77809999999999, 1e-300, 40.0, None]


def read(model, names, keys):
    rows = bulk.Reader([(model, name) for name in names]).rows(keys)
    return sorted(rows, key=lambda row: row[-1])


@pytest.mark.django_db
@pytest.mark.parametrize("repeats", [1, 9], ids=["row by row", "many a statement"])
def test_values_are_read_as_they_were_written(repeats):
    names = ("fp_route", "lat", "metering_frozen", "eta_utc", "cid", "flight_uid")
    rows = [
        (
            text,
            FLOATS[uid % 5],
            (True, False, None)[uid % 3],
            MOMENT if uid % 2 else None,
            -uid,
            uid,
        )
        for uid, text in enumerate([*TEXTS, None] * repeats)
    ]
    times = {"first_seen_utc": MOMENT, "last_sync_utc": MOMENT}
    for uid in range(len(rows)):
        SwimFlight.objects.create(pk=uid, gufi=uid, flight_key=uid, **times)
    bulk.update(SwimFlight, names, rows)
    assert list(SwimFlight.objects.order_by("pk").values_list(*names)) == rows
    assert read(SwimFlight, names, range(len(rows) + 5)) == rows


@pytest.mark.django_db
def test_json_is_stored_as_json():
    texts = ("gufi", "flight_key", "fixm_uuid", "callsign", "phase")
    flags = ("is_active", "is_connected", "is_closed", "has_started")
    names = (*texts, *flags, "first_seen_utc", "announced", "provenance", "flight_uid")
    rows = [
        (*[text] * 5, *[True] * 4, MOMENT, 0, {text: [text, None]}, 2**40 + uid)
        for uid, text in enumerate(TEXTS)
    ]
    bulk.insert(AdlFlight, names, rows)
    assert list(AdlFlight.objects.order_by("pk").values_list(*names)) == rows
    assert read(AdlFlight, names, [row[-1] for row in rows]) == rows


@pytest.mark.django_db
def test_a_column_that_is_null_in_every_row_is_cleared():
    uids, times = (
        range(bulk.ROWS_A_STATEMENT + 1),
        {"first_seen_utc": MOMENT, "last_sync_utc": MOMENT},
    )
    SwimFlight.objects.bulk_create(
        SwimFlight(pk=uid, gufi=uid, flight_key=uid, lat=1, lon=1, **times) for uid in uids
    )
    names, rows = ("lat", "lon", "flight_uid"), [(None, uid or None, uid) for uid in uids]
    bulk.update(SwimFlight, names, rows)
    assert read(SwimFlight, names, uids) == rows
