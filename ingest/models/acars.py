from django.db import models

from apikeys.models import ApiKey


class AcarsMessage(models.Model):
    """The message log. Its clearances with the status `queued` are the queue."""

    class Status(models.TextChoices):
        APPLIED = "applied"
        REJECTED = "rejected"
        NOT_FOUND = "not_found"
        LOGGED = "logged"
        QUEUED = "queued"

    # No constraint: the log outlives a key. The Hoppie bridge has none.
    key = models.ForeignKey(
        ApiKey, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    flight_uid = models.BigIntegerField(null=True, db_index=True)
    callsign = models.CharField(max_length=32, db_index=True)
    source = models.CharField(max_length=32)
    type = models.CharField(max_length=16)
    status = models.CharField(max_length=16, choices=Status)
    time = models.DateTimeField(help_text="The message's own, or else when it was received.")
    received_at = models.DateTimeField(db_index=True)
    payload = models.JSONField()
    fingerprint = models.CharField(max_length=32, db_index=True, editable=False)

    class Meta:
        verbose_name = "ACARS message"
        ordering = ["-id"]


class HoppieStation(models.Model):
    """What the bridge has read. A `peek` returns the same messages for a day."""

    name = models.TextField(primary_key=True)
    seen = models.JSONField(default=dict, help_text="By message id, its Unix time of arrival.")
    answered_at = models.DateTimeField(null=True)
    next_poll_at = models.DateTimeField(null=True)
    fault = models.TextField(default="", help_text="What was wrong with the last poll.")
