"""Messages of the stream, and the handlers that they go to."""

import inspect
import logging
from collections.abc import Callable
from typing import Any

logger = logging.getLogger("swim_client")


class Event(dict[str, Any]):
    """A message's fields, as attributes or as keys, at any depth.

    The hub leaves out what does not apply, such as an airspace program's `airport`, so an
    attribute that is absent is None.
    """

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self.get(name)


Handler = Callable[[Event, str], object]


def family(type_: str) -> str:
    return f"{type_.partition('.')[0]}.*"


class Handlers:
    def __init__(self) -> None:
        self._all: list[tuple[str, Handler]] = []

    def add(self, pattern: str, handler: Handler) -> None:
        self._all.append((pattern, handler))

    async def call(self, type_: str, event: Event, timestamp: str) -> None:
        """One handler's failure stops neither the others nor the stream."""
        names = (type_, family(type_))
        for handler in [handler for pattern, handler in self._all if pattern in names]:
            try:
                if inspect.isawaitable(result := handler(event, timestamp)):
                    await result
            except Exception:
                logger.exception("A handler of %s failed", type_)
