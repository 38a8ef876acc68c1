"""A stand-in for ECFMP's API, on loopback."""

import json
from datetime import timedelta

from ingest.sources import ecfmp as source
from swim.core.times import format_time, utc_now
from tmi.flow.models import EcfmpState

MEASURES = "/v1/flow-measure?deleted=1"
HOUR = timedelta(hours=1)


def measure(kind="minimum_departure_interval", value=300, *filters, hours=(-1, 5), **changes):
    start, end = (format_time(utc_now().replace(minute=0, second=0) + HOUR * n) for n in hours)
    filters = filters or [("ADEP", ["KD**"]), ("ADES", ["KJFK", "KBOS"])]
    return {
        "id": 1,
        "ident": "KZNY06A",
        "event_id": None,
        "reason": "Sector <b>capacity</b>",
        "starttime": start,
        "endtime": end,
        "withdrawn_at": None,
        "measure": {"type": kind, "value": value},
        "filters": [{"type": name, "value": wanted} for name, wanted in filters],
        "notified_flight_information_regions": [4],
    } | changes


class Ecfmp:
    def __init__(self, site):
        self.site = site
        events = [{"id": 7, "participants": [{"cid": 1000001}]}, {"id": 8, "participants": []}]
        site.pages["/v1/event"] = json.dumps(events).encode()
        site.pages["/v1/flight-information-region"] = b'[{"id": 4, "identifier": "KZNY"}]'

    def lists(self, *measures):
        self.answers(json.dumps(measures).encode())

    def answers(self, page):
        self.site.pages[MEASURES] = page
        EcfmpState.objects.update(polled_at=None)
        source.Ecfmp().poll_if_due()
