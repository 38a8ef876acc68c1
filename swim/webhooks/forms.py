import re
from typing import Any

from django import forms
from django.db.models import QuerySet
from unfold.widgets import (
    UnfoldAdminCheckboxSelectMultipleWidget,
    UnfoldAdminSelectWidget,
    UnfoldAdminTextInputWidget,
)

from apikeys.models import ApiKey
from apikeys.portal.forms import ListField
from swim.stream.filters import Box
from swim.webhooks.actions import OFFERED
from swim.webhooks.models import Webhook


class WebhookForm(forms.Form):
    """It only gathers: `create_webhook` judges the values, as it does the API's."""

    key = forms.ModelChoiceField(
        ApiKey.objects.none(),
        empty_label=None,
        widget=UnfoldAdminSelectWidget,
        help_text="The webhook counts against this key's limit, and ends with it.",
    )
    url = forms.CharField(
        label="URL",
        widget=UnfoldAdminTextInputWidget({"autocomplete": "off", "inputmode": "url"}),
        help_text="An https:// address of yours, or a Discord channel's webhook URL.",
    )
    format = forms.ChoiceField(choices=Webhook.Format.choices, widget=UnfoldAdminSelectWidget)
    channels = forms.MultipleChoiceField(
        choices=[(channel, channel) for channel in sorted(OFFERED)],
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
    )
    airports = ListField(upper=True, rows=1, help_text="Such as EGLL, JFK. None means all.")
    artccs = ListField(upper=True, rows=1, label="ARTCCs or FIRs", help_text="Such as ZNY, EGTT.")
    callsign_prefix = ListField(
        upper=True, rows=1, label="Callsign prefixes", help_text="Such as BAW, SHT."
    )
    bbox = forms.CharField(
        required=False,
        label="Area",
        widget=UnfoldAdminTextInputWidget,
        help_text="North, south, east and west, in degrees.",
    )

    def __init__(self, *args: Any, keys: QuerySet[ApiKey], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["key"].queryset = keys  # type: ignore[attr-defined]

    def clean_bbox(self) -> dict[str, str]:
        edges, names = re.findall(r"[^\s,;]+", self.cleaned_data["bbox"]), Box.__struct_fields__
        if len(edges) not in (0, len(names)):
            raise forms.ValidationError("Give four numbers, such as 61, 49, 2, -11.")
        return dict(zip(names, edges, strict=False))
