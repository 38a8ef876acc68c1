from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from apikeys.keys import revoke_key
from apikeys.models import ApiKey
from swim.core.sources import KEY_SOURCES
from tests.support.api import Api

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("header", "form"),
    [("Authorization", "Bearer {}"), ("Authorization", " bearer  {} "), ("X-API-Key", "{}")],
)
def test_a_key_is_read_from_either_header(header, form):
    token = Api("public").token
    assert Api(None).get("/flights", {header: form.format(token)}).status_code == 200


def test_a_wrong_key_is_refused_in_the_error_shape():
    token = Api().token
    for wrong in ("", "swim_dev_test", token[:-1] + "g", token[:-40] + "0" * 40, "é" * 5000):
        response = Api(None).get("/flights", {"X-API-Key": wrong})
        body = response.json()
        assert (response.status_code, body["success"], body["status"]) == (401, False, 401)
        assert body["error"] == {"code": "AUTH_FAILED", "message": body["message"]}


def test_expired_and_revoked_keys_are_refused():
    assert Api(expires_at=timezone.now() - timedelta(seconds=1)).get("/flights").status_code == 401
    api = Api(expires_at=timezone.now() + timedelta(days=1))
    assert api.get("/flights").status_code == 200
    revoke_key(api.key)
    assert api.get("/flights").status_code == 401


@pytest.mark.parametrize(
    ("proxies", "forwarded", "status"),
    [
        ([], "203.0.113.7", 401),
        (["127.0.0.1"], "203.0.113.7", 200),
        (["127.0.0.1"], "::ffff:203.0.113.7", 200),
        (["127.0.0.1"], "203.0.113.7, 198.51.100.1", 401),
        (["127.0.0.1", "198.51.100.0/24"], "203.0.113.7, 198.51.100.1", 200),
        (["127.0.0.1"], "nonsense", 401),
    ],
)
def test_forwarded_addresses_count_only_from_a_trusted_proxy(settings, proxies, forwarded, status):
    settings.SWIM_TRUSTED_PROXIES = [ip_network(proxy) for proxy in proxies]
    api = Api(allowed_ips=["203.0.113.0/24"])
    assert api.get("/flights", {"X-Forwarded-For": forwarded}).status_code == status


@pytest.mark.parametrize(
    ("options", "prefix", "source", "others"),
    [
        (["--tier", "public"], "swim_pub_", "", []),
        (["--tier", "Developer"], "swim_dev_", "", []),
        (["--tier", "system"], "swim_sys_", "vatcscc", list(KEY_SOURCES)),
        (["--tier", "system", "--source", "vnas"], "swim_sys_", "vnas", []),
    ],
)
def test_createkey_prints_the_key_alone_and_stores_a_hash(capsys, options, prefix, source, others):
    call_command("createkey", "--name", "Test", *options)
    (token,) = capsys.readouterr().out.splitlines()
    key = ApiKey.objects.get()
    assert token.startswith(prefix)
    assert (key.source, key.allowed_sources, key.may_write) == (source, others, bool(source))
    assert token[-40:] not in str(list(ApiKey.objects.values()))
    assert Api(None).get("/flights", {"X-API-Key": token}).status_code == 200


def test_a_partner_key_without_prefixes_is_pointed_out(capsys):
    call_command("createkey", "--name", "A", "--tier", "partner", "--prefix", "vpa, vpb")
    assert capsys.readouterr().err == ""
    assert ApiKey.objects.get().callsign_prefixes == ["VPA", "VPB"]
    call_command("createkey", "--name", "B", "--tier", "partner")
    assert "all callsigns" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options", [["--source", "vnas"], ["--ip", "home"], ["--days", "nan"], ["--name", " "]]
)
def test_createkey_refuses_nonsense(options):
    with pytest.raises(CommandError):
        call_command("createkey", "--name", "Test", "--tier", "public", *options)
    assert not ApiKey.objects.exists()
