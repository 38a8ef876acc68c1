"""The portal's pages for webhooks."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from unfold.decorators import action, display
from unfold.enums import ActionVariant

from apikeys.portal.key_pages import OwnedByUser
from apikeys.portal.pages import user_of
from apikeys.portal.site import portal
from swim.core.errors import ApiError
from swim.webhooks import actions
from swim.webhooks.forms import WebhookForm
from swim.webhooks.models import Webhook

STATES = {"active": "success", "failing": "warning", "paused": "danger"}


@admin.register(Webhook, site=portal)
class OwnWebhooks(OwnedByUser):
    ordering = ["-pk"]
    list_display = ["receiver", "events", "format", "state", "key"]
    list_before_template = "portal/webhooks_intro.html"
    fields = ["url", "format", "events", "only", "state", "key", "created_at"]
    actions_detail = ["test", "end"]
    change_form_outer_after_template = "portal/deliveries.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Webhook]:
        actions.follow_keys()
        return Webhook.objects.filter(key__owner=user_of(request)).select_related("key")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @display(description="Receiver")
    def receiver(self, webhook: Webhook) -> str:
        return urlsplit(webhook.url).netloc

    @display(description="Channels")
    def events(self, webhook: Webhook) -> str:
        return ", ".join(webhook.channels)

    @display(description="Filters")
    def only(self, webhook: Webhook) -> str:
        def listed(value: Any) -> str:
            is_box = isinstance(value, dict)
            return ", ".join((f"{k} {v:g}" for k, v in value.items()) if is_box else value)

        filters = (f"{name}: {listed(value)}" for name, value in webhook.filters.items())
        return "; ".join(filters) or "None"

    @display(description="State", label=STATES)
    def state(self, webhook: Webhook) -> str:
        return webhook.status

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        def act(
            key: Any, url: str, format: str, channels: list[str], **filters: Any
        ) -> HttpResponse:
            with _refusals_in_the_form():
                webhook = actions.create_webhook(key, url, channels, filters, format)
            self.log_addition(request, webhook, "Created.")
            context = {"title": "Your new webhook", "webhook": webhook}
            return self.page(
                request, "portal/new_webhook.html", **context, page=self.url_of(webhook)
            )

        keys = user_of(request).api_keys.filter(revoked_at=None, replaced_by=None)
        keys = keys.exclude(expires_at__lte=timezone.now())
        form: Any = partial(WebhookForm, keys=keys)
        text = "" if keys else "A webhook belongs to a key, so create a key first."
        return self.ask(request, act, form, title="Create webhook", text=text)

    @action(description="Send a test", icon="send")
    def test(self, request: HttpRequest, object_id: str) -> HttpResponse:
        webhook = self.find(request, object_id)

        def act() -> HttpResponse:
            with _refusals_in_the_form():
                actions.ask_for_test(webhook)
            return self.done(request, webhook, "A test is on its way.")

        text = "If the test arrives, a webhook that is paused or waits to retry goes on at once."
        return self.ask(request, act, about=webhook, title="Send a test", text=text)

    @action(description="Delete", icon="delete", variant=ActionVariant.DANGER)
    def end(self, request: HttpRequest, object_id: str) -> HttpResponse:
        webhook = self.find(request, object_id)

        def act() -> HttpResponse:
            actions.delete_webhook(webhook)
            self.message_user(request, "The webhook is deleted.", "success")
            return redirect(self.url_of())

        text = f"Nothing more is sent to {self.receiver(webhook)}. This cannot be undone."
        return self.ask(
            request, act, about=webhook, title="Delete webhook", text=text, variant="danger"
        )


@contextmanager
def _refusals_in_the_form() -> Iterator[None]:
    try:
        yield
    except ApiError as error:
        raise ValidationError(error.message) from None
