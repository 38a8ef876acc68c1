from django.db import models


class FeedState(models.Model):
    """One row, written under the write lock, so that any process can say how the feed is."""

    snapshot_time = models.DateTimeField(null=True, help_text="Commits with its flights.")
    pilots = models.IntegerField(default=0)
    prefiles = models.IntegerField(default=0)
    skipped = models.IntegerField(default=0, help_text="Its records that were unusable.")
    fault = models.TextField(default="", help_text="What was wrong with the last poll.")
    cycle_ended_at = models.DateTimeField(null=True)
    cycle_seconds = models.FloatField(null=True)
    pace = models.JSONField(default=dict, db_default={}, help_text="When to poll next.")
    set_aside = models.JSONField(default=list, help_text="What the last cycle failed on.")

    @classmethod
    def read(cls) -> "FeedState":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
