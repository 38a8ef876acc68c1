"""What a recording's aircraft did, from its raw positions, and what the hub knew at the time."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime

from flights.reference import Reference
from flights.reports import Fix, Kind, Report
from flights.state import Flight
from flights.traffic import Traffic
from ingest.feed.recording import Recorded, read_file
from ingest.parsers.vatsim import Snapshot, SnapshotError, parse_snapshot

FLYING_KTS = 50

Leg = tuple[object, ...]


class Flown:
    def __init__(self, recording: Sequence[Recorded], reference: Reference) -> None:
        self.reference, self._recording = reference, recording
        self.times: list[datetime] = []
        self.fixes: defaultdict[Leg, dict[datetime, Fix]] = defaultdict(dict)
        for snapshot in self._snapshots():
            self.times.append(snapshot.time)
            for report in snapshot.reports:
                if report.kind is Kind.PILOT and report.fix:
                    self.fixes[_leg(report)][snapshot.time] = report.fix

    def replay(self) -> Iterator[tuple[datetime, dict[Leg, Flight]]]:
        """The connected flights as the hub has them after each snapshot."""
        traffic = Traffic(self.reference, self._recording[0].time)
        for snapshot in self._snapshots():
            traffic.now = snapshot.time
            outcomes = traffic.apply(snapshot.reports)
            traffic.age(snapshot.time)
            traffic.track_points.clear()
            heard = zip(snapshot.reports, outcomes, strict=True)
            yield (
                snapshot.time,
                {_leg(r): each.flight for r, each in heard if r.kind is Kind.PILOT and each.flight},
            )

    def _snapshots(self) -> Iterator[Snapshot]:
        for _, path in self._recording:
            try:
                yield parse_snapshot(read_file(path), self.reference)
            except SnapshotError as error:
                print(f"Skipped: {path} {error}", file=sys.stderr)


def is_flying(fix: Fix) -> bool:
    return (fix.groundspeed_kts or 0) >= FLYING_KTS


def _leg(report: Report) -> Leg:
    return report.callsign, *map(report.values.get, ("cid", "fp_dept_icao", "fp_dest_icao"))
