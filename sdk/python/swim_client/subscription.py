from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from swim_client.events import Event, family

Request = dict[str, Any]


@dataclass
class Subscription:
    """What the hub must be told again after a reconnect. Changes return the request to send."""

    channels: list[str] = field(default_factory=list)
    filters: dict[str, Any] = field(default_factory=dict)
    last_seq: int | None = None
    _is_resuming: bool = False

    def add(self, names: Iterable[str], filters: Mapping[str, Any], since: int | None) -> Request:
        self.channels = list(dict.fromkeys([*self.channels, *names]))
        self.filters = {**self.filters, **filters}
        request = {"action": "subscribe", "channels": self.channels, "filters": self.filters}
        if since is None:
            return request
        self.last_seq, self._is_resuming = since, True
        return {**request, "since": since}

    def remove(self, names: list[str]) -> Request:
        kept = [each for each in self.channels if names and not {each, family(each)} & {*names}]
        for name in names:
            if family(name) in kept:
                raise ValueError(f"{name} is part of {family(name)}: unsubscribe from that")
        self.channels = kept
        if not kept:
            self.filters = {}
        return {"action": "unsubscribe", "channels": names}

    def restore(self, seq: int) -> Request | None:
        """`seq` is the hub's newest event, where a first connection starts."""
        if self.last_seq is None:
            self.last_seq = seq
        return self.add([], {}, self.last_seq) if self.channels else None

    def advance(self, message: Event) -> None:
        """Pongs and heartbeats tell the place too, so a quiet channel does not fall behind.

        Until the hub has answered `since`, they speak of the present, not of what is owed.
        """
        data = message.get("data") or {}
        if "recovered" in data:
            self._is_resuming = False
        if not self._is_resuming:
            self.last_seq = message.get("seq", data.get("seq", self.last_seq))
