from typing import Any

from django.http import HttpRequest, HttpResponse
from unfold.decorators import action, display
from unfold.enums import ActionVariant

from apikeys.admin.forms import AnswerForm, ApprovalForm
from apikeys.models import KeyRequest
from apikeys.portal import allowance
from apikeys.portal.pages import user_of
from apikeys.portal.request_pages import RequestPages


class RequestAdmin(RequestPages):
    list_display = ["name", "owner", "tier", "state", "created_at", "decided_by"]
    list_filter = ["status", "tier"]
    list_select_related = ["owner", "decided_by"]
    search_fields = ["name", "owner__username"]
    search_help_text = "Name or owner"
    fields = [
        "name", "tier", "asker", "reason", "created_at", "state", "answer", "source", "prefixes",
        "decided_by", "decided_at",
    ]  # fmt: skip
    actions_detail = ["approve", "decline"]
    actions_by_status = {"pending": ["approve", "decline"], "approved": ["decline"]}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_decide_permission(self, request: HttpRequest, object_id: Any = None) -> bool:
        return request.user.has_perm("apikeys.change_keyrequest")

    @display(description="Asked by")
    def asker(self, asked: KeyRequest) -> str:
        user = asked.owner
        origin = f"VATSIM member {user.vatsim.cid}" if hasattr(user, "vatsim") else "local account"
        return ", ".join(filter(None, [user.username, origin, user.get_full_name(), user.email]))

    @action(
        description="Approve", icon="check", permissions=["decide"], variant=ActionVariant.PRIMARY
    )
    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        asked = self.find(request, object_id)

        def act(**terms: Any) -> HttpResponse:
            allowance.approve(asked, user_of(request), **terms)
            return self.done(request, asked, "Approved. The user collects the key in the portal.")

        text = f"{asked.owner} asks for a {asked.tier} key: {asked.reason}"
        return self.ask(request, act, ApprovalForm, asked, title="Approve request", text=text)

    @action(description="Decline", icon="close", permissions=["decide"])
    def decline(self, request: HttpRequest, object_id: str) -> HttpResponse:
        asked = self.find(request, object_id)

        def act(answer: str) -> HttpResponse:
            allowance.decline(asked, user_of(request), answer)
            return self.done(request, asked, "Declined.")

        return self.ask(request, act, AnswerForm, asked, title="Decline request", variant="danger")
