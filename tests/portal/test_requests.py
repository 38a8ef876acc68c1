import pytest

from apikeys.models import ApiKey, KeyRequest
from swim.web.operators.groups import KEY_MANAGERS
from tests.portal.visitors import REQUESTS, call_api, signed_in, token_in


@pytest.fixture
def asked(owner):
    owner.post(f"{REQUESTS}add/", {"name": "Airline", "tier": "partner", "reason": "Our PIREPs"})
    return KeyRequest.objects.get()


@pytest.fixture
def decide(asked):
    manager = signed_in("manager", KEY_MANAGERS)
    return lambda verb, **form: manager.post(f"/admin/apikeys/keyrequest/{asked.pk}/{verb}/", form)


def test_an_approved_key_is_collected_once_by_its_owner(owner, asked, decide):
    collect = f"{REQUESTS}{asked.pk}/collect/"
    assert "is pending" in owner.post(collect).text
    decide("approve", callsign_prefixes="vpa, dal", source="phpvms")
    assert not ApiKey.objects.exists()
    assert call_api(token_in(owner.post(collect))) == 200
    assert "is collected" in owner.post(collect).text
    assert "is collected" in decide("approve", callsign_prefixes="UAL").text
    key = ApiKey.objects.get(owner=owner.user, tier="partner", source="phpvms", can_write=True)
    assert key.callsign_prefixes == ["VPA", "DAL"]


@pytest.mark.parametrize(
    ("typed", "message"), [("", "needs the callsign"), ("V*", "not the start")]
)
def test_a_partner_is_approved_only_with_prefixes(decide, typed, message):
    assert message in decide("approve", callsign_prefixes=typed).text
    assert KeyRequest.objects.get().status == "pending"


def test_an_approval_can_be_withdrawn_with_a_reason(owner, asked, decide):
    decide("approve", callsign_prefixes="VPA")
    decide("decline", answer="VPA is another airline")
    assert "VPA is another airline" in owner.get(f"{REQUESTS}{asked.pk}/change/").text
    assert "is declined" in owner.post(f"{REQUESTS}{asked.pk}/collect/").text
    assert not ApiKey.objects.exists()


def test_a_request_needs_a_reason(owner):
    assert "required" in owner.post(f"{REQUESTS}add/", {"name": "x", "tier": "system"}).text
    assert not KeyRequest.objects.exists()
