"""Score trajectories on recorded snapshots, beside the great circle and the present heading."""

import argparse
import os
import sys
from collections import defaultdict
from datetime import timedelta
from pathlib import Path

from benchmarks.eta import DATA
from benchmarks.trajectories import junk
from benchmarks.trajectories.entries import Entries
from benchmarks.trajectories.flown import Flown
from benchmarks.trajectories.plans import Plans
from benchmarks.trajectories.positions import Positions
from flights.reference import Reference, load_reference
from ingest.feed.recording import RecordingError, find_snapshots

ASK_EVERY = timedelta(minutes=1)


def score(folder: Path, reference: Reference) -> tuple[Positions, Entries, Plans]:
    """Each folder of snapshots is one recording, and starts with an empty hub."""
    by_folder = defaultdict(list)
    for recorded in find_snapshots([folder])[0]:
        by_folder[recorded.path.parent].append(recorded)
    recordings = [Flown(recording, reference) for recording in by_folder.values()]
    positions, entries, plans = Positions(), Entries(recordings), Plans(reference)
    for flown in recordings:
        asked = None
        for now, flights in flown.replay():
            entries.ask(flown, now, flights)
            plans.ask(flights.values())
            if asked is None or now - asked >= ASK_EVERY:
                asked = now
                positions.ask(flown, now, flights)
    return positions, entries, plans


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.trajectories", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "feed")
    for name in ("reference", "navigation"):
        default = os.environ.get(f"SWIM_{name.upper()}_DIR", DATA / name)
        parser.add_argument(f"--{name}", type=Path, default=default, help=f"{name} files' folder")
    parser.add_argument("--junk", type=int, default=200, help="routes to fuzz with")
    options = parser.parse_args()
    reference = load_reference(options.reference, options.navigation)
    print("Navigation data:", ", ".join(str(each.file) for each in reference.navigation.editions))
    try:
        for scores in score(options.folder, reference):
            print("", *scores.table(), sep="\n")
    except RecordingError as error:
        sys.exit(str(error))
    if options.junk > 0:
        print("", *junk.table(reference, options.junk), sep="\n")


if __name__ == "__main__":
    main()
