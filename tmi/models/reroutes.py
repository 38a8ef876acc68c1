"""Reroutes. Their lists of codes are stored as operators read them: separated by spaces."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import models


class RerouteStatus(models.IntegerChoices):
    DRAFT = 0
    PROPOSED = 1
    ACTIVE = 2
    MONITORING = 3
    EXPIRED = 4
    CANCELLED = 5


IN_FORCE = (RerouteStatus.ACTIVE, RerouteStatus.MONITORING)
ENDED = (RerouteStatus.EXPIRED, RerouteStatus.CANCELLED)
STATUSES = {
    spelling: status for status in RerouteStatus for spelling in (str(status.value), status.name)
}


def _codes(help_text: str) -> "models.CharField[str, str]":
    return models.CharField(max_length=1000, blank=True, help_text=help_text)


class RerouteQuerySet(models.QuerySet["Reroute"]):
    def in_force(self, now: datetime) -> "RerouteQuerySet":
        return self.filter(status__in=IN_FORCE, end_time__gt=now).prefetch_related("routes")


class Reroute(models.Model):
    name = models.CharField(max_length=100)
    adv_number = models.CharField("advisory number", max_length=32, blank=True)
    status = models.IntegerField(choices=RerouteStatus, default=RerouteStatus.DRAFT)
    start_time = models.DateTimeField(help_text="It applies to flights that take off from then.")
    end_time = models.DateTimeField()
    origin_airports = _codes("With no origin airports or centres, any origin.")
    origin_centers = _codes("Such as ZNY ZBW.")
    dest_airports = _codes("With no destination airports or centres, any destination.")
    dest_centers = _codes("Such as ZLA.")
    protected_segment = _codes("A stretch of route that must be filed without a break.")
    protected_fixes = _codes("Fixes that must be filed, in this order.")
    avoid_fixes = _codes("Fixes and airways that must not be filed.")
    impacting_condition = models.CharField(max_length=100, blank=True)
    advisory_text = models.TextField(max_length=10_000, blank=True)

    objects = RerouteQuerySet.as_manager()

    class Meta:
        ordering = ["start_time", "id"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.start_time and self.end_time and self.end_time <= self.start_time:
            raise ValidationError({"end_time": "The end must be after the start."})
        required = {*self.protected_fixes.split(), *self.protected_segment.split()}
        if both := required & set(self.avoid_fixes.split()):
            raise ValidationError({"avoid_fixes": f"{min(both)} is also protected."})

    @property
    def airports(self) -> list[str]:
        """All that it names, at either end."""
        pairs = (code for each in self.routes.all() for code in (each.origin, each.dest))
        named = f"{self.origin_airports} {self.dest_airports}".split()
        return list(dict.fromkeys([*named, *pairs]))

    def status_at(self, now: datetime) -> RerouteStatus:
        lapsed = self.status in IN_FORCE and self.end_time <= now
        return RerouteStatus.EXPIRED if lapsed else RerouteStatus(self.status)


class RerouteRoute(models.Model):
    """A route for one city pair. Where a pair has several, any of them complies."""

    reroute = models.ForeignKey(Reroute, models.CASCADE, related_name="routes")
    origin = models.CharField(max_length=8)
    dest = models.CharField("destination", max_length=8)
    route = models.CharField(max_length=2000)

    class Meta:
        ordering = ["id"]
        verbose_name = "route"
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.origin} to {self.dest}"
