"""Split presets: ready ways to share a centre's sectors among positions."""

from django.core.validators import RegexValidator
from django.db import models


class SplitPreset(models.Model):
    preset_name = models.CharField("name", max_length=100)
    artcc = models.CharField("ARTCC", max_length=16)
    description = models.TextField(max_length=2000, blank=True)

    class Meta:
        ordering = ["artcc", "preset_name"]
        constraints = [
            models.UniqueConstraint(fields=["artcc", "preset_name"], name="split_preset_name")
        ]

    def __str__(self) -> str:
        return f"{self.artcc} {self.preset_name}"


class SplitPosition(models.Model):
    preset = models.ForeignKey(SplitPreset, models.CASCADE, related_name="positions")
    position_name = models.CharField("name", max_length=32)
    sectors = models.CharField(max_length=1000, help_text="Separated by spaces or commas.")
    color = models.CharField(
        "colour",
        max_length=7,
        default="#2563eb",
        validators=[RegexValidator(r"^#[0-9a-fA-F]{6}\Z", "Give a colour such as #2563eb.")],
    )
    frequency = models.CharField(
        max_length=7,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{3}\.[0-9]{1,3}\Z", "Give MHz, such as 125.325.")],
    )
    sort_order = models.PositiveSmallIntegerField("order", default=0)

    class Meta:
        ordering = ["sort_order", "id"]
        verbose_name = "position"
        default_permissions = ()

    def __str__(self) -> str:
        return self.position_name
