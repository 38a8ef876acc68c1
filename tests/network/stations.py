"""Snapshots with controllers and ATIS in them."""

import json
from datetime import timedelta
from itertools import count

from swim.core.times import utc_now
from tests.support.snapshots import pilot, snapshot


def controller(callsign, **changes):
    return {
        "cid": 1234567,
        "name": "Not To Be Stored",
        "callsign": callsign,
        "frequency": "119.100",
        "facility": 4,
        "rating": 3,
        "text_atis": ["Your controller is Not To Be Stored"],
        "logon_time": "2026-01-16T18:00:00.1234567Z",
    } | changes


def atis(callsign, *lines, code="A", **changes):
    return controller(callsign, atis_code=code, text_atis=list(lines) or None, **changes)


class Network:
    """Each snapshot is a second newer than the last."""

    def __init__(self):
        self._start, self._seconds = utc_now() - timedelta(seconds=30), count()

    def snapshot(self, *stations, pilots=None):
        time = self._start + timedelta(seconds=next(self._seconds))
        document = json.loads(snapshot(pilots or [pilot()], time=time))
        document["controllers"] = [each for each in stations if "atis_code" not in each]
        document["atis"] = [each for each in stations if "atis_code" in each]
        return json.dumps(document).encode()
