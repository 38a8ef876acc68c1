import httpx
import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User

from apikeys.portal.sign_in import ATTEMPTS_A_MINUTE
from tests.portal.vatsim_connect import running_connect
from tests.portal.visitors import visitor


@pytest.fixture
def connect(db, settings):
    with running_connect() as site:
        for name, value in site.settings.items():
            setattr(settings, name, value)
        yield site


def callback_for(client, **query):
    return httpx.get(client.get("/portal/connect/", query).url).headers["Location"]


def sign_in(client):
    return client.get(callback_for(client), follow=True)


def test_a_member_gets_one_plain_account(connect):
    for client in (visitor(), visitor()):
        sign_in(client)
        assert get_user(client) == User.objects.get(vatsim__cid=10000001)
    user = User.objects.get()
    assert (user.username, user.get_full_name()) == ("vatsim-10000001", "Web One")
    assert (user.is_staff, user.has_usable_password()) == (False, False)


def test_a_member_never_takes_over_a_local_account(connect):
    for name in ("vatsim-10000001", "10000001"):
        User.objects.create_superuser(name, "one@example.org")
    client = visitor()
    sign_in(client)
    assert get_user(client).is_authenticated
    assert not get_user(client).is_staff


def test_a_callback_works_only_in_the_browser_that_began_it(connect):
    victim, callback = visitor(), callback_for(visitor())
    assert "did not start in this browser" in victim.get(callback, follow=True).text
    callback_for(victim)
    assert "did not start in this browser" in victim.get(callback, follow=True).text
    assert not User.objects.exists()


def test_a_suspended_member_is_refused(connect):
    assert "vatsim_details" in visitor().get("/portal/connect/").url
    for rating, admitted in (1, True), (0, False), ("0", False), (-1, True):
        connect.member["vatsim"], client = {"rating": {"id": rating}}, visitor()
        assert ("is suspended" in sign_in(client).text) is not admitted
        assert get_user(client).is_authenticated is admitted


def test_a_member_may_say_no(connect, caplog):
    client = visitor()
    refused = callback_for(client).replace("code=", "error=access_denied&x=")
    assert "did not grant" in client.get(refused, follow=True).text
    assert "error='access_denied'" in caplog.text


@pytest.mark.parametrize(
    "reply",
    [
        b"<html>",
        b'{"data": null}',
        b'{"data": {"cid": "1", "oauth": {"token_valid": "false"}}}',
        b'{"data": {"cid": "", "oauth": {"token_valid": "true"}}}',
        b'{"data": {"cid": "99999999999", "oauth": {"token_valid": "true"}}}',
    ],
)
def test_a_doubtful_reply_signs_no_one_in(connect, reply):
    connect.pages["/api/user"] = reply
    assert "did not confirm" in sign_in(visitor()).text
    assert not User.objects.exists()


def test_a_wrong_client_secret_is_reported_without_the_secret(connect, settings, caplog):
    settings.SWIM_CONNECT_CLIENT_SECRET = "mistyped"
    assert "did not confirm" in sign_in(visitor()).text
    for reason in ("401", "invalid_client", "Client unknown", "Check the secret"):
        assert reason in caplog.text
    assert "mistyped" not in caplog.text


def test_a_closed_account_stays_closed(connect):
    sign_in(visitor())
    User.objects.update(is_active=False)
    assert "account is closed" in sign_in(visitor()).text


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/", "/"), ("//example.org/", "/portal/"), ("javascript:x", "/portal/")],
)
def test_it_returns_only_to_this_site(connect, wanted, reached):
    client = visitor()
    assert client.get(callback_for(client, next=wanted)).url == reached


def test_it_is_offered_only_where_it_is_configured(db):
    assert "Sign in with VATSIM" not in visitor().get("/portal/login/").text
    assert visitor().get("/portal/connect/").status_code == 404


def test_attempts_from_one_address_are_limited(connect):
    client = visitor()
    urls = [client.get("/portal/connect/").url for _ in range(ATTEMPTS_A_MINUTE + 1)]
    assert [url.startswith(connect.url) for url in urls[-2:]] == [True, False]
