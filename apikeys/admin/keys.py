from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from apikeys.admin.forms import IssueForm, WritingKeyForm
from apikeys.keys import issue_key
from apikeys.models import ApiKey
from apikeys.portal.allowance import require_prefixes
from apikeys.portal.key_pages import KeyPages

WRITE_FIELDS = ["can_write", "source", "allowed_sources", "callsign_prefixes"]


class KeyAdmin(KeyPages):
    list_display = ["name", "prefix", "tier", "state", "owner", "source", "last_used_at"]
    list_filter = ["tier", "can_write"]
    list_select_related = ["owner"]
    search_fields = ["name", "prefix", "owner__username"]
    search_help_text = "Name, prefix or owner"
    readonly_fields = ["prefix", "state", "tier", "limits", "owner", "created_at", "last_used_at"]

    def get_fields(self, request: HttpRequest, obj: ApiKey) -> list[str]:
        writing = WRITE_FIELDS if obj.limits.default_source else []
        editable = ["name", "allowed_ips", "default_naming", *writing, "expires_at"]
        return [*editable, *self.readonly_fields]

    def get_form(self, request: HttpRequest, obj: ApiKey, **options: Any) -> Any:
        if obj.limits.default_source:
            options["form"] = WritingKeyForm
        return super().get_form(request, obj, **options)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied

        def act(tier: str, **values: Any) -> HttpResponse:
            require_prefixes(tier, values["callsign_prefixes"])
            return self.reveal(request, *issue_key(tier, **values))

        return self.ask(request, act, IssueForm, title="Issue key")
