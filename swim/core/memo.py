"""A cache that grows with what is in use, and so has no size at which it starts to miss."""

import time
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

V = TypeVar("V")

KEPT_SECONDS = 600
MAX_ENTRIES = 250_000  # Forty times the network's flights. Twice this are kept at the most.


class Memo(Generic[V]):
    """Keeps a value while it is asked for every `KEPT_SECONDS`. Safe to share between threads.

    An LRU that is read in the same order in every cycle misses every time once it is full.
    """

    def __init__(self) -> None:
        self._recent: dict[Hashable, V] = {}
        self._older: dict[Hashable, V] = {}
        self._ages_at = time.monotonic() + KEPT_SECONDS

    def get(self, key: Hashable, compute: Callable[..., V], *arguments: Any) -> V:
        try:
            return self._recent[key]
        except KeyError:
            pass
        older = self._older
        value = older[key] if key in older else compute(*arguments)
        if time.monotonic() > self._ages_at or len(self._recent) >= MAX_ENTRIES:
            self._older, self._recent = self._recent, {}
            self._ages_at = time.monotonic() + KEPT_SECONDS
        return self._recent.setdefault(key, value)
