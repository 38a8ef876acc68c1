"""Set the allocator and the collector for a process that lives long and works in bursts."""

import ctypes
import gc
import platform

M_ARENA_MAX = -8


def settle_memory() -> None:
    """Call it when all is loaded, and before any thread starts."""
    if platform.libc_ver()[0] == "glibc":
        # Each thread would get an arena, and keep in it the most that it ever used.
        ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
