"""How the outcome of an attempt moves a webhook: its place, its next attempt and its record."""

from datetime import datetime, timedelta
from http import HTTPStatus

from django.conf import settings

from swim.webhooks.batches import Batch
from swim.webhooks.models import Delivery, Webhook
from swim.webhooks.posting import Answer

RETRY_SECONDS = (10, 30, 90, 300, 900)  # The last repeats.
MAX_WAIT_SECONDS = 3600
DISCORD_GAP_SECONDS = 2  # A channel takes about 30 messages a minute.
MOVED = ("seq", "batch_end", "failures", "failing_since", "next_attempt_at", "attempts")


def settle(webhook: Webhook, batch: Batch, outcome: Answer, now: datetime) -> None:
    status, error, asked_wait, duration_ms = outcome
    webhook.note(
        Delivery(now.replace(microsecond=0), batch.id, batch.size, status, error, duration_ms)
    )
    is_discord = webhook.format == Webhook.Format.DISCORD
    wait = min(max(asked_wait, DISCORD_GAP_SECONDS if is_discord else 0), MAX_WAIT_SECONDS)
    if error is None:
        webhook.failures, webhook.failing_since = 0, None
        if batch.end is not None:
            webhook.seq, webhook.batch_end = batch.end, None
    elif batch.end is None:
        return  # A test that fails is not repeated, and holds no event back.
    else:
        webhook.failing_since = webhook.failing_since or now
        if now - webhook.failing_since >= settings.SWIM_RETAIN_EVENTS:
            webhook.next_attempt_at = None
            return
        if not (is_discord and status == HTTPStatus.TOO_MANY_REQUESTS and asked_wait):
            wait = max(wait, RETRY_SECONDS[min(webhook.failures, len(RETRY_SECONDS) - 1)])
            webhook.failures += 1
    webhook.next_attempt_at = now + timedelta(seconds=wait)


def skip_expired(webhook: Webhook, log_start: int, now: datetime) -> None:
    error = f"Events {webhook.seq + 1} to {log_start} left the log before they could be sent"
    webhook.note(Delivery(now.replace(microsecond=0), "", 0, None, error, 0))
    webhook.seq, webhook.batch_end = log_start, None
