import os
import subprocess
import sys
from datetime import timedelta
from ipaddress import ip_network

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.db.models import F

from apikeys.portal.sign_in import ATTEMPTS_A_MINUTE, SIGN_UPS_AN_HOUR
from tests.portal.visitors import PASSWORD, visitor
from tests.support.data import ROOT

pytestmark = pytest.mark.django_db


def sign_up(client, name="newcomer", password=PASSWORD, **extra):
    form = {"username": name, "password1": password, "password2": password}
    return client.post("/portal/signup/", form | extra)


def sign_in(client, password=PASSWORD, name="owner", site="portal", **options):
    return client.post(f"/{site}/login/", {"username": name, "password": password}, **options)


def test_signing_up_makes_no_staff():
    client = visitor()
    sign_up(client, is_staff="on", is_superuser="on")
    user = get_user(client)
    assert (user.username, user.is_staff, user.is_superuser) == ("newcomer", False, False)


@pytest.mark.parametrize(
    ("name", "password", "message"),
    [
        ("OWNER", PASSWORD, "already exists"),
        ("VATSIM-1234567", PASSWORD, "reserved"),
        ("<b>", PASSWORD, "valid username"),
        ("newcomer", "password123", "too common"),
        ("newcomer", "x7!", "too short"),
    ],
)
def test_a_bad_sign_up_says_why(owner, name, password, message):
    assert message in sign_up(visitor(), name, password).text
    assert User.objects.count() == 1


def test_sign_ups_from_one_address_are_limited():
    client = visitor()
    replies = [sign_up(client, f"user{number}") for number in range(SIGN_UPS_AN_HOUR + 1)]
    assert "Too many sign-ups" in replies[-1].text
    assert User.objects.count() == SIGN_UPS_AN_HOUR


def test_sign_up_can_be_off(settings):
    settings.SWIM_SIGNUP = False
    assert sign_up(visitor()).status_code == 404
    assert "Create an account" not in visitor().get("/portal/login/").text


@pytest.mark.parametrize(("choice", "expected"), [("", "False"), ("on", "True")])
def test_a_public_host_turns_sign_up_off_unless_told(choice, expected):
    env = os.environ | {"SWIM_PUBLIC_HOST": "swim.example.org", "SWIM_SIGNUP": choice}
    code = "from swim import settings; print(settings.SWIM_SIGNUP)"
    output = subprocess.check_output([sys.executable, "-c", code], env=env, cwd=ROOT, text=True)
    assert output.strip() == expected


@pytest.mark.parametrize("site", ["portal", "admin"])
def test_wrong_passwords_lock_out_that_address_for_a_while(owner, site):
    guesser = visitor()
    statuses = [sign_in(guesser, "wrong", site=site).status_code for _ in range(5)]
    assert statuses == [200, 200, 200, 200, 429]
    locked = sign_in(guesser, headers={"X-Forwarded-For": "203.0.113.9"})
    assert (locked.status_code, "15 minutes" in locked.text) == (429, True)
    assert not get_user(guesser).is_authenticated
    assert sign_in(visitor()).status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in(guesser).status_code == 302


def test_behind_a_proxy_the_caller_is_locked_out_and_not_the_proxy(owner, settings):
    settings.SWIM_TRUSTED_PROXIES = [ip_network("198.18.0.0/15")]
    proxy = visitor()
    for _ in range(5):
        sign_in(proxy, "wrong", headers={"X-Forwarded-For": "203.0.113.1"})
    assert sign_in(proxy, headers={"X-Forwarded-For": "203.0.113.1"}).status_code == 429
    assert sign_in(proxy, headers={"X-Forwarded-For": "203.0.113.2"}).status_code == 302


def test_trying_many_names_is_limited_too():
    client = visitor()
    replies = [sign_in(client, name=f"user{number}") for number in range(ATTEMPTS_A_MINUTE + 1)]
    assert ["Too many sign-ins" in reply.text for reply in replies[-2:]] == [False, True]


@pytest.mark.parametrize("name", ["a\0b", "n" * 5000, "", "\u202e\U0001f6eb"])
def test_odd_names_are_merely_refused(name):
    assert sign_in(visitor(), name=name).status_code == 200
