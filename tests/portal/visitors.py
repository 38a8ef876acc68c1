"""Clients of the site, each from an address of its own, and so with limits of its own."""

from ipaddress import ip_address
from itertools import count

from django.contrib.auth.models import Group, User
from django.test import Client

from apikeys.keys import TOKEN
from swim.core import API_ROOT

KEYS, REQUESTS = "/portal/apikeys/apikey/", "/portal/apikeys/keyrequest/"
PASSWORD = "holding-short-27R"
_addresses = count(int(ip_address("198.18.0.1")))


def visitor(**options):
    return Client(REMOTE_ADDR=str(ip_address(next(_addresses))), **options)


def signed_in(name, group=None, **attributes):
    client = visitor()
    client.user = User.objects.create_user(
        name, password=PASSWORD, **{"is_staff": bool(group)} | attributes
    )
    client.user.groups.set(Group.objects.filter(name=group))
    client.force_login(client.user)
    return client


def token_in(response):
    return TOKEN.search(response.text)[0]


def create_key(client, tier="public", name="Mine", **fields):
    token = token_in(client.post(f"{KEYS}add/", {"name": name, "tier": tier, **fields}))
    return client.user.api_keys.latest("pk"), token


def call_api(token, path="/flights", **options):
    return Client().get(API_ROOT + path, headers={"X-API-Key": token}, **options).status_code
