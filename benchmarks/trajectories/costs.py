"""What a start and a cycle cost with an AFP and a restriction running, beside the first release."""

import argparse
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.eta import DATA
from benchmarks.management.load import ahead
from benchmarks.recorded_traffic import snapshots
from benchmarks.rig.figures import duration, megabytes
from benchmarks.rig.hub import SQLITE
from benchmarks.rig.sides import Side
from tests.support.data import ROOT
from tests.support.released import RELEASES, released_tree

CYCLES = 10
PROGRAMS = [
    {"type": "AFP", "fir": "EDGG", "program_rate": 200},
    {"type": "MINIT", "fix": "KOK", "minutes_in_trail": 1},
]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.trajectories.costs")
    parser.description = __doc__
    parser.add_argument("folder", nargs="?", type=Path, default=DATA / "feed")
    parser.add_argument("--flights", type=int, default=6000)
    parser.add_argument("--beside", type=Path, help="another source tree to compare with")
    options = parser.parse_args()
    with ExitStack() as stack:
        trees = ROOT, options.beside or released_tree(RELEASES[0])
        sides = [Side(stack, tree, SQLITE) for tree in trees]
        # The first request loads all the reference data.
        rows = [[(side.cpu("get", "/health"), side.ask("memory")) for side in sides]]
        for side, terms in product(sides, PROGRAMS):
            side.ask("post", "/tmi/programs", terms | {"end_time": ahead(360)})
        for content in snapshots(options.folder, options.flights, CYCLES):
            # In turn, so that the machine's drift is the same for both.
            rows.append(
                [(side.cpu("cycle", side.saved(content)), side.ask("memory")) for side in sides]
            )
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
