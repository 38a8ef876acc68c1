"""Any number of flights on real plans, made from the recordings."""

import json
from collections.abc import Iterator
from datetime import timedelta
from itertools import cycle, islice
from pathlib import Path
from typing import Any

from flights.geo.circles import point_at
from ingest.feed.recording import find_snapshots, read_file
from swim.core.times import format_time, utc_now

PERIOD_S = 15


def snapshots(folder: Path, count: int, steps: int) -> Iterator[bytes]:
    """Recorded pilots, flying straight on. No two have the same route text, so none is spared."""
    recorded = {
        (pilot["callsign"], path.parent): pilot
        for _, path in find_snapshots([folder])[0]
        for pilot in json.loads(read_file(path))["pilots"]
        if pilot.get("flight_plan")
    }
    start = utc_now() - timedelta(seconds=PERIOD_S * steps)
    for step in range(steps):
        now = format_time(start + timedelta(seconds=PERIOD_S * step))
        pilots = [
            _moved(pilot, number, step) | {"logon_time": format_time(start), "last_updated": now}
            for number, pilot in enumerate(islice(cycle(recorded.values()), count))
        ]
        yield json.dumps({"general": {"update_timestamp": now}, "pilots": pilots}).encode()


def _moved(pilot: dict[str, Any], number: int, step: int) -> dict[str, Any]:
    nm = pilot["groundspeed"] * step * PERIOD_S / 3600 if pilot["groundspeed"] > 100 else 0
    lat, lon = point_at(pilot["latitude"], pilot["longitude"], pilot["heading"], nm)
    filed = pilot["flight_plan"]
    plan = filed | {"route": f"{filed['route']} {number}", "deptime": "0000", "remarks": ""}
    names = {"callsign": f"{pilot['callsign'][:3]}{number}", "cid": 100_000 + number}
    return pilot | names | {"latitude": lat, "longitude": lon, "flight_plan": plan}
