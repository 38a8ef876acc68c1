from datetime import timedelta

import pytest

from apikeys.keys import revoke_key, rotate_key
from apikeys.models import ApiKey
from swim.core.times import utc_now
from swim.webhooks.actions import follow_keys, webhooks_of
from swim.webhooks.models import Webhook
from tests.support.api import Api
from tests.support.snapshots import feed, pilot
from tests.webhooks.conftest import deliver


def test_a_key_makes_lists_and_ends_its_own(subscribe):
    mine, other = Api("public"), Api("public")
    made = subscribe([" Flight.Arrived", "tmi."], by=mine, filters={"airports": ["jfk"]})
    assert (made["channels"], made["format"]) == (["flight.arrived", "tmi.*"], "json")
    assert made["filters"] == {"airports": ["KJFK"]}
    path = f"/webhooks/{made['id']}"
    assert made.pop("secret") not in mine.get(path).text
    assert mine.data("/webhooks") == [made]

    assert other.data("/webhooks") == []
    for method, route in ("GET", path), ("DELETE", path), ("POST", f"{path}/test"):
        assert other.send(method, route).status_code == 404
    assert mine.send("DELETE", path).status_code == 200
    assert mine.data("/webhooks") == []


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"url": None}, "MISSING_PARAM"),
        ({"url": 7}, "INVALID_PARAMETER"),
        ({"url": "http://127.0.0.2/"}, "INVALID_PARAMETER"),
        ({"channels": []}, "MISSING_PARAM"),
        ({"channels": "tmi.*"}, "INVALID_PARAMETER"),
        ({"channels": ["flight.positions"]}, "INVALID_CHANNEL"),
        ({"channels": ["flight.landed"]}, "INVALID_CHANNEL"),
        ({"filters": {"airport": ["KJFK"]}}, "INVALID_FILTER"),
        ({"filter": {"airports": ["KJFK"]}}, "INVALID_PARAMETER"),
        ({"format": "slack"}, "INVALID_PARAMETER"),
    ],
)
def test_a_bad_request_names_its_fault(api, receiver, change, code):
    reply = api.post("/webhooks", {"url": receiver.url, "channels": ["tmi.*"]} | change)
    assert (reply.status_code, reply.json()["code"]) == (400, code)
    assert not Webhook.objects.exists()


def test_a_tier_limits_their_number_and_rotation_adds_none(subscribe, receiver):
    public = Api("public")
    subscribe(by=public), subscribe(by=public)
    new, _ = rotate_key(public.key, timedelta(hours=1))
    reply = public.post("/webhooks", {"url": receiver.url, "channels": ["tmi.*"]})
    assert (reply.status_code, reply.json()["code"]) == (409, "WEBHOOK_LIMIT")
    assert webhooks_of(new).count() == 2


def test_they_outlive_a_rotation_and_end_with_a_revocation(api, subscribe, receiver):
    subscribe()
    new, _ = rotate_key(api.key, timedelta(0))
    follow_keys()
    feed(pilot("UAL1"))
    deliver()
    revoke_key(new)
    feed(pilot("UAL1"), pilot("UAL2"))
    deliver()
    assert [event["data"]["callsign"] for event in receiver.events] == ["UAL1"]
    follow_keys()
    assert not Webhook.objects.exists()


def test_an_expired_keys_webhooks_are_sent_nothing_and_then_deleted(api, subscribe, receiver):
    subscribe()
    ApiKey.objects.filter(pk=api.key.pk).update(expires_at=utc_now())
    feed(pilot("UAL1"))
    deliver()
    assert receiver.requests == []
    follow_keys()
    assert not Webhook.objects.exists()
