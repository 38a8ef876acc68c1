"""The channels, and what one socket has asked for."""

import re
from collections.abc import Iterable
from typing import Self

import msgspec

from swim.core.event_types import EventType
from swim.core.reading.values import shown
from swim.stream.filters import Filters
from swim.stream.messages import StreamError

POSITIONS = "flight.positions"
HEARTBEAT = "system.heartbeat"
LOGGED = tuple(each.value for each in EventType)
TYPES = (*LOGGED, POSITIONS, HEARTBEAT)
FAMILIES = tuple(dict.fromkeys(f"{type_.partition('.')[0]}." for type_ in TYPES))
# The types of message that each channel carries.
CHANNELS = {type_: (type_,) for type_ in TYPES} | {
    f"{family}*": tuple(type_ for type_ in TYPES if type_.startswith(family)) for family in FAMILIES
}
SPELLINGS = (
    {channel: channel for channel in CHANNELS}
    | {family: f"{family}*" for family in FAMILIES}
    | {"flight.position": POSITIONS}
)
# Families of the PHP service. A name in one is taken, so that the rest of its request holds.
FOREIGN = re.compile(r"(cdm|aman|splits|ctp)\.(\*|[a-z0-9_.]{0,40})")
MAX_CHANNELS = 100


class Subscription(msgspec.Struct, frozen=True, cache_hash=True):
    channels: tuple[str, ...] = ()
    filters: Filters = Filters()

    def adding(self, channels: Iterable[str], filters: Filters) -> Self:
        all_channels = tuple(dict.fromkeys([*self.channels, *channels]))
        if len(all_channels) > MAX_CHANNELS:
            raise StreamError("INVALID_SUBSCRIBE", f"A socket may have {MAX_CHANNELS} channels")
        return type(self)(all_channels, filters)

    @property
    def silent(self) -> list[str]:
        """The channels on which the hub never publishes."""
        return [channel for channel in self.channels if channel not in CHANNELS]

    def without(self, channels: Iterable[str]) -> Self:
        """A wildcard that loses some of its types gives way to the rest of them."""
        named = list(channels)
        gone = types_of(named)
        kept: list[str] = []
        for channel in self.channels:
            if channel not in CHANNELS:
                kept += [] if channel in named else [channel]
                continue
            rest = [type_ for type_ in CHANNELS[channel] if type_ not in gone]
            kept += [channel] if len(rest) == len(CHANNELS[channel]) else rest
        return type(self)().adding(kept, self.filters) if kept else type(self)()


def types_of(channels: Iterable[str]) -> set[str]:
    return {type_ for channel in channels for type_ in CHANNELS.get(channel, ())}


def read_channels(given: object) -> list[str]:
    if not isinstance(given, list):
        raise StreamError("INVALID_SUBSCRIBE", "channels must be an array of channel names")
    return list(dict.fromkeys(map(_read_channel, given)))


def _read_channel(name: object) -> str:
    if isinstance(name, str) and (channel := SPELLINGS.get(name.strip().lower())):
        return channel
    if isinstance(name, str) and (foreign := FOREIGN.fullmatch(name.strip().lower())):
        return f"{foreign[1]}.{foreign[2] or '*'}"
    problem = f"There is no channel {shown(name)}" if isinstance(name, str) else "A name is text"
    raise StreamError("INVALID_CHANNEL", f"{problem}. The channels are {', '.join(CHANNELS)}.")
