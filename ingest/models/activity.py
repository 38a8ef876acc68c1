from django.db import models


class SourceActivity(models.Model):
    source = models.CharField(max_length=32, primary_key=True)
    reported_at = models.DateTimeField()

    class Meta:
        verbose_name_plural = "source activity"
