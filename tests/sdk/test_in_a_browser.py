"""The TypeScript SDK as plain modules, in a page of another origin than the hub's."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.conftest import CHROMIUM, QUIET
from tests.sdk import builds
from tests.sdk.traffic import departed, push
from tests.support.loopback import running_site
from tests.support.processes import wait_until

pytestmark = [pytest.mark.toolchain, pytest.mark.browser]

LISTEN = """async ([key, url, airline]) => {
    const { SwimClient, SwimRestClient } = await import("/index.js");
    window.rest = new SwimRestClient(key, { url, naming: "legacy" });
    window.heard = [];
    const stream = new SwimClient(key, { url, reconnectIntervalMs: 50 });
    stream.on("flight.departed", (event) => heard.push(event.gufi));
    stream.subscribe(["flight.departed"], { callsign_prefix: [airline] });
    await stream.connect();
}"""


def module(path):
    headers = {"Content-Type": "text/javascript"}
    return lambda request: request.answer(path.read_bytes(), headers=headers)


def test_it_resumes_and_reads(built, hub, proxy, airline):
    builds.need(CHROMIUM)
    dist = built(builds.typescript)[-1].parent
    with running_site() as site, sync_playwright() as playwright:
        site.pages = {f"/{path.name}": module(path) for path in dist.glob("*.js")}
        site.pages["/"] = b"<!doctype html>"
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET).new_page()
        page.goto(site.url)
        page.evaluate(LISTEN, [hub.key, proxy.url, airline])

        proxy.cut()
        push(hub, departed(f"{airline}1"))
        proxy.mend()
        [gufi] = wait_until(lambda: page.evaluate("heard"), "the departure")
        reply = page.evaluate("(gufi) => rest.getFlight({ gufi })", gufi)
        assert reply["data"]["identity"]["callsign"] == f"{airline}1"
        missing = page.evaluate("rest.getFlight({ gufi: 'NONE' }).catch((error) => error.name)")
        assert missing == "NotFoundError"
