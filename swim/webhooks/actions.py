"""What a key's holder can do with webhooks, in the API and the portal alike."""

import secrets

import msgspec
from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from apikeys.models import ApiKey
from swim.core.counters import counters
from swim.core.errors import ApiError, invalid_parameter
from swim.core.models import HubState
from swim.core.reading.values import one_of
from swim.stream.filters import Filters
from swim.stream.messages import StreamError
from swim.stream.subscriptions import CHANNELS, LOGGED, read_channels
from swim.webhooks.destinations import read_url
from swim.webhooks.models import Webhook, keeping_books

TESTS_A_MINUTE = 10
# Positions and heartbeats are not logged. A wildcard brings those of its types that are.
OFFERED = [channel for channel, types in CHANNELS.items() if set(types) & set(LOGGED)]


def create_webhook(
    key: ApiKey, url: object, channels: object, filters: object = None, format: object = None
) -> Webhook:
    """It is sent the events from now on."""
    try:
        webhook = Webhook(
            key=_successor(key),
            url=_read_url(url),
            secret=f"whsec_{secrets.token_hex(24)}",
            format=_read_format(format),
            channels=_read_channels(channels),
            filters=msgspec.to_builtins(Filters().merged({} if filters in (None, []) else filters)),
        )
    except StreamError as error:
        code = "INVALID_PARAMETER" if error.code == "INVALID_SUBSCRIBE" else error.code
        raise ApiError(400, code, str(error)) from None
    with keeping_books():
        if webhooks_of(key).count() >= (most := key.limits.webhooks):
            message = f"A {key.tier} key may have {most} webhooks. Delete one first."
            raise ApiError(409, "WEBHOOK_LIMIT", message)
        webhook.seq = HubState.read().last_seq
        webhook.save()
    return webhook


def delete_webhook(webhook: Webhook) -> None:
    with keeping_books():
        Webhook.objects.filter(pk=webhook.pk).delete()


def ask_for_test(webhook: Webhook) -> None:
    """If it arrives, a webhook that is paused or waits to retry goes on at once."""
    window = counters().hit(f"webhook-tests:{webhook.key.prefix}", 60)
    if window.hits > TESTS_A_MINUTE:
        message = f"A key may ask for {TESTS_A_MINUTE} tests a minute"
        raise ApiError(
            429, "RATE_LIMITED", message, {"Retry-After": f"{window.seconds_left + 1:.0f}"}
        )
    with keeping_books():
        Webhook.objects.filter(pk=webhook.pk).update(test_asked_at=timezone.now())


def webhooks_of(key: ApiKey) -> QuerySet[Webhook]:
    follow_keys()
    return Webhook.objects.filter(key=_successor(key)).order_by("pk")


def follow_keys() -> None:
    """Webhooks pass to the key that replaces theirs, and end with the last of the line."""
    rotated = Webhook.objects.filter(key__replaced_by__isnull=False)
    ended = Webhook.objects.exclude(pk__in=Webhook.objects.of_live_keys())
    if rotated.exists() or ended.exists():
        with keeping_books():
            for key in ApiKey.objects.filter(pk__in=rotated.values("key")):
                key.webhooks.update(key=_successor(key))
            ended.delete()


def _successor(key: ApiKey) -> ApiKey:
    """From the database: a request's key may have been read before its rotation."""
    newer = ApiKey.objects.filter(replaces=key).first()
    return _successor(newer) if newer else key


def _read_url(given: object) -> str:
    if given in (None, ""):
        raise ApiError(400, "MISSING_PARAM", "url is required")
    try:
        return read_url(given, settings.SWIM_WEBHOOK_NETWORKS)
    except ValueError as error:
        raise invalid_parameter("url", str(error)) from None


def _read_format(given: object) -> str:
    try:
        return one_of(Webhook.Format.values)(str(given or Webhook.Format.JSON).strip())
    except ValueError as error:
        raise invalid_parameter("format", str(error)) from None


def _read_channels(given: object) -> list[str]:
    if given in (None, []):
        raise ApiError(400, "MISSING_PARAM", "channels must name at least one channel")
    channels = read_channels(given)
    for channel in channels:
        if channel not in OFFERED:
            message = f"Only the stream has {channel}. Webhooks have {', '.join(OFFERED)}."
            raise ApiError(400, "INVALID_CHANNEL", message)
    return channels
