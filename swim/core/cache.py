"""Serve a repeated read from its bytes until the data changes."""

import threading
from collections.abc import Callable
from weakref import WeakValueDictionary

from django.http import HttpResponse
from rest_framework.request import Request

from swim.core import version
from swim.core.locks import read_snapshot
from swim.core.replies import WARNINGS, Reply, respond, weak_etag, with_warnings

MAX_BYTES = 16 * 2**20
ENTRY_OVERHEAD_BYTES = 1024

Key = tuple[str, ...]


class _Shelf:
    """The replies of one version of the data. The oldest make room."""

    def __init__(self, data_version: int) -> None:
        self.version = data_version
        self.replies: dict[Key, Reply] = {}
        self._builders: WeakValueDictionary[Key, threading.Lock] = WeakValueDictionary()
        self._bytes = 0
        self._lock = threading.Lock()

    def builder(self, key: Key) -> threading.Lock:
        """One thread builds each reply, and those that want the same one wait for it."""
        with self._lock:
            return self._builders.setdefault(key, threading.Lock())

    def put(self, key: Key, reply: Reply) -> None:
        if _weight(key, reply) > MAX_BYTES // 2:  # It would turn out all the others.
            return
        with self._lock:
            self.replies[key] = reply
            self._bytes += _weight(key, reply)
            while self._bytes > MAX_BYTES:
                oldest = next(iter(self.replies))
                self._bytes -= _weight(oldest, self.replies.pop(oldest))


_shelf = _Shelf(-1)


def cached(request: Request, build: Callable[[], Reply], *variant: str) -> HttpResponse:
    """`build` may depend only on the URL, `variant`, and data changed through `writing()`."""
    global _shelf
    shelf, current = _shelf, version.current(request)
    if shelf.version != current:
        shelf = _shelf = _Shelf(current)
    key = (request.path_info, request.META.get("QUERY_STRING", ""), *variant)
    reply = shelf.replies.get(key)
    if reply is None:
        with shelf.builder(key):
            reply = shelf.replies.get(key)
            if reply is None:
                with read_snapshot():
                    reply = with_warnings(request, build())
                reply.etag = weak_etag(ascii((current, key)).encode())
                shelf.put(key, reply)
    request.META.pop(WARNINGS, None)  # The stored reply has them.
    return respond(request, reply)


def _weight(key: Key, reply: Reply) -> int:
    return len(reply.body) + sum(map(len, key)) + ENTRY_OVERHEAD_BYTES
