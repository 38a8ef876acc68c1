"""The parts that all of a process's sockets share. They start with its first socket."""

import asyncio
from functools import cache, partial

from swim.core import wakeup
from swim.stream.admission import Door
from swim.stream.census import census
from swim.stream.fanout import Fanout
from swim.stream.threads import forever


class Service:
    def __init__(self) -> None:
        self.door = Door()
        self.fanout = Fanout()
        steps = (
            self.fanout.follow,
            self.fanout.beat,
            self.door.let_in,
            self.door.recheck,
            census.keep_lease,
            partial(wakeup.listen, self.fanout.woken),
        )
        self._tasks = [asyncio.create_task(forever(step)) for step in steps]


@cache
def service() -> Service:
    return Service()
