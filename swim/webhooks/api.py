"""/webhooks."""

from datetime import datetime
from typing import Any, Literal

import msgspec
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from apikeys.permissions import AnyKeyPosts, key_of
from swim.core.bodies import read_json
from swim.core.errors import ApiError, not_found
from swim.core.reading.values import shown
from swim.core.replies import success
from swim.core.schema import describe, enveloped, object_of
from swim.stream.filters import Filters
from swim.webhooks import actions
from swim.webhooks.models import Delivery, Webhook

BY_ID = [OpenApiParameter("id", int, OpenApiParameter.PATH)]


class WebhookRequest(msgspec.Struct):
    url: str
    channels: list[str]
    filters: Filters = Filters()
    format: Literal["json", "discord"] = "json"


class WebhookRecord(msgspec.Struct):
    id: int
    url: str
    channels: list[str]
    filters: Filters
    format: str
    status: str
    seq: int
    created_at: datetime
    failing_since: datetime | None
    next_attempt_at: datetime | None


class NewWebhook(WebhookRecord):
    secret: str


class WebhookDetail(WebhookRecord):
    deliveries: list[Delivery]


class WebhookViewSet(ViewSet):
    permission_classes = [AnyKeyPosts]

    @describe("listWebhooks", "This key's webhooks", enveloped(tuple[WebhookRecord, ...]))
    def list(self, request: Request) -> HttpResponse:
        webhooks = actions.webhooks_of(key_of(request)).defer("attempts")
        return success(request, [WebhookRecord(**_fields(webhook)) for webhook in webhooks])

    @describe(
        "createWebhook",
        "Have events posted to a URL. Only this reply holds the secret.",
        enveloped(NewWebhook),
        status=201,
        body=WebhookRequest,
    )
    def create(self, request: Request) -> HttpResponse:
        body, names = read_json(request), WebhookRequest.__struct_fields__
        if not isinstance(body, dict):
            raise ApiError(400, "INVALID_JSON", f"The body must be an object of {', '.join(names)}")
        if unknown := next((name for name in body if name not in names), None):
            message = f"There is no field {shown(unknown)}. There are {', '.join(names)}."
            raise ApiError(400, "INVALID_PARAMETER", message)
        webhook = actions.create_webhook(key_of(request), *map(body.get, names))
        return success(request, NewWebhook(**_fields(webhook), secret=webhook.secret), 201)

    @describe(
        "getWebhook",
        "A webhook, with its latest deliveries and why they failed",
        enveloped(WebhookDetail),
        parameters=BY_ID,
    )
    def retrieve(self, request: Request, id: int) -> HttpResponse:
        webhook = _find(request, id)
        return success(request, WebhookDetail(**_fields(webhook), deliveries=webhook.deliveries))

    @describe(
        "deleteWebhook",
        "End a webhook",
        enveloped(object_of(id=int, deleted=bool)),
        parameters=BY_ID,
    )
    def destroy(self, request: Request, id: int) -> HttpResponse:
        actions.delete_webhook(_find(request, id))
        return success(request, {"id": id, "deleted": True})

    @describe(
        "testWebhook",
        "Send a test. If it arrives, a paused webhook goes on.",
        enveloped(WebhookRecord),
        status=202,
        parameters=BY_ID,
    )
    def test(self, request: Request, id: int) -> HttpResponse:
        webhook = _find(request, id)
        actions.ask_for_test(webhook)
        return success(request, WebhookRecord(**_fields(webhook)), 202)


def _find(request: Request, id: int) -> Webhook:
    if webhook := actions.webhooks_of(key_of(request)).filter(pk=id).first():
        return webhook
    raise not_found("This key has no such webhook")


def _fields(webhook: Webhook) -> dict[str, Any]:
    fields = {name: getattr(webhook, name) for name in WebhookRecord.__struct_fields__}
    if webhook.failing_since is None:
        fields["next_attempt_at"] = None
    for name, value in fields.items():
        if isinstance(value, datetime):
            fields[name] = value.replace(microsecond=0)
    return fields
