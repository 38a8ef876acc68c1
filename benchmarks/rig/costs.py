"""The CPU and the memory that processes use."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager, suppress

import psutil

from tests.support.processes import Process


def cpu_seconds(processes: Iterable[Process]) -> float:
    """User and system time so far, with that of their children."""
    total = 0.0
    for process in _with_children(processes):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def resident_bytes(process: Process) -> int:
    """Of the largest, where it has children: one child of a worker runs the cycle."""
    return max(each.memory_info().rss for each in _with_children([process]))


@asynccontextmanager
async def watching_memory(process: Process) -> AsyncIterator[list[int]]:
    """Its resident size, 20 times a second."""
    sizes = [resident_bytes(process)]
    family = list(_with_children([process]))  # Finding them costs far more than asking them.

    async def watch() -> None:
        while True:
            await asyncio.sleep(0.05)
            sizes.append(max(each.memory_info().rss for each in family))

    watcher = asyncio.create_task(watch())
    try:
        yield sizes
    finally:
        watcher.cancel()


def _with_children(processes: Iterable[Process]) -> Iterator[psutil.Process]:
    for process in processes:
        assert process.child is not None
        parent = psutil.Process(process.child.pid)
        yield from (parent, *parent.children())
