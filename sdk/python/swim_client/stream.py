import asyncio
import json
import logging
import random
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import TypeVar

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from swim_client.errors import (
    BY_STREAM_CODE,
    AuthError,
    InvalidRequestError,
    SWIMError,
    connection_failed,
)
from swim_client.events import Event, Handler, Handlers, logger
from swim_client.hub import api_url, authorization
from swim_client.subscription import Request, Subscription

H = TypeVar("H", bound=Handler)


class SWIMClient:
    """The event stream. It reconnects by itself, and resumes after the last event it saw.

    Intervals are in seconds. `subscribe`, `unsubscribe` and `close` work from any thread.
    """

    def __init__(
        self,
        api_key: str,
        url: str | None = None,
        reconnect: bool = True,
        reconnect_interval: float = 5.0,
        max_reconnect_interval: float = 60.0,
        ping_interval: float = 30.0,
        debug: bool = False,
    ) -> None:
        self.url = api_url(url, "ws") + "/ws"
        self.reconnect = reconnect
        self.reconnect_interval = reconnect_interval
        self.max_reconnect_interval = max_reconnect_interval
        self.ping_interval = ping_interval
        self._headers = authorization(api_key)
        self._handlers = Handlers()
        self._subscription = Subscription()
        self._socket: ClientConnection | None = None
        self._task: asyncio.Task[None] | None = None
        if debug:
            logger.setLevel(logging.DEBUG)
            if not logger.hasHandlers():
                logger.addHandler(logging.StreamHandler())

    @property
    def last_seq(self) -> int | None:
        """Store it, and give it to `subscribe` as `since` to resume in another process."""
        return self._subscription.last_seq

    def on(self, type_: str) -> Callable[[H], H]:
        """Decorate a plain or async `handler(event, timestamp)`. Handlers run one at a time.

        `type_` is a message's type, a family such as `flight.*`, `disconnected`, or `gap`:
        the hub no longer had the events that were missed.
        """

        def register(handler: H) -> H:
            self._handlers.add(type_, handler)
            return handler

        return register

    def subscribe(
        self,
        channels: Iterable[str],
        airports: Iterable[str] | None = None,
        artccs: Iterable[str] | None = None,
        callsign_prefix: Iterable[str] | None = None,
        bbox: Mapping[str, float] | None = None,
        since: int | None = None,
    ) -> None:
        """Channels add up. A filter applies to all of them, and replaces the last of its kind."""
        lists = {"airports": airports, "artccs": artccs, "callsign_prefix": callsign_prefix}
        filters: Request = {kind: _names(each) for kind, each in lists.items() if each is not None}
        if bbox is not None:
            filters["bbox"] = dict(bbox)
        self._send(self._subscription.add(_names(channels), filters, since))

    def unsubscribe(self, channels: Iterable[str] = ()) -> None:
        """With no channels, from all."""
        self._send(self._subscription.remove(_names(channels)))

    def run(self) -> None:
        """Block until `close` or Ctrl-C. A refused key or subscription is raised."""
        with suppress(KeyboardInterrupt):
            asyncio.run(self.run_async())

    async def run_async(self) -> None:
        """`run`, for a program that has an event loop."""
        task = self._task or self._start()
        try:
            await task
        finally:
            self._task = None

    async def connect(self) -> None:
        """Start the stream in the background, and wait until the hub has accepted the key."""
        task = self._task if self._task and not self._task.done() else self._start()
        accepted = asyncio.create_task(self._accepted.wait())
        try:
            await asyncio.wait([task, accepted], return_when=asyncio.FIRST_COMPLETED)
        finally:
            accepted.cancel()
        if task.done():
            await self.run_async()

    def close(self) -> None:
        """End the stream, once the handler that is running has returned."""
        if (task := self._task) and not task.done():
            self._is_closing = True
            asyncio.run_coroutine_threadsafe(self._wake(), task.get_loop())

    def _start(self) -> asyncio.Task[None]:
        self._accepted, self._woken = asyncio.Event(), asyncio.Event()
        self._is_closing = False
        self._task = asyncio.create_task(self._stay_connected())
        return self._task

    async def _wake(self) -> None:
        self._woken.set()
        if self._socket:
            await self._socket.close()

    def _send(self, request: Request) -> None:
        """A request that is not sent now is covered by the one that follows a reconnect."""
        if (socket := self._socket) and (task := self._task):
            asyncio.run_coroutine_threadsafe(socket.send(json.dumps(request)), task.get_loop())

    async def _stay_connected(self) -> None:
        self._delay = self.reconnect_interval
        while not self._is_closing:
            try:
                await self._listen()
            except SWIMError as error:
                if self._is_closing:
                    return
                if isinstance(error, AuthError | InvalidRequestError) or not self.reconnect:
                    raise
                # Spread out, so that a hub that restarts is not met by all its clients at once.
                wait = min(self._delay, self.max_reconnect_interval) * random.uniform(0.5, 1)
                self._delay *= 2
                logger.warning("%s. Reconnecting in %.1f s.", error, wait)
                await self._notify("disconnected", Event(error=error, retry_in=wait))
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._woken.wait(), wait)

    async def _listen(self) -> None:
        try:
            async with connect(
                self.url, additional_headers=self._headers, ping_interval=None, close_timeout=1
            ) as socket:
                while not self._is_closing:
                    await self._handle(socket, await self._receive(socket))
        except (OSError, EOFError, WebSocketException, json.JSONDecodeError) as error:
            raise connection_failed(str(error) or "it does not answer") from error
        finally:
            self._socket = None

    async def _receive(self, socket: ClientConnection) -> Event:
        try:
            text = await asyncio.wait_for(socket.recv(), self.ping_interval)
        except TimeoutError:
            await socket.send('{"action": "ping"}')
            text = await asyncio.wait_for(socket.recv(), self.ping_interval)
        logger.debug("Received %.300s", text)
        message: Event = json.loads(text, object_hook=Event)
        return message

    async def _handle(self, socket: ClientConnection, message: Event) -> None:
        since, data = self.last_seq, message.get("data") or Event()
        if message.type == "connected":
            self._socket, self._delay = socket, self.reconnect_interval
            if request := self._subscription.restore(data.seq):
                await socket.send(json.dumps(request))
            self._accepted.set()
        else:
            self._subscription.advance(message)
        if message.type == "subscribed" and data.warnings:
            logger.warning("The hub never publishes on %s", ", ".join(data.warnings))
        if data.get("recovered") is False:
            logger.warning("The hub no longer has all the events after %s", since)
            await self._notify("gap", Event(since=since))
        await self._notify(message.type, data, message.get("timestamp"))
        if message.type == "error":
            raise BY_STREAM_CODE.get(data.code, SWIMError)(data.code, data.message)

    async def _notify(self, type_: str, event: Event, timestamp: str | None = None) -> None:
        timestamp = timestamp or f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
        await self._handlers.call(type_, event, timestamp)


def _names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
