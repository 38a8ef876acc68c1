"""What a webhook is sent next."""

from collections.abc import Sequence
from itertools import compress, islice
from typing import Any, NamedTuple

import msgspec
from django.utils import timezone

from flights.models import SwimFlight
from swim.core.events import LoggedEvent, event_timestamp
from swim.stream import log
from swim.stream.subscriptions import types_of
from swim.webhooks import discord
from swim.webhooks.models import Webhook

MAX_EVENTS = 50


class Message(msgspec.Struct):
    """An event as the stream sends it."""

    type: str
    seq: int
    timestamp: str
    data: dict[str, Any]


class Batch(NamedTuple):
    id: str
    size: int
    body: bytes
    end: int | None  # The webhook's place once this is delivered. A test has none.


def owed_to(webhook: Webhook, page: log.Page) -> list[LoggedEvent]:
    """As many as one request could take."""
    if not (types := page.types & types_of(webhook.channels)):
        return []
    owed = page.matching(dict.fromkeys(types, webhook.seq), webhook.stream_filters)
    owed &= page.seqs <= (webhook.batch_end or page.end)
    return [each.as_logged() for each in islice(compress(page.entries, owed.tolist()), MAX_EVENTS)]


def batch_of(webhook: Webhook, events: Sequence[LoggedEvent]) -> Batch:
    """As many of the first events as one request takes."""
    messages = [msgspec.json.decode(each.message, type=Message) for each in events[:MAX_EVENTS]]
    if webhook.format == Webhook.Format.DISCORD:
        _add_earlier_times(messages)
        messages = messages[: discord.fitting([(each.type, each.data) for each in messages])]
    first, last = messages[0].seq, messages[-1].seq
    batch_id = f"batch_{webhook.pk}_{first}_{last}"
    ids = [f"evt_{message.seq}" for message in messages]
    return Batch(batch_id, len(messages), _body(webhook, batch_id, ids, messages), last)


def trial_batch(webhook: Webhook) -> Batch:
    now = timezone.now()
    name = f"test_{webhook.pk}_{now:%Y%m%d%H%M%S%f}"
    data = {"webhook_id": webhook.pk, "channels": webhook.channels}
    message = Message("webhook.test", webhook.seq, event_timestamp(now), data)
    return Batch(name, 1, _body(webhook, name, [name], [message]), None)


def _body(webhook: Webhook, batch_id: str, ids: list[str], messages: list[Message]) -> bytes:
    if webhook.format == Webhook.Format.DISCORD:
        return msgspec.json.encode(discord.message([(each.type, each.data) for each in messages]))
    events = [
        {
            "event_id": event_id,
            "event_type": message.type,
            "seq": message.seq,
            "timestamp": message.timestamp,
            "data": message.data,
        }
        for event_id, message in zip(ids, messages, strict=True)
    ]
    return msgspec.json.encode({"batch_id": batch_id, "count": len(events), "events": events})


def _add_earlier_times(messages: list[Message]) -> None:
    """An arrival's event has its own time alone, and a block time needs the departure's too."""
    arrivals = [each.data for each in messages if each.type in discord.ARRIVALS]
    flights = SwimFlight.objects.filter(pk__in=[data["flight_uid"] for data in arrivals])
    rows = flights.values_list("pk", "out_utc", "off_utc")
    times = {uid: {"out_utc": out, "off_utc": off} for uid, out, off in rows}
    for data in arrivals:
        data |= msgspec.to_builtins(times.get(data["flight_uid"], {}))
