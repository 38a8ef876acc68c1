"""The parts that all of a process's sockets share. They start with its first socket."""

import asyncio
from contextlib import suppress
from functools import cache, partial

from swim.core import wakeup
from swim.stream.admission import Door
from swim.stream.fanout import Fanout
from swim.stream.socket_counts import socket_counts
from swim.stream.threads import forever
from swim.stream.wire import pace_accepts

MAX_FILES = 65_536


class Service:
    def __init__(self) -> None:
        _allow_many_files()
        pace_accepts()
        self.door = Door()
        self.fanout = Fanout()
        steps = (
            self.fanout.follow,
            self.fanout.beat,
            self.door.let_in,
            self.door.recheck,
            socket_counts.keep_lease,
            partial(wakeup.listen, self.fanout.woken),
        )
        self._tasks = [asyncio.create_task(forever(step)) for step in steps]


def _allow_many_files() -> None:
    """Each socket is an open file, and the usual soft limit is 1,024."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        most = MAX_FILES if hard == resource.RLIM_INFINITY else min(hard, MAX_FILES)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, most), hard))


@cache
def service() -> Service:
    return Service()
