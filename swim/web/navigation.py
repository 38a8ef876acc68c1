from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

DEMAND = "tmi.demand"  # A page of the programs' admin, with no model of its own.
# Heading, then the model, title and icon of each page.
SECTIONS = {
    "Traffic": [
        ("flights.swimflight", "Flights", "flight"),
        (DEMAND, "Demand", "bar_chart"),
        ("tmi.program", "Programs", "traffic"),
        ("tmi.reroute", "Reroutes", "alt_route"),
        ("flow.flowmeasure", "Flow measures", "public"),
        ("atc.controller", "Controllers", "headset_mic"),
        ("tmi.incident", "Incidents", "warning"),
        ("tmi.splitpreset", "Splits", "grid_view"),
    ],
    "Access": [
        ("apikeys.apikey", "Keys", "key"),
        ("apikeys.keyrequest", "Key requests", "approval"),
        ("apikeys.auditentry", "Audit log", "receipt_long"),
        ("auth.user", "Users", "person"),
        ("auth.group", "Groups", "group"),
        ("axes.accessattempt", "Failed sign-ins", "lock"),
    ],
}


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    """Only the pages that this operator may open."""
    permitted = {
        model["model"]._meta.label_lower: model["admin_url"]
        for app in admin.site.get_app_list(request)
        for model in app["models"]
    }
    if "tmi.program" in permitted:
        permitted[DEMAND] = reverse("admin:tmi_program_demand")
    within = (url for url in permitted.values() if url and request.path.startswith(url))
    current = max(within, key=len, default=None)
    home = reverse("admin:index")
    first = [
        _link("Dashboard", "speed", home, request.path == home),
        _link("Map", "map", "/"),
        _link("Status", "schedule", reverse("status")),
        _link("Key portal", "passkey", reverse("portal:index")),
    ]
    sections: list[dict[str, Any]] = [{"items": first}]
    for heading, pages in SECTIONS.items():
        links = [
            _link(title, icon, url, url == current)
            for label, title, icon in pages
            if (url := permitted.get(label))
        ]
        if links:
            sections.append({"title": heading, "items": links})
    return sections


def portal_sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    keys = reverse("portal:apikeys_apikey_changelist")
    webhooks = reverse("portal:webhooks_webhook_changelist")
    requests = reverse("portal:apikeys_keyrequest_changelist")
    links = [
        _link("My keys", "key", keys, request.path.startswith(keys)),
        _link("My webhooks", "webhook", webhooks, request.path.startswith(webhooks)),
        _link("My requests", "approval", requests, request.path.startswith(requests)),
        _link("API reference", "menu_book", reverse("docs")),
        _link("Map", "map", "/"),
        _link("Status", "schedule", reverse("status")),
    ]
    if request.user.is_staff:
        links.append(_link("Admin", "speed", reverse("admin:index")))
    return [{"items": links}]


def traffic_label(request: HttpRequest) -> list[str] | None:
    labels = {"generated": "Generated", "replay": "Replay"}
    label = labels.get(settings.SWIM_TRAFFIC)
    return [label, "warning"] if label else None


def _link(title: str, icon: str, url: str, active: bool = False) -> dict[str, Any]:
    return {"title": title, "icon": icon, "link": url, "active": active}
