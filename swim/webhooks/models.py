from contextlib import AbstractContextManager
from datetime import datetime
from typing import Self

import msgspec
from django.db import models
from django.utils import timezone

from apikeys.models import ApiKey
from swim.core.locks import own_lock
from swim.stream.filters import Filters

KEPT_DELIVERIES = 20


def keeping_books() -> AbstractContextManager[None]:
    """Around every write of webhooks. It is not the write lock, so it holds up no cycle or push."""
    return own_lock("webhook books")


class Delivery(msgspec.Struct):
    """One attempt. `status` is the receiver's, and `error` is null if it took the batch."""

    time: datetime
    batch_id: str
    count: int
    status: int | None
    error: str | None
    duration_ms: int


class Webhooks(models.QuerySet["Webhook"]):
    def of_live_keys(self) -> Self:
        return self.filter(key__revoked_at=None).exclude(key__expires_at__lte=timezone.now())


class Webhook(models.Model):
    class Format(models.TextChoices):
        JSON = "json", "Signed JSON"
        DISCORD = "discord", "Discord messages"

    key = models.ForeignKey(ApiKey, models.CASCADE, related_name="webhooks")
    url = models.TextField("URL")
    secret = models.TextField(editable=False)  # Not a hash: signing needs the secret itself.
    format = models.CharField(max_length=16, choices=Format)
    channels = models.JSONField()
    filters = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now, editable=False)

    seq = models.BigIntegerField(help_text="It is owed nothing up to this event.")
    batch_end = models.BigIntegerField(
        null=True, help_text="Where the batch under way ends, so that a retry is the same batch."
    )
    test_asked_at = models.DateTimeField(null=True)
    failures = models.IntegerField(default=0, help_text="Since the last success.")
    failing_since = models.DateTimeField(null=True)
    next_attempt_at = models.DateTimeField(null=True, default=timezone.now)  # Null: paused.
    attempts = models.JSONField(default=list, help_text="The latest deliveries, newest first.")

    objects = Webhooks.as_manager()

    def __str__(self) -> str:
        """Without the URL, which may be a secret: the admin logs this."""
        return f"Webhook {self.pk}"

    @property
    def status(self) -> str:
        if self.next_attempt_at is None:
            return "paused"
        return "failing" if self.failures else "active"

    @property
    def stream_filters(self) -> Filters:
        return msgspec.convert(self.filters, Filters)

    @property
    def deliveries(self) -> list[Delivery]:
        return msgspec.convert(self.attempts, list[Delivery])

    def note(self, delivery: Delivery) -> None:
        self.attempts = [msgspec.to_builtins(delivery), *self.attempts][:KEPT_DELIVERIES]
