"""What a client may ask, and the replies."""

import asyncio
import time
from typing import Any

import msgspec
from django.db import Error

from swim.core.reading.values import integer
from swim.stream.client import Client
from swim.stream.log import Log
from swim.stream.messages import StreamError, message, reply, unavailable
from swim.stream.socket_counts import socket_counts
from swim.stream.subscriptions import Subscription, read_channels

MAX_MESSAGE_BYTES = 64 * 1024
MESSAGES_PER_SECOND = 10
FLOOD_MESSAGES = 100  # After this many refusals in a row the socket is not read for a second.

Request = dict[str, Any]


class Conversation:
    def __init__(self, client: Client, log: Log) -> None:
        self._client, self._log = client, log
        # A client subscribes before it reads `connected`, so its first subscribe starts there.
        self._first_seq: int | None = client.progress.seq
        self._allowance = float(MESSAGES_PER_SECOND)
        self._heard_at = time.monotonic()
        self._refusals = 0

    async def hear(self, content: bytes) -> None:
        try:
            self._count_message()
            request = _read_request(content)
            action = request.get("action")
            match action.strip().lower() if isinstance(action, str) else None:
                case "subscribe":
                    await self._subscribe(request)
                case "unsubscribe":
                    self._unsubscribe(request)
                case "ping":
                    self._client.wire.send(message("pong", {"seq": self._client.progress.seq}))
                case "status":
                    self._status()
                case _:
                    text = "action must be subscribe, unsubscribe, ping or status"
                    raise StreamError("UNKNOWN_ACTION", text)
        except StreamError as error:
            if error.close_code:
                self._client.wire.close(error)
            else:
                self._client.wire.send(error.as_message())

    def end(self) -> None:
        socket_counts.count(socket_counts.subscriptions, self._client.subscription.channels, -1)
        self._client.end()

    def _count_message(self) -> None:
        now = time.monotonic()
        earned = (now - self._heard_at) * MESSAGES_PER_SECOND
        self._allowance, self._heard_at = min(self._allowance + earned, MESSAGES_PER_SECOND), now
        if self._allowance < 1:
            self._refusals += 1
            if self._refusals % FLOOD_MESSAGES == 0:
                self._client.wire.stop_reading(1)
            text = f"Over the limit of {MESSAGES_PER_SECOND} messages a second. It was ignored."
            raise StreamError("RATE_LIMITED", text)
        self._allowance -= 1

    async def _subscribe(self, request: Request) -> None:
        client = self._client
        channels = read_channels(request.get("channels"))
        if not channels:
            raise StreamError("INVALID_SUBSCRIBE", "channels must name at least one channel")
        since = _read_since(request.get("since"))
        filters = client.subscription.filters
        if (given := request.get("filters")) not in (None, {}, []):
            filters = await asyncio.to_thread(filters.merged, given)

        outcome = {}
        if since is not None:
            seq = await self._nearest_start(since)
            outcome["recovered"] = seq == since
        elif self._first_seq is not None:
            seq = self._first_seq
        else:
            seq = max(client.progress.seq, self._log.head)
        self._first_seq = None
        self._follow(client.subscription.adding(channels, filters), channels, seq)
        fields = {"channels": client.subscription.channels, "filters": filters, **outcome}
        if silent := client.subscription.silent:
            fields["warnings"] = silent
        # Only events have a `seq` at the top level.
        client.wire.send(message("subscribed", fields | {"seq": client.progress.seq}, **fields))

    async def _nearest_start(self, since: int) -> int:
        """Ask the database: the client may know of events that this process has yet to see."""
        try:
            start, end = await self._log.extent()
        except Error:
            raise unavailable("The database is unavailable") from None
        return max(min(since, end), start, self._client.progress.floor)

    def _unsubscribe(self, request: Request) -> None:
        subscription, named = self._client.subscription, request.get("channels")
        channels = list(subscription.channels) if named in (None, []) else read_channels(named)
        self._follow(subscription.without(channels), [], 0)
        self._client.wire.send(reply("unsubscribed", channels=channels))

    def _follow(self, subscription: Subscription, channels: list[str], seq: int) -> None:
        socket_counts.count(socket_counts.subscriptions, self._client.subscription.channels, -1)
        socket_counts.count(socket_counts.subscriptions, subscription.channels, +1)
        self._client.follow(subscription, channels, seq)

    def _status(self) -> None:
        client = self._client
        status = {
            "client_id": client.id,
            "connected_at": client.connected_at,
            "subscriptions": client.subscription,
            "messages_sent": client.wire.messages_sent,
            "seq": client.progress.seq,
        }
        client.wire.send(message("status", status))


def _read_request(content: bytes) -> Request:
    if len(content) > MAX_MESSAGE_BYTES:
        text = f"A message may have {MAX_MESSAGE_BYTES:,} bytes, and this has {len(content):,}"
        raise StreamError("MESSAGE_TOO_LARGE", text)
    try:
        return msgspec.json.decode(content.decode("utf-8-sig"), type=Request)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise StreamError("INVALID_JSON", f"A message must be a JSON object: {error}") from None


def _read_since(given: object) -> int | None:
    if given is None:
        return None
    try:
        if isinstance(given, int | float | str):
            since = integer(str(given).strip().removesuffix(".0"))
            if since >= 0:
                return since
    except ValueError:
        pass
    raise StreamError("INVALID_SUBSCRIBE", "since must be an event's seq: a whole number from 0")
