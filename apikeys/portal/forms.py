import re
from datetime import timedelta
from typing import Any

from django import forms
from unfold.widgets import (
    UnfoldAdminSelectWidget,
    UnfoldAdminTextareaWidget,
    UnfoldAdminTextInputWidget,
)

from apikeys.models import NAMINGS, ApiKey
from apikeys.portal.allowance import QUOTAS, require_within_limit
from apikeys.tiers import PARTNER, SYSTEM, TIERS
from apikeys.validators import validate_networks

MAX_LIST_LENGTH = 10_000
OVERLAP_HOURS = {24: "24 hours", 1: "1 hour", 168: "7 days", 0: "No time: it stops now"}


class ListField(forms.CharField):
    """Entries as people type or paste them: split by commas, semicolons, spaces or lines."""

    def __init__(self, *, upper: bool = False, rows: int = 2, **options: Any) -> None:
        widget = UnfoldAdminTextareaWidget({"rows": rows})
        super().__init__(required=False, widget=widget, **options)
        self.upper = upper

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value) or ""
        if len(text) > MAX_LIST_LENGTH:
            raise forms.ValidationError(f"Give at most {MAX_LIST_LENGTH:,} characters.")
        entries = re.findall(
            r"[^\s,;\"'\u200b\ufeff]+", text.upper() if self.upper else text.lower()
        )
        return list(dict.fromkeys(entries))


def name_field() -> forms.CharField:
    return forms.CharField(
        max_length=100, widget=UnfoldAdminTextInputWidget, help_text="What the key is for."
    )


def tier_field(*names: str) -> forms.ChoiceField:
    choices = [
        (name, f"{name.title()}: {TIERS[name].requests_per_minute:,} requests a minute")
        for name in names
    ]
    return forms.ChoiceField(choices=choices, widget=UnfoldAdminSelectWidget)


class KeySettings(forms.Form):
    name = name_field()
    allowed_ips = ListField(
        label="Allowed IP addresses",
        validators=[validate_networks],
        help_text="Such as 203.0.113.7, 2001:db8::/32. Leave it empty to allow all.",
    )
    default_naming = forms.ChoiceField(
        required=False,
        choices=[("", "As the format says"), *((name, name) for name in NAMINGS)],
        widget=UnfoldAdminSelectWidget,
        help_text="The field names in replies, where a request has no naming parameter.",
    )


class NewKeyForm(KeySettings):
    tier = tier_field(*QUOTAS)
    field_order = ["name", "tier"]


class KeyForm(forms.ModelForm[ApiKey]):
    name = KeySettings.base_fields["name"]
    allowed_ips = KeySettings.base_fields["allowed_ips"]
    default_naming = KeySettings.base_fields["default_naming"]


class OwnKeyForm(KeyForm):
    def clean_allowed_ips(self) -> list[str]:
        wanted: list[str] = self.cleaned_data["allowed_ips"]
        require_within_limit(self.instance, wanted)
        return wanted


class RotationForm(forms.Form):
    overlap = forms.TypedChoiceField(
        label="The old key works on for",
        choices=list(OVERLAP_HOURS.items()),
        coerce=lambda hours: timedelta(hours=int(hours)),
        widget=UnfoldAdminSelectWidget,
    )


class AskForm(forms.Form):
    name = name_field()
    tier = tier_field(PARTNER.name, SYSTEM.name)
    reason = forms.CharField(
        max_length=2000,
        widget=UnfoldAdminTextareaWidget({"rows": 5}),
        help_text="Who you are, what you will send, and for which callsigns.",
    )
