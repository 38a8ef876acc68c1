"""Who may open what."""

import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission, User
from django.urls import reverse

from apikeys.keys import issue_key
from apikeys.models import ApiKey
from apikeys.portal.allowance import ask_for_key
from swim.web.operators.groups import KEY_MANAGERS, TRAFFIC_MANAGERS
from tests.portal.visitors import call_api, create_key, signed_in

pytestmark = pytest.mark.django_db

LISTS = {
    model._meta.model_name: reverse(f"admin:{model._meta.label_lower.replace('.', '_')}_changelist")
    for model in admin.site._registry
}
TRAFFIC = {
    "swimflight",
    "program",
    "reroute",
    "incident",
    "splitpreset",
    "controller",
    "flowmeasure",
}


def test_the_admin_needs_a_sign_in(client):
    assert client.get("/admin/").url == "/admin/login/?next=/admin/"


@pytest.mark.parametrize(
    ("group", "pages"),
    [(TRAFFIC_MANAGERS, TRAFFIC), (KEY_MANAGERS, {"apikey", "keyrequest", "auditentry"})],
)
def test_a_group_opens_its_own_lists_and_is_shown_no_others(group, pages):
    client = signed_in("manager", group)
    dashboard = client.get("/admin/").text
    assert {name for name, url in LISTS.items() if client.get(url).status_code == 200} == pages
    assert {name for name, url in LISTS.items() if f'"{url}"' in dashboard} == pages


def test_the_sidebar_leads_a_superuser_to_every_list(admin_client):
    sidebar = admin_client.get("/admin/").context["sidebar_navigation"]
    assert {item["link"] for group in sidebar for item in group["items"]} > set(LISTS.values())


def test_a_traffic_manager_cannot_see_or_touch_keys():
    client = signed_in("manager", TRAFFIC_MANAGERS)
    key, token = issue_key("system", "Hush")
    asked = ask_for_key(client.user, "system", "Mine", "Why")
    pages = [f"apikey/{key.pk}/{page}" for page in ("change", "history", "rotate", "revoke")]
    pages += ["apikey/add", f"keyrequest/{asked.pk}/approve", f"keyrequest/{asked.pk}/decline"]
    form = {"name": "Mine", "tier": "system", "overlap": 0}
    for url in (f"/admin/apikeys/{page}/" for page in pages):
        assert (client.get(url).status_code, client.post(url, form).status_code) == (403, 403)
    assert call_api(token) == 200
    assert "Hush" not in client.get("/admin/").text


@pytest.mark.parametrize("with_account_permissions", [False, True])
def test_a_key_manager_cannot_become_a_superuser(admin_user, with_account_permissions):
    client = signed_in("manager", KEY_MANAGERS)
    if with_account_permissions:
        client.user.user_permissions.set(Permission.objects.filter(content_type__app_label="auth"))
    form = {"username": "manager", "is_superuser": "on", "password1": "x", "password2": "x"}
    pages = [f"user/{client.user.pk}/change", f"user/{admin_user.pk}/password", "user/add"]
    for page in [*pages, f"group/{client.user.groups.get().pk}/change"]:
        assert client.post(f"/admin/auth/{page}/", form).status_code == 403
    assert list(User.objects.filter(is_superuser=True)) == [admin_user]


def test_closing_an_account_revokes_its_keys(admin_client):
    owner = signed_in("owner")
    _, token = create_key(owner)
    admin_client.post(f"/admin/auth/user/{owner.user.pk}/change/", {"username": "owner"})
    assert call_api(token) == 401
    assert owner.get("/portal/").url.startswith("/portal/login/")


def test_deleting_an_account_takes_its_keys(admin_client):
    owner = signed_in("owner")
    create_key(owner)
    admin_client.post(f"/admin/auth/user/{owner.user.pk}/delete/", {"post": "yes"})
    assert not ApiKey.objects.exists()
