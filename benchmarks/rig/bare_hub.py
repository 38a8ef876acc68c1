"""One hub with no server, in the source tree that it is started in. It runs each line of JSON read.

It uses nothing that a release lacks.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import django
import psutil


class Hub:
    """Each method answers the command of its name."""

    def __init__(self) -> None:
        from django.core.management import call_command
        from django.test import Client

        from apikeys.keys import issue_key
        from swim.core.memory import settle_memory

        call_command("migrate", verbosity=0)
        headers = {"Authorization": f"Bearer {issue_key('system', 'Benchmark')[1]}"}
        self._client = Client(headers=headers | {"Host": "127.0.0.1"})
        settle_memory()

    def get(self, path: str) -> Any:
        return self._client.get(f"/api/swim/v1{path}").json().get("data")

    def post(self, path: str, body: object) -> None:
        reply = self._client.post(f"/api/swim/v1{path}", body, "application/json")
        if reply.status_code >= 300 or reply.json()["data"].get("errors"):
            raise RuntimeError(f"{path} answered {reply.content[:300]!r}")

    def cycle(self, path: str) -> None:
        from flights.adl import editing
        from flights.reference.current import current_reference
        from ingest.cycle import advance
        from ingest.models import FeedState
        from ingest.parsers.vatsim import parse_snapshot

        snapshot = parse_snapshot(Path(path).read_bytes(), current_reference())
        with editing() as adl:
            advance(adl, FeedState.read(), snapshot)
        if failures := getattr(adl, "failures", None):
            raise RuntimeError(f"The {failures[0]}")

    def expand(self, count: int, batch: int) -> None:
        """Ask for so many distinct plans' routes. Another batch has none of the same."""
        from flights.models import SwimFlight
        from flights.reference.current import current_reference
        from flights.routes.filed import route_of

        reference = current_reference()
        flights: list[Any] = list(
            SwimFlight.objects.only("fp_route", "fp_dept_icao", "fp_dest_icao")
        )
        for number in range(count):
            flight = flights[number % len(flights)]
            filed, flight.fp_route = flight.fp_route, f"{flight.fp_route} {batch} {number // 100}"
            route_of(flight, reference)
            flight.fp_route = filed

    def reload(self) -> None:
        from flights.reference.current import reference_folder

        os.utime(reference_folder() / "VATSpy.dat")

    def memory(self) -> int:
        from swim.core.memory import release_memory

        release_memory()
        return int(psutil.Process().memory_info().rss)


def main() -> None:
    django.setup()
    hub = Hub()
    for line in sys.stdin:
        command, *arguments = json.loads(line)
        started, cpu = time.perf_counter(), time.process_time()
        answer = getattr(hub, command)(*arguments)
        print(
            json.dumps([time.perf_counter() - started, answer, time.process_time() - cpu]),
            flush=True,
        )


if __name__ == "__main__":
    main()
