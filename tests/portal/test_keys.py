import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import connection
from django.utils import timezone

from apikeys import audit
from apikeys.keys import issue_key, revoke_key, rotate_key, save_key
from apikeys.models import ApiKey
from apikeys.portal import allowance
from tests.portal.visitors import KEYS, call_api, create_key, token_in


def rotate(client, key, hours=24):
    return client.post(f"{KEYS}{key.pk}/rotate/", {"overlap": hours})


def at_once(action, times=8):
    """How many of the threads were not refused."""
    barrier = Barrier(times)

    def attempt(_):
        barrier.wait()
        try:
            return bool(action())
        except ValidationError:
            return False
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as threads:
        return sum(threads.map(attempt, range(times)))


def test_a_key_is_shown_once_and_stored_nowhere(owner):
    response = owner.post(f"{KEYS}add/", {"name": "Mine", "tier": "developer"})
    token, key = token_in(response), ApiKey.objects.get()
    assert "no-store" in response["Cache-Control"]
    assert call_api(token) == 200
    pages = [
        owner.get(KEYS + page).text for page in ("", f"{key.pk}/change/", f"{key.pk}/history/")
    ]
    stored = [ApiKey.objects.values().get(), LogEntry.objects.values().get(), owner.session.items()]
    assert token[-40:] not in str([pages, stored, owner.cookies])


@pytest.mark.parametrize(("tier", "most"), [("public", 5), ("developer", 3)])
def test_a_quota_counts_live_keys(owner, tier, most):
    keys = [create_key(owner, tier)[0] for _ in range(most)]
    assert (
        f"You have {most} {tier} keys"
        in owner.post(f"{KEYS}add/", {"name": "x", "tier": tier}).text
    )
    owner.post(f"{KEYS}{keys[0].pk}/revoke/")
    assert call_api(create_key(owner, tier)[1]) == 200


def test_races_beat_neither_the_quota_nor_a_single_use(transactional_db):
    user = User.objects.create_user("racer")
    assert at_once(lambda: allowance.create_own_key(user, "developer", "Raced")) == 3
    key = user.api_keys.first()
    assert at_once(lambda: rotate_key(key, timedelta(hours=1))) == 1
    assert at_once(lambda: allowance.ask_for_key(user, "system", "Radar", "Why")) == 3
    asked = user.key_requests.first()
    allowance.approve(asked, user, "vnas", [])
    assert at_once(lambda: allowance.collect(asked)) == 1


def test_making_and_revoking_has_a_daily_limit(owner):
    for _ in range(allowance.MAX_KEYS_A_DAY):
        revoke_key(issue_key("public", "Spent", owner=owner.user)[0])
    assert "keys in a day" in owner.post(f"{KEYS}add/", {"name": "x", "tier": "public"}).text


@pytest.mark.parametrize(
    "typed",
    [
        "203.0.113.7, 2001:db8::/32",
        " 203.0.113.7\r\n2001:DB8::/32\r\n\r\n",
        "\ufeff203.0.113.7;\t2001:db8::/32,203.0.113.7,",
        '"203.0.113.7",\u00a0"2001:db8::/32"',
    ],
)
def test_changes_take_effect_at_once(owner, typed):
    key, token = create_key(owner)
    assert call_api(token) == 200
    changes = {"name": "Renamed", "allowed_ips": typed, "default_naming": "both"}
    owner.post(f"{KEYS}{key.pk}/change/", changes)
    key.refresh_from_db()
    assert (key.name, key.default_naming) == ("Renamed", "both")
    assert key.allowed_ips == ["203.0.113.7", "2001:db8::/32"]
    assert (call_api(token), call_api(token, REMOTE_ADDR="203.0.113.7")) == (401, 200)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"name": " "}, "required"),
        ({"name": "a\0b"}, "Null characters"),
        ({"name": "n" * 101}, "at most 100"),
        ({"allowed_ips": "10.0.0.300"}, "is not an IP address"),
        ({"allowed_ips": "10.0.0.1\0"}, "is not an IP address"),
        ({"allowed_ips": " ".join(f"10.0.0.{n}" for n in range(101))}, "at most 100 entries"),
        ({"allowed_ips": "1" * 10_001}, "at most 10,000"),
        ({"default_naming": "klingon"}, "valid choice"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(owner, fields, message):
    key, _ = create_key(owner)
    before = ApiKey.objects.values().get()
    for page in ("add/", f"{key.pk}/change/"):
        assert message in owner.post(KEYS + page, {"name": "x", "tier": "public"} | fields).text
    assert ApiKey.objects.values().get() == before


def test_an_edit_cannot_undo_a_revocation(db):
    key, token = issue_key("public", "Old")
    revoke_key(ApiKey.objects.get())
    key.name = "New"
    save_key(key, ["name"])
    assert call_api(token) == 401


@pytest.mark.parametrize(("hours", "old_status"), [(24, 200), (0, 401)])
def test_rotation_overlaps(owner, hours, old_status):
    key, old = create_key(owner)
    new = token_in(rotate(owner, key, hours))
    assert (call_api(old), call_api(new)) == (old_status, 200)
    key.refresh_from_db()
    assert abs(key.expires_at - timezone.now() - timedelta(hours=hours)) < timedelta(minutes=10)


def test_rotation_gains_no_right_and_no_time(owner):
    terms = {
        "can_write": False,
        "source": "phpvms",
        "allowed_sources": [],
        "callsign_prefixes": ["VPA"],
        "allowed_ips": ["10.0.0.0/8"],
        "expires_at": timezone.now() + timedelta(hours=2),
    }
    key, _ = issue_key("partner", "Airline", owner=owner.user, **terms)
    rotate(owner, key, 168)
    assert list(ApiKey.objects.values(*terms)) == [terms, terms]


def test_rotation_does_not_multiply_keys(owner):
    first, token = create_key(owner, "developer")
    rotate(owner, first)
    assert "rotated already" in rotate(owner, first).text
    second = ApiKey.objects.latest("pk")
    rotate(owner, second)
    assert call_api(token) == 401
    assert allowance.keys_held(owner.user) == {"developer": 1}
    revoke_key(ApiKey.objects.latest("pk"))
    assert allowance.keys_held(owner.user) == {}


def test_a_revoked_key_cannot_be_rotated_back_to_life(owner):
    key, token = create_key(owner)
    owner.get(f"{KEYS}{key.pk}/revoke/")
    assert call_api(token) == 200
    owner.post(f"{KEYS}{key.pk}/revoke/")
    assert "has ended" in rotate(owner, key).text
    assert (call_api(token), ApiKey.objects.count()) == (401, 1)


@pytest.mark.parametrize("span", ["hour", "day", "fortnight", "nonsense"])
def test_a_key_shows_its_own_use_and_errors(owner, stranger, span):
    key, token = create_key(owner)
    for path in ("/flights", "/flights", "/flights?phase=SLEEPING"):
        call_api(token, path)
    call_api(create_key(stranger)[1], "/flights?strata=THEIRS")
    audit.flush()
    page = owner.get(f"{KEYS}{key.pk}/change/", {"span": span})
    datasets = json.loads(page.context["usage"].chart)["datasets"]
    assert [sum(each["data"]) for each in datasets] == [2, 1]
    assert "INVALID_PARAMETER: phase" in page.text
    assert "THEIRS" not in page.text
