"""Steps that several browser tests take."""

import json
import re

from swim.core.times import format_time, utc_now
from tests.portal.visitors import PASSWORD
from tests.support.processes import wait_until
from tests.support.snapshots import snapshot

SCRIPT = "<script>console.error('ran')</script><img src=x onerror=console.error(1)>"
HASTE = "{ const every = setInterval; window.setInterval = (job, ms) => every(job, ms / 20); }"


def first_start(hub, pattern):
    return re.search(pattern, (hub.folder / "data" / "first-start.txt").read_text())[1]


def sign_in_as_operator(page, hub):
    page.goto(f"{hub.url()}/admin/")
    page.get_by_label("Username").fill("operator")
    page.get_by_label("Password").fill(first_start(hub, r"Password: (\S+)"))
    press(page, "Sign in")
    page.wait_for_url("**/admin/")


def sign_up(page, hub, name):
    page.goto(f"{hub.url()}/portal/")
    page.get_by_role("link", name="Create an account").click()
    page.wait_for_url(re.compile("/signup/"))
    page.get_by_label("Username").fill(name)
    for field in ("password1", "password2"):
        page.locator(f"[name={field}]").fill(PASSWORD)
    press(page, "Create an account")
    page.wait_for_url("**/apikey/")


def create_key(page, name):
    page.get_by_role("link", name="Create key").click()
    page.get_by_label(re.compile(r"^\s*Name")).fill(name)
    press(page, "Create key")
    return page.locator("#token").inner_text()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def play(hub, *pilots, prefiles=(), **stations):
    """Health gives a snapshot's time in whole seconds, so each must have a second of its own."""
    last = hub.health()["checks"]["feed"]["updated_at"]
    wait_until(lambda: format_time(utc_now()) != last)
    hub.play(json.dumps(json.loads(snapshot(pilots, prefiles)) | stations).encode())
