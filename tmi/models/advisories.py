"""Advisories. Only `tmi.advisories.issuing` writes these."""

from datetime import datetime

from django.db import models

from tmi.models.programs import Program
from tmi.models.reroutes import Reroute

REROUTE = "REROUTE"  # An advisory's type, beside those of programs.


class AdvisoryStatus(models.TextChoices):
    ACTIVE = "ACTIVE"
    SUPERSEDED = "SUPERSEDED"
    CANCELLED = "CANCELLED"  # It announces a cancellation.
    EXPIRED = "EXPIRED"  # Never stored: an active one reads so after its end.


class Advisory(models.Model):
    issued_at = models.DateTimeField(db_index=True)
    number = models.IntegerField()  # Counts from 1 in each UTC day.
    type = models.TextField()
    status = models.TextField(choices=AdvisoryStatus)
    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="advisories")
    reroute = models.ForeignKey(Reroute, models.SET_NULL, null=True, related_name="advisories")
    revision = models.IntegerField()
    supersedes_id = models.BigIntegerField(null=True)
    control_element = models.TextField()
    airports = models.TextField()  # Each with a space before and after it.
    reason = models.TextField()
    subject = models.TextField()
    valid_from = models.DateTimeField()
    valid_until = models.DateTimeField()
    program_rate = models.IntegerField(null=True)
    delay_cap = models.IntegerField(null=True)
    body_text = models.TextField()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "advisories"
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.number:03}"

    def status_at(self, now: datetime) -> str:
        has_lapsed = self.status == AdvisoryStatus.ACTIVE and self.valid_until <= now
        return AdvisoryStatus.EXPIRED if has_lapsed else self.status
