from typing import Any

from django import forms
from django.contrib.auth.models import User
from unfold.widgets import (
    UnfoldAdminSelectWidget,
    UnfoldAdminTextareaWidget,
    UnfoldAdminTextInputWidget,
)

from apikeys.portal.allowance import require_prefixes
from apikeys.portal.forms import KeyForm, KeySettings, ListField, tier_field
from apikeys.tiers import TIERS
from apikeys.validators import validate_prefixes, validate_sources
from swim.core.sources import KEY_SOURCES


class WriteTerms(forms.Form):
    source = forms.ChoiceField(
        required=False,
        choices=[("", "The tier's default"), *((name, name) for name in KEY_SOURCES)],
        widget=UnfoldAdminSelectWidget,
        help_text="What its pushes speak as. A system key's default, vatcscc, can run programs.",
    )
    callsign_prefixes = ListField(
        upper=True,
        rows=1,
        validators=[validate_prefixes],
        help_text="It writes only to callsigns that start with one. A partner key needs them.",
    )


class IssueForm(KeySettings, WriteTerms):
    tier = tier_field(*reversed(TIERS))
    owner = forms.ModelChoiceField(
        User.objects.all(),
        to_field_name="username",
        required=False,
        widget=UnfoldAdminTextInputWidget,
        help_text="The username of whoever may manage it in the portal.",
        error_messages={"invalid_choice": "There is no user with that name."},
    )
    field_order = ["name", "tier", "owner"]


class AnswerForm(forms.Form):
    answer = forms.CharField(
        required=False,
        max_length=2000,
        widget=UnfoldAdminTextareaWidget({"rows": 3}),
        help_text="The user sees this.",
    )


class ApprovalForm(AnswerForm, WriteTerms):
    pass


class WritingKeyForm(KeyForm):
    source = forms.ChoiceField(
        choices=[(name, name) for name in KEY_SOURCES],
        widget=UnfoldAdminSelectWidget,
        help_text="What its pushes speak as.",
    )
    allowed_sources = ListField(
        validators=[validate_sources], help_text="Other sources that it may name."
    )
    callsign_prefixes = WriteTerms.base_fields["callsign_prefixes"]

    def clean(self) -> dict[str, Any] | None:
        if "callsign_prefixes" in self.changed_data and "callsign_prefixes" not in self.errors:
            require_prefixes(self.instance.tier, self.cleaned_data["callsign_prefixes"])
        return super().clean()
