"""No user reaches another's key, or raises their own rights."""

import re

import pytest
from django.contrib.admindocs.views import extract_views_from_urlpatterns
from django.contrib.auth.models import User

from apikeys.keys import issue_key
from apikeys.models import ApiKey, KeyRequest
from apikeys.portal import allowance
from apikeys.portal.site import portal
from swim.core import API_ROOT
from tests.portal.visitors import KEYS, REQUESTS, create_key, signed_in, visitor

RAISED = {
    "can_write": "on",
    "source": "vatcscc",
    "allowed_sources": '["vatcscc"]',
    "callsign_prefixes": "",
    "expires_at_0": "2099-01-01",
    "expires_at_1": "00:00",
    "status": "approved",
    "is_staff": "on",
    "is_superuser": "on",
}


def everything():
    return [list(model.objects.order_by("pk").values()) for model in (ApiKey, KeyRequest)]


def pages_about(pk):
    """Every route of the portal that takes an id, so that one added later is tried too."""
    routes = [route for _, route, *_ in extract_views_from_urlpatterns(portal.get_urls())]
    return [
        f"/portal/{re.sub('<.*object_id>', str(pk), each)}" for each in routes if "_id>" in each
    ]


@pytest.mark.parametrize("attributes", [{}, {"is_staff": True, "is_superuser": True}])
def test_no_route_shows_or_changes_anothers_key_or_request(owner, attributes):
    key, _ = create_key(owner, name="Hush")
    asked = KeyRequest.objects.create(
        pk=key.pk, owner=owner.user, name="Hush", tier="system", status="approved"
    )
    other, before = signed_in("other", **attributes), everything()
    lists = [
        f"{root}?{query}"
        for root in (KEYS, REQUESTS, "/portal/search/")
        for query in ("", "q=Hu", "s=Hu&extended=1", f"owner__id__exact={owner.user.pk}", "all=")
    ]
    assert len(pages_about(asked.pk)) >= 11
    for url in [*pages_about(key.pk), *lists, "/portal/", "/portal/apikeys/"]:
        form = {"name": "Taken", "overlap": 0, "post": "yes", "_selected_action": key.pk}
        replies = other.get(url, follow=True), other.post(url, form | {"action": "delete_selected"})
        for reply in replies:
            assert "Hush" not in reply.text, url
            assert key.prefix not in reply.text, url
    assert everything() == before


@pytest.mark.parametrize(
    "url",
    [
        "/portal/autocomplete/?app_label=apikeys&model_name=apikey&field_name=owner",
        "/portal/auth/user/",
        "/portal/r/1/1/",
        "/portal/search/?s=key&page=x",
        f"{KEYS}?owner__password__startswith=m",
        f"{KEYS}{10**30}/rotate/",
        f"{KEYS}%00/revoke/",
    ],
)
def test_other_ways_in_are_refused(owner, url):
    assert owner.get(url).status_code in (400, 404)


@pytest.mark.parametrize("tier", ["partner", "system", "SYSTEM", ""])
def test_only_reading_tiers_can_be_made(owner, tier):
    owner.post(f"{KEYS}add/", {"name": "Raised", "tier": tier})
    assert not ApiKey.objects.exists()


def test_extra_fields_raise_nothing(owner, stranger):
    raised = RAISED | {"owner": stranger.user.pk}
    made, _ = create_key(owner, **raised)
    assert (made.can_write, made.source, made.allowed_sources) == (False, "", [])
    limited, _ = issue_key(
        "partner", "Mine", owner=owner.user, can_write=False, callsign_prefixes=["VPA"]
    )
    owner.post(f"{REQUESTS}add/", raised | {"name": "Mine", "tier": "partner", "reason": "Why"})
    asked = owner.user.key_requests.get(status="pending", source="")
    before = everything()
    form = raised | {"name": "Mine", "tier": "system", "_saveasnew": "", "_save": ""}
    for pk in {made.pk, limited.pk, asked.pk}:
        for url in pages_about(pk):
            if "revoke" not in url:
                owner.post(url, form)
                owner.post(url, {name: form[name] for name in form if name != "_saveasnew"})
    assert everything() == before
    assert not User.objects.filter(is_staff=True).exists()


def test_a_user_gets_nowhere_in_the_admin(owner):
    asked = allowance.ask_for_key(owner.user, "system", "Mine", "Why")
    for url in ("", "apikeys/apikey/add/", f"apikeys/keyrequest/{asked.pk}/approve/"):
        assert owner.post(f"/admin/{url}").url.startswith("/admin/login/")
    assert "who is not an operator" in owner.get("/admin/", follow=True).text


def test_a_cookie_is_no_key(admin_client):
    assert admin_client.get(f"{API_ROOT}/flights").status_code == 401
    assert admin_client.post(f"{API_ROOT}/ingest/adl", {}, "application/json").status_code == 401


def test_forms_need_their_csrf_token(owner):
    key, _ = create_key(owner)
    forged = visitor(enforce_csrf_checks=True)
    forged.force_login(owner.user)
    for page in ("add/", f"{key.pk}/revoke/", f"{key.pk}/rotate/"):
        reply = forged.post(KEYS + page, {"name": "x", "tier": "public", "overlap": 0})
        assert (reply.status_code, "form has expired" in reply.text) == (403, True)
