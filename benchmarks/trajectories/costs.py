"""What a start and a cycle cost with an AFP and a restriction running, beside the first release."""

import argparse
import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.eta import DATA
from benchmarks.recorded_traffic import snapshots
from benchmarks.rig.figures import duration, megabytes
from tests.support.data import ROOT
from tests.support.released import RELEASES, released_tree

CYCLES = 10


def _side(tree: Path, data: Path) -> "subprocess.Popen[str]":
    outside = ("SWIM_", "DATABASE_URL", "REDIS_URL")
    env = {name: text for name, text in os.environ.items() if not name.startswith(outside)} | {
        "DJANGO_SETTINGS_MODULE": "swim.settings",
        "PYTHONPATH": str(tree),
        "SWIM_DATA_DIR": str(data),
        "SWIM_FEED_URL": "off",
        "SWIM_REFERENCE_DIR": str((DATA / "reference").resolve()),
        "SWIM_NAVIGATION_DIR": str((DATA / "navigation").resolve()),
    }
    command = [sys.executable, "-P", str(Path(__file__).with_name("cycling.py"))]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=env, cwd=tree)


def _ask(side: "subprocess.Popen[str]", snapshot: Path | None) -> list[float]:
    assert side.stdout is not None
    if snapshot:
        print(snapshot, file=side.stdin, flush=True)
    figures: list[float] = json.loads(side.stdout.readline())
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.trajectories.costs")
    parser.description = __doc__
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "feed")
    parser.add_argument("--flights", type=int, default=6000)
    parser.add_argument("--beside", type=Path, help="another source tree to compare with")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        trees = {"today": ROOT, "other": options.beside or released_tree(RELEASES[0])}
        sides = [stack.enter_context(_side(tree, folder / name)) for name, tree in trees.items()]
        rows = [[_ask(side, None) for side in sides]]
        for content in snapshots(options.folder, options.flights, CYCLES):
            (folder / "snapshot.json").write_bytes(content)
            # In turn, so that the machine's drift is the same for both.
            rows.append([_ask(side, folder / "snapshot.json") for side in sides])
    start, first, _, *later = rows
    cycles = [median(row[side][0] for row in later) for side in (0, 1)]
    print(f"CPU time and memory at {options.flights:,} flights: today, and the other")
    print("Loading the reference data:", *(duration(seconds) for seconds, _ in start), sep="  ")
    print("The first cycle:", *(duration(seconds) for seconds, _ in first), sep="  ")
    print("A later cycle:", *map(duration, cycles), f"{cycles[0] / cycles[1]:.2f}x", sep="  ")
    print("Memory with no flights:", *(megabytes(size) for _, size in start), sep="  ")
    print("Memory after the last:", *(megabytes(size) for _, size in later[-1]), sep="  ")


if __name__ == "__main__":
    main()
