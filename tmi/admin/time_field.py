"""A date and a time in UTC, for the forms of models."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminSplitDateTimeWidget

from swim.core.reading.typed_times import typed_time
from swim.core.times import utc_now

# A time with no date may have passed by this much, and is otherwise the next such.
JUST_PAST = timedelta(hours=6)
HELP = "The time takes 0500, 0900Z or +90. The date may be left out."


class UtcTimeField(forms.MultiValueField):
    widget = UnfoldAdminSplitDateTimeWidget
    hidden_widget = forms.SplitHiddenDateTimeWidget

    def __init__(self, *, label: str, help_text: str = "", **options: Any) -> None:
        parts = [forms.CharField(required=False), forms.CharField(required=False)]
        super().__init__(
            parts,
            require_all_fields=False,
            label=f"{label} (UTC)",
            help_text=f"{help_text} {HELP}".strip(),
            **options,
        )

    def compress(self, parts: list[str]) -> datetime | None:
        if not parts:
            return None
        (date, time), now = parts, utc_now()
        written = time if time.startswith("+") else f"{date} {time}".strip()
        try:
            return typed_time(written, now - JUST_PAST, now)
        except ValueError as error:
            raise forms.ValidationError(f"This {error}.") from None
