from typing import Any

from django.http import HttpRequest, HttpResponse
from unfold.decorators import action, display
from unfold.enums import ActionVariant

from apikeys.models import KeyRequest
from apikeys.portal import allowance
from apikeys.portal.forms import AskForm
from apikeys.portal.key_pages import OwnedByUser
from apikeys.portal.pages import ActingAdmin, user_of

STATES = {"pending": "warning", "approved": "success", "declined": "danger", "collected": "info"}


class RequestPages(ActingAdmin):
    """A request is never edited: it moves by the actions that its status allows."""

    ordering = ["-created_at"]
    actions_by_status: dict[str, list[str]]

    @display(description="Status", label=STATES)
    def state(self, asked: KeyRequest) -> str:
        return asked.status

    @display(description="Callsign prefixes")
    def prefixes(self, asked: KeyRequest) -> str:
        return ", ".join(asked.callsign_prefixes) or "-"

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_actions_detail(self, request: HttpRequest, object_id: str) -> list[Any]:
        asked = self.get_object(request, object_id)
        names = self.actions_by_status.get(asked.status, []) if asked else []
        return [
            each for each in super().get_actions_detail(request, object_id) if each.path in names
        ]


class OwnRequests(RequestPages, OwnedByUser):
    list_display = ["name", "tier", "state", "created_at", "decided_at"]
    list_before_template = "portal/requests_intro.html"
    fields = ["name", "tier", "reason", "state", "answer", "source", "prefixes", "created_at"]
    actions_detail = ["collect"]
    actions_by_status = {"approved": ["collect"]}

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        def act(**values: Any) -> HttpResponse:
            asked = allowance.ask_for_key(user_of(request), **values)
            return self.done(request, asked, "Your request is sent. The answer will appear here.")

        return self.ask(request, act, AskForm, title="Ask for a key", button="Send request")

    @action(description="Collect key", icon="key", variant=ActionVariant.PRIMARY)
    def collect(self, request: HttpRequest, object_id: str) -> HttpResponse:
        asked = self.find(request, object_id)

        def act() -> HttpResponse:
            return self.reveal(request, *allowance.collect(asked))

        text = "The key is made now and shown once, so have a safe place ready for it."
        return self.ask(request, act, about=asked, title="Collect key", text=text)
