"""JATOC incidents: facilities that cannot give their usual service."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from swim.core.locks import write_lock
from swim.core.times import utc_now


class Lifecycle(models.TextChoices):
    OPEN = "OPEN"
    IN_PROGRESS = "IN_PROGRESS"
    RESOLVED = "RESOLVED"
    CLOSED = "CLOSED"


class FacilityType(models.TextChoices):
    ARTCC = "ARTCC", "ARTCC"
    TRACON = "TRACON", "TRACON"
    ATCT = "ATCT", "ATCT"
    FSS = "FSS", "FSS"


class IncidentType(models.TextChoices):
    ATC_ZERO = "ATC_ZERO", "ATC zero"
    ATC_ALERT = "ATC_ALERT", "ATC alert"
    ATC_LIMITED = "ATC_LIMITED", "ATC limited"
    NON_RESPONSIVE = "NON_RESPONSIVE", "Non-responsive"
    OTHER = "OTHER"


class Severity(models.TextChoices):
    LOW = "LOW"
    MEDIUM = "MEDIUM"
    HIGH = "HIGH"
    CRITICAL = "CRITICAL"


class Incident(models.Model):
    incident_number = models.CharField("number", max_length=16, unique=True, editable=False)
    facility = models.CharField(max_length=16)
    facility_type = models.CharField(max_length=16, choices=FacilityType)
    incident_type = models.CharField(max_length=16, choices=IncidentType)
    severity = models.CharField(max_length=16, choices=Severity, default=Severity.MEDIUM)
    lifecycle_status = models.CharField(
        "status", max_length=16, choices=Lifecycle, default=Lifecycle.OPEN
    )
    summary = models.CharField(max_length=200)
    description = models.TextField(max_length=10_000, blank=True)
    start_utc = models.DateTimeField("start", default=utc_now)
    end_utc = models.DateTimeField("end", null=True, blank=True)
    update_utc = models.DateTimeField("updated", editable=False)

    class Meta:
        ordering = ["-start_utc", "-id"]

    def __str__(self) -> str:
        return f"{self.incident_number} {self.facility}"

    def save(self, *args: Any, **options: Any) -> None:
        with write_lock():  # Or two new incidents could draw the same number.
            self.incident_number = self.incident_number or _next_number(self.start_utc.year)
            self.update_utc = utc_now()
            super().save(*args, **options)

    def clean(self) -> None:
        if self.start_utc and self.end_utc and self.end_utc < self.start_utc:
            raise ValidationError({"end_utc": "The end must not be before the start."})


def _next_number(year: int) -> str:
    of_year = Incident.objects.filter(incident_number__startswith=f"{year}-")
    used = (int(number[5:]) for number in of_year.values_list("incident_number", flat=True))
    return f"{year}-{max(used, default=0) + 1:03}"
