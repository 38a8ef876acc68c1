from playwright.sync_api import expect

from tests.browser.steps import HASTE, SCRIPT, create_key, press, sign_up
from tests.support.loopback import running_site


def test_a_webhook_is_made_and_tested_and_its_failure_is_explained(page, hub):
    page.add_init_script(HASTE)
    sign_up(page, hub, "hooked")
    create_key(page, "For a webhook")
    page.get_by_role("link", name="My webhooks").click()
    page.get_by_role("link", name="Create webhook").click()
    with running_site() as site:
        site.pages["/in"] = lambda request: request.answer(SCRIPT.encode(), 500)
        page.locator("[name=url]").fill(f"{site.url}/in")
        page.get_by_label("tmi.reroute").check()
        press(page, "Create webhook")
        expect(page.locator("#secret")).to_contain_text("whsec_")
        page.get_by_role("link", name="Done").click()
        page.get_by_role("link", name="Send a test").click()
        press(page, "Send a test")
        expect(page.locator("#deliveries")).to_contain_text(f"HTTP 500: {SCRIPT}")
    page.get_by_role("link", name="Delete").click()
    press(page, "Delete webhook")
    expect(page.get_by_text("The webhook is deleted")).to_be_visible()
