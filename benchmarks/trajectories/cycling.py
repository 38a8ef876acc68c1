"""Run by `costs` in a source tree, today's or the first release's: a cycle for each line read."""

import json
import sys
import time
from datetime import timedelta
from pathlib import Path

import django
import psutil


def main() -> None:
    django.setup()
    from django.core.management import call_command

    from flights.adl import editing
    from flights.reference.current import current_reference
    from ingest.cycle import advance
    from ingest.health import hub_health
    from ingest.models import FeedState
    from ingest.parsers.vatsim import parse_snapshot
    from swim.core.memory import release_memory, settle_memory
    from swim.core.times import utc_now
    from tmi.programs.actions import issue

    def report(seconds: float) -> None:
        release_memory()
        print(json.dumps([seconds, psutil.Process().memory_info().rss]), flush=True)

    call_command("migrate", verbosity=0)
    settle_memory()
    started = time.process_time()
    hub_health()  # It loads all the reference data.
    report(time.process_time() - started)
    period = {"end_time": utc_now() + timedelta(hours=6)}
    issue({"type": "AFP", "fir": "EDGG", "program_rate": 200} | period, "benchmark")
    issue({"type": "MINIT", "fix": "KOK", "minutes_in_trail": 1} | period, "benchmark")
    for line in sys.stdin:
        content, started = Path(line.strip()).read_bytes(), time.process_time()
        snapshot = parse_snapshot(content, current_reference())
        with editing(snapshot.time) as adl:
            advance(adl, FeedState.read(), snapshot)
        del content, snapshot, adl
        report(time.process_time() - started)


if __name__ == "__main__":
    main()
