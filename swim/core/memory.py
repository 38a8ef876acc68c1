"""Set the allocator and the collector for a process that lives long and works in bursts."""

import ctypes
import gc
import platform

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8

_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def settle_memory() -> None:
    """Call it when all is loaded, and before any thread starts."""
    if _glibc:
        # Each thread would get an arena, and keep in it the most that it ever used.
        _glibc.mallopt(M_ARENA_MAX, 1)
        # Left to move, these rise until long replies grow in the heap, and leave holes there.
        _glibc.mallopt(M_MMAP_THRESHOLD, 4 * 2**20)
        _glibc.mallopt(M_TRIM_THRESHOLD, 16 * 2**20)
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


def release_memory() -> None:
    """After a burst. By itself glibc gives back only the free pages at the end of its heap."""
    if _glibc:
        _glibc.malloc_trim(0)
