from django.contrib.admin.models import LogEntry

from swim.webhooks.models import Webhook
from tests.portal.visitors import create_key, signed_in
from tests.webhooks.conftest import deliver

WEBHOOKS = "/portal/webhooks/webhook/"


def test_an_owner_makes_tests_and_ends_one_that_no_one_else_reaches(db, receiver):
    owner, stranger = signed_in("owner"), signed_in("stranger")
    form = {"key": create_key(owner)[0].pk, "url": receiver.url, "format": "json"}
    form |= {"channels": ["tmi.*"], "airports": "jfk; klax", "bbox": "50, 40, 0, 0"}
    assert "valid choice" in stranger.post(f"{WEBHOOKS}add/", form).text
    assert "public address" in owner.post(f"{WEBHOOKS}add/", form | {"url": "http://[::1]/"}).text
    shown = owner.post(f"{WEBHOOKS}add/", form).text
    webhook = Webhook.objects.get()
    assert webhook.secret in shown
    assert webhook.filters["airports"] == ["KJFK", "KLAX"]

    page = f"{WEBHOOKS}{webhook.pk}"
    assert "127.0.0.1" in owner.get(WEBHOOKS).text
    for url in (WEBHOOKS, f"{page}/change/", f"{page}/test/", f"{page}/end/"):
        assert "127.0.0.1" not in stranger.post(url, follow=True).text
    receiver.answers = [(b"<b>No</b>", 403)]
    owner.post(f"{page}/test/")
    deliver()
    detail = owner.get(f"{page}/change/").text
    assert "HTTP 403: &lt;b&gt;No&lt;/b&gt;" in detail
    assert webhook.secret not in detail
    owner.post(f"{page}/end/")
    assert not Webhook.objects.exists()
    assert "hush" not in str(list(LogEntry.objects.values()))
