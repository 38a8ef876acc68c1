"""Measure the hub through its real server, beside each baseline: see docs/performance.md."""

import argparse
import asyncio
import os
import resource
import signal
import sys
from collections.abc import AsyncIterator, Callable
from platform import python_version

from benchmarks import (
    cycle,
    fairness,
    freshness,
    growth,
    history,
    memory,
    programs,
    reads,
    sockets,
    together,
)
from benchmarks.management import figures as management
from benchmarks.rig.feed import TRACK_BATCH
from benchmarks.rig.figures import Figure
from benchmarks.rig.hub import POSTGRESQL, REFERENCE, SQLITE, Options, has_services

BENCHMARKS: dict[str, Callable[[Options], AsyncIterator[Figure]]] = {
    "reads": reads.run,
    "cycle": cycle.run,
    "freshness": freshness.run,
    "sockets": sockets.run,
    "together": together.run,
    "growth": growth.run,
    "history": history.run,
    "fairness": fairness.run,
    "memory": memory.run,
    "programs": programs.run,
    "management": management.run,
}


def at_least(least: int) -> Callable[[str], int]:
    def count(text: str) -> int:
        if int(text) < least:
            raise argparse.ArgumentTypeError(f"must be at least {least}")
        return int(text)

    return count


def read_arguments() -> tuple[list[str], Options]:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; default: all")
    add("--only", choices=[POSTGRESQL, SQLITE], type=str.lower, help="default: both")
    add("--flights", type=at_least(300), default=6000, help="default: %(default)s")
    add("--sockets", type=at_least(100), default=10_000, help="for sockets; default: %(default)s")
    add("--cycles", type=at_least(20), default=60, help="for memory; default: %(default)s")
    given = parser.parse_args()
    if unknown := [name for name in given.names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]!r}: choose from {', '.join(BENCHMARKS)}")
    if given.flights < TRACK_BATCH and given.names != ["memory"]:
        parser.error(f"only memory runs with fewer than {TRACK_BATCH} flights")
    storages = [given.only] if given.only else [POSTGRESQL, SQLITE]
    if POSTGRESQL in storages and not has_services():
        if given.only:
            parser.error("PostgreSQL and Redis must be installed")
        print("PostgreSQL or Redis is not installed: their rows and baselines are left out.")
        storages = [SQLITE]
    options = Options(storages, given.flights, given.sockets, given.cycles)
    return given.names or list(BENCHMARKS), options


async def report(names: list[str], options: Options) -> int:
    """Print each figure as it is measured. Return how many missed their target."""
    print(f"{options.flights:,} flights, with the reference data in {REFERENCE}")
    print(f"{os.cpu_count()} cores at load {os.getloadavg()[0]:.1f}, Python {python_version()}")
    misses = 0
    for name in names:
        print(f"\n{name}", flush=True)
        async for figure in BENCHMARKS[name](options):
            print(figure, flush=True)
            misses += figure.holds is False
    return misses


def main() -> None:
    names, options = read_arguments()
    # The servers inherit this, and every socket is an open file at both ends.
    files, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = max(files, options.sockets + 5000)
    allowed = wanted if most == resource.RLIM_INFINITY else min(wanted, most)
    resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, most))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the servers are ended.
    if misses := asyncio.run(report(names, options)):
        sys.exit(f"\nTargets missed: {misses}")


if __name__ == "__main__":
    main()
