"""Play recorded snapshots through the tracker, with no database."""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from flights.reference import Reference
from flights.state import Flight
from flights.traffic import Traffic
from ingest.feed.recording import Recorded, find_snapshots, read_file
from ingest.parsers.vatsim import Snapshot, SnapshotError, parse_snapshot

DATA = Path(os.environ.get("SWIM_TEST_DATA", "../shared/data"))


def read_options(command: str, description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=command, description=description)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "feed")
    parser.add_argument(
        "--reference",
        type=Path,
        default=os.environ.get("SWIM_REFERENCE_DIR", DATA / "reference"),
        help="the folder of reference files",
    )
    return parser.parse_args()


def recordings_in(folder: Path) -> dict[str, list[Recorded]]:
    """Each folder of snapshots is one recording."""
    recordings = defaultdict(list)
    for recorded in find_snapshots([folder])[0]:
        recordings[recorded.path.parent.name].append(recorded)
    return recordings


def play(
    recording: Sequence[Recorded], reference: Reference
) -> Iterator[tuple[Snapshot, list[Flight | None]]]:
    """From an empty hub: each snapshot, and the flight that each of its reports went to."""
    traffic = Traffic(reference, recording[0].time)
    for _, path in recording:
        try:
            snapshot = parse_snapshot(read_file(path), reference)
        except SnapshotError as error:
            print(f"Skipped: {path} {error}", file=sys.stderr)
            continue
        traffic.now = snapshot.time
        outcomes = traffic.apply(snapshot.reports)
        traffic.age(snapshot.time)
        traffic.track_points.clear()
        yield snapshot, [outcome.flight for outcome in outcomes]
