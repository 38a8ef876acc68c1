import shlex

import httpx
from playwright.sync_api import expect

from tests.browser.steps import SCRIPT, create_key, press, sign_up


def test_sign_up_create_a_key_use_it_and_revoke_it(new_page, hub):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    sign_up(page, hub, "newcomer")
    token = create_key(page, "My tracker")
    press(page, "Copy the key")
    expect(page.get_by_text("Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == token

    _curl, _flag, header, url = shlex.split(page.locator("#curl").inner_text())
    headers = [header.split(": ")]
    assert httpx.get(url, headers=headers).json()["success"]

    page.reload()
    assert token not in page.content()
    page.get_by_role("link", name="Revoke").click()
    press(page, "Revoke key")
    expect(page.get_by_text("The key is revoked.")).to_be_visible()
    assert httpx.get(url, headers=headers).status_code == 401


def test_sign_in_through_vatsim_connect(page, hub):
    page.goto(f"{hub.url()}/portal/")
    page.get_by_role("link", name="Sign in with VATSIM").click()
    expect(page.get_by_text("You have 0 of 5 public keys")).to_be_visible()
    expect(page.get_by_text("Web One").first).to_be_visible()


def test_ask_be_approved_and_collect(page, operator, hub):
    sign_up(page, hub, "airline")
    page.get_by_role("link", name="ask for a partner or system key").click()
    page.locator("[name=name]").fill("Our ACARS")
    page.get_by_label("Reason").fill(SCRIPT)
    press(page, "Send request")
    expect(page.get_by_text("Your request is sent")).to_be_visible()

    operator.reload()
    operator.get_by_role("link", name="1 key request").click()
    operator.get_by_role("link", name="Our ACARS").click()
    operator.get_by_role("link", name="Approve").click()
    expect(operator.get_by_text(f"partner key: {SCRIPT}")).to_be_visible()
    operator.get_by_label("Callsign prefixes").fill("vpa")
    press(operator, "Approve request")
    expect(operator.get_by_text("The user collects the key")).to_be_visible()

    page.reload()
    page.get_by_role("link", name="Collect key").click()
    press(page, "Collect key")
    flight = {"callsign": "VPA1", "dept_icao": "KLAX", "dest_icao": "KSFO"}
    partner = hub.client(page.locator("#token").inner_text())
    assert partner.post("/ingest/adl", json={"flights": [flight]}).json()["data"]["created"] == 1


def test_a_keys_name_stays_text_and_its_pages_stay_its_owners(new_page, operator, hub, problems):
    owner, other = new_page(), new_page()
    sign_up(owner, hub, "owner")
    token = create_key(owner, SCRIPT)
    owner.get_by_role("link", name="Done").click()
    press(owner, "Save")
    owner.get_by_role("link", name=SCRIPT, exact=True).last.click()
    owner.wait_for_url("**/change/")
    root = owner.url.removesuffix("change/")
    for reader, url in ((owner, root), (operator, root.replace("/portal/", "/admin/"))):
        for action in ("change/", "history/", "rotate/", "revoke/"):
            reader.goto(url + action)
            expect(reader.locator("#main")).to_contain_text(SCRIPT)
    assert not problems

    sign_up(other, hub, "other")
    csrf = other.locator("[name=csrfmiddlewaretoken]").first.input_value()
    for action in ("change/", "history/", "rotate/", "revoke/"):
        form = {"csrfmiddlewaretoken": csrf, "name": "Taken", "overlap": 0}
        for reply in (
            other.request.get(root + action),
            other.request.post(root + action, form=form),
        ):
            assert "onerror" not in reply.text()
    assert hub.client(token).get("/flights").status_code == 200
