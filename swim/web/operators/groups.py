"""The two ready groups. Neither can touch accounts, which is for superusers alone."""

from typing import Any

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission
from django.db import connection
from django.db.models import Q

TRAFFIC_MANAGERS, KEY_MANAGERS = "Traffic managers", "Key managers"
KEY_RIGHTS = [
    "view_apikey", "add_apikey", "change_apikey", "view_keyrequest", "change_keyrequest",
    "view_auditentry",
]  # fmt: skip
RIGHTS = {
    TRAFFIC_MANAGERS: Q(content_type__app_label__in=["tmi", "flow", "atc"])
    | Q(codename="view_swimflight"),
    KEY_MANAGERS: Q(content_type__app_label="apikeys", codename__in=KEY_RIGHTS),
}


def create_groups(**signal: Any) -> None:
    """After every migration, so that the groups gain the rights to new pages."""
    if Group._meta.db_table not in connection.introspection.table_names():
        return
    # Django makes each app's permissions in turn, and may not have come to these yet.
    for label in ("apikeys", "flights", "atc", "tmi", "flow"):
        create_permissions(apps.get_app_config(label), verbosity=0, apps=signal.get("apps", apps))
    for name, rights in RIGHTS.items():
        group, _ = Group.objects.get_or_create(name=name)
        group.permissions.add(*Permission.objects.filter(rights))
