from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse
from unfold.decorators import action, display
from unfold.enums import ActionVariant

from apikeys.keys import revoke_key, rotate_key, save_key
from apikeys.models import FAILED, ApiKey, AuditEntry
from apikeys.portal.allowance import QUOTAS, create_own_key, keys_held, may_set_ips, rotate_own_key
from apikeys.portal.forms import KeyForm, NewKeyForm, OwnKeyForm, RotationForm
from apikeys.portal.pages import ActingAdmin, user_of
from apikeys.portal.usage import SPANS, usage

RECENT_ERRORS = 20
STATES = {"live": "success", "rotated": "warning", "expired": "", "revoked": "danger"}


class KeyPages(ActingAdmin):
    """What owners and operators can both do with a key."""

    form = KeyForm
    ordering = ["-created_at"]
    actions_detail = ["rotate", "revoke"]
    change_form_outer_after_template = "portal/key_use.html"

    @display(description="State", label=STATES)
    def state(self, key: ApiKey) -> str:
        if key.is_live:
            return "rotated" if key.replaced_by_id else "live"
        return "revoked" if key.revoked_at else "expired"

    @display(description="Limits")
    def limits(self, key: ApiKey) -> str:
        tier = key.limits
        return f"{tier.requests_per_minute:,} requests a minute, {tier.sockets:,} sockets"

    def get_actions_detail(self, request: HttpRequest, object_id: str) -> list[Any]:
        key = self.get_object(request, object_id)
        possible = {"live": ["rotate", "revoke"], "rotated": ["revoke"]}
        names = possible.get(self.state(key), []) if key else []
        return [
            each for each in super().get_actions_detail(request, object_id) if each.path in names
        ]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any
    ) -> Any:
        entries = AuditEntry.objects.filter(key=context["original"])
        context |= {
            "spans": SPANS,
            "usage": usage(entries, SPANS.get(request.GET.get("span", ""), SPANS["day"])),
            "recent_errors": entries.filter(FAILED).order_by("-time")[:RECENT_ERRORS],
            "show_save_and_add_another": False,
        }
        return super().render_change_form(request, context, *args, **options)

    def save_model(
        self, request: HttpRequest, key: ApiKey, form: ModelForm[ApiKey], change: bool
    ) -> None:
        fields = form.changed_data
        if "allowed_ips" in fields:
            key.ips_set_by_owner = self.sets_ips_as_owner(ApiKey.objects.get(pk=key.pk))
            fields = [*fields, "ips_set_by_owner"]
        save_key(key, fields)

    def sets_ips_as_owner(self, stored: ApiKey) -> bool:
        return False

    def replace(self, request: HttpRequest, key: ApiKey, overlap: timedelta) -> tuple[ApiKey, str]:
        return rotate_key(key, overlap)

    @action(description="Rotate", icon="autorenew", permissions=["change"])
    def rotate(self, request: HttpRequest, object_id: str) -> HttpResponse:
        key = self.find(request, object_id)

        def act(overlap: timedelta) -> HttpResponse:
            new, token = self.replace(request, key, overlap)
            self.log_change(request, key, f"Rotated to {new.prefix}…")
            return self.reveal(request, new, token)

        text = f"A new key with the same rights replaces {key}."
        return self.ask(request, act, RotationForm, key, title="Rotate key", text=text)

    @action(
        description="Revoke", icon="block", permissions=["change"], variant=ActionVariant.DANGER
    )
    def revoke(self, request: HttpRequest, object_id: str) -> HttpResponse:
        key = self.find(request, object_id)

        def act() -> HttpResponse:
            revoke_key(key)
            return self.done(request, key, "The key is revoked.")

        text = f"{key} stops working within seconds. This cannot be undone."
        return self.ask(request, act, about=key, title="Revoke key", text=text, variant="danger")


class OwnedByUser(ActingAdmin):
    """Every view finds its rows through `get_queryset`, so ownership is the one permission."""

    show_add_link = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows: QuerySet[Any] = super().get_queryset(request)
        return rows.filter(owner=request.user)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return True

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True


class OwnKeys(OwnedByUser, KeyPages):
    form = OwnKeyForm
    list_display = ["name", "prefix", "tier", "state", "last_used_at", "expires_at"]
    list_before_template = "portal/keys_intro.html"
    readonly_fields = ["prefix", "state", "tier", "limits", "writes", "expires_at"]
    fields = ["name", "allowed_ips", "default_naming", *readonly_fields]

    @display(description="Writes")
    def writes(self, key: ApiKey) -> str:
        if not key.may_write:
            return "Nothing"
        callsigns = ", ".join(f"{prefix}…" for prefix in key.callsign_prefixes) or "all callsigns"
        return f"As {key.source}, to {callsigns}"

    def sets_ips_as_owner(self, stored: ApiKey) -> bool:
        return may_set_ips(stored)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        held = keys_held(user_of(request))
        quotas = [(tier, held[tier], most) for tier, most in QUOTAS.items()]
        return super().changelist_view(request, {"quotas": quotas})

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        def act(**values: Any) -> HttpResponse:
            return self.reveal(request, *create_own_key(user_of(request), **values))

        return self.ask(request, act, NewKeyForm, title="Create key")

    def replace(self, request: HttpRequest, key: ApiKey, overlap: timedelta) -> tuple[ApiKey, str]:
        return rotate_own_key(user_of(request), key, overlap)
