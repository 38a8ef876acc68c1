import pytest

from apikeys import audit
from apikeys.keys import issue_key
from apikeys.models import ApiKey
from swim.web.operators.groups import KEY_MANAGERS
from tests.portal.visitors import call_api, signed_in, token_in

KEYS, LOG = "/admin/apikeys/apikey/", "/admin/apikeys/auditentry/"


@pytest.fixture
def manager(db):
    return signed_in("manager", KEY_MANAGERS)


def test_a_key_is_issued_to_a_user(manager):
    form = {"name": "Airline", "tier": "partner", "owner": "manager", "callsign_prefixes": "vpa"}
    assert call_api(token_in(manager.post(f"{KEYS}add/", form))) == 200
    key = ApiKey.objects.get(owner=manager.user, source="virtual_airline")
    assert key.callsign_prefixes == ["VPA"]


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"tier": "partner"}, "needs the callsign prefixes"),
        ({"tier": "public", "source": "vnas"}, "cannot write"),
        ({"tier": "system", "owner": "nobody"}, "no user with that name"),
        ({"tier": "system", "owner": "a\0"}, "Null characters"),
    ],
)
def test_a_key_that_cannot_be_issued_says_why(manager, form, message):
    assert message in manager.post(f"{KEYS}add/", {"name": "x"} | form).text
    assert not ApiKey.objects.exists()


def test_write_terms_can_be_changed_but_not_the_tier(manager):
    key, _ = issue_key("partner", "Airline", callsign_prefixes=["VPA"])
    url = f"{KEYS}{key.pk}/change/"
    form = {"name": "x", "tier": "system", "source": "vam", "allowed_sources": "ACARS hoppie"}
    assert "needs the callsign prefixes" in manager.post(url, form).text
    manager.post(url, form | {"callsign_prefixes": "dal"})
    stored = ApiKey.objects.values_list("tier", "can_write", "allowed_sources", "callsign_prefixes")
    assert stored.get() == ("partner", False, ["acars", "hoppie"], ["DAL"])


def test_a_key_can_be_given_an_end(manager):
    key, token = issue_key("public", "Old")
    form = {"name": "Old", "expires_at_0": "2020-01-01", "expires_at_1": "00:00"}
    manager.post(f"{KEYS}{key.pk}/change/", form)
    assert call_api(token) == 401


def test_the_audit_log_is_searched_by_key_address_path_and_outcome(manager):
    key, token = issue_key("public", "One")
    call_api(token)
    call_api("wrong", "/positions", REMOTE_ADDR="203.0.113.7")
    audit.flush()

    def statuses(**query):
        return [entry.status for entry in manager.get(LOG, query).context["cl"].result_list]

    assert statuses() == [401, 200]
    assert statuses(q=f" {key.prefix}…") == [200]
    assert statuses(q="203.0.113.7") == statuses(q="/Positions") == [401]
    assert statuses(outcome="errors") == [401]
    assert statuses(q="swim_pub_0000000000") == []


def test_the_audit_log_outlives_a_key(manager):
    key, token = issue_key("public", "Gone")
    call_api(token)
    audit.flush()
    key.delete()
    (entry,) = manager.get(LOG).context["cl"].result_list
    assert "/flights" in manager.get(f"{LOG}{entry.pk}/change/").text
