"""What an operator has limited or revoked stays so."""

from datetime import timedelta

import pytest

from apikeys.keys import revoke_key, rotate_key
from tests.portal.visitors import KEYS, call_api, create_key, signed_in

ADMIN_KEYS = "/admin/apikeys/apikey/"


def set_ips(client, root, key, text):
    reply = client.post(f"{root}{key.pk}/change/", {"name": key.name, "allowed_ips": text})
    key.refresh_from_db()
    return reply


@pytest.fixture
def operator(db):
    return signed_in("operator", is_staff=True, is_superuser=True)


@pytest.mark.parametrize("wider", ["", "0.0.0.0/0", "203.0.113.0/23", "203.0.113.7, ::1"])
def test_an_owner_may_narrow_an_operators_limit_but_not_lift_it(owner, operator, wider):
    key, _ = create_key(owner, allowed_ips="192.0.2.1")
    set_ips(operator, ADMIN_KEYS, key, "203.0.113.0/24")
    key, token = rotate_key(key, timedelta())
    set_ips(owner, KEYS, key, "203.0.113.7")
    assert "An operator has limited this key" in set_ips(owner, KEYS, key, wider).text
    assert key.allowed_ips == ["203.0.113.7"]
    assert call_api(token) == 401


def test_an_owner_may_lift_their_own_limit(owner):
    key, token = create_key(owner, allowed_ips="192.0.2.1")
    for text in ("", "192.0.2.2", ""):
        set_ips(owner, KEYS, key, text)
        assert call_api(token) == (401 if text else 200)


def test_a_replaced_key_shares_its_successors_limit_and_end(owner, operator):
    old, old_token = create_key(owner)
    new, _ = rotate_key(old, timedelta(hours=1))
    set_ips(operator, ADMIN_KEYS, new, "203.0.113.7")
    assert (call_api(old_token), call_api(old_token, REMOTE_ADDR="203.0.113.7")) == (401, 200)
    revoke_key(new)
    assert call_api(old_token, REMOTE_ADDR="203.0.113.7") == 401
