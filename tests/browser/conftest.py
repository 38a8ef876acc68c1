"""A real Chromium. A console error, or a request for another host, fails the test."""

from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.steps import sign_in_as_operator
from tests.portal.vatsim_connect import running_connect
from tests.support.hubs import EmbeddedHub
from tests.support.processes import PATIENCE_SECONDS

CHROMIUM = Path("/usr/bin/chromium")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
WIDE, NARROW = {"width": 1440, "height": 900}, {"width": 390, "height": 844}


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
            if not CHROMIUM.exists():
                item.add_marker(pytest.mark.skip(reason=f"there is no browser at {CHROMIUM}"))


@pytest.fixture(scope="package")
def browser():
    """Not for the session: while Playwright's event loop runs, Django refuses all queries."""
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def problems():
    """A test that provokes one on purpose checks it and takes it out."""
    found = []
    yield found
    assert not found


@pytest.fixture
def new_page(browser, problems):
    """Each call opens a page with cookies of its own."""
    contexts = []

    def on_console(message):
        if message.type == "error":
            problems.append(f"{message.text} ({message.location.get('url')})")

    def on_request(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            problems.append(f"a request for another host: {request.url}")

    def open_page(viewport=WIDE, **options):
        context = browser.new_context(viewport=viewport, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_SECONDS * 1000)
        context.on("request", on_request)
        context.on("console", on_console)
        context.on("weberror", lambda error: problems.append(str(error.error)))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="package")
def connect():
    with running_connect() as site:
        yield site


@pytest.fixture(scope="package")
def hub(tmp_path_factory, connect):
    settings = connect.settings | {"SWIM_WEBHOOK_NETWORKS": "127.0.0.1"}
    with EmbeddedHub(tmp_path_factory.mktemp("hub"), **settings) as hub:
        yield hub
        assert "Traceback" not in hub.servers[0].output


@pytest.fixture(scope="package")
def operators_cookies():
    return {}


@pytest.fixture
def operator(new_page, hub, operators_cookies):
    """A page that is signed in to the admin."""
    if cookies := operators_cookies.get(hub.url()):
        page = new_page(storage_state=cookies)
        page.goto(f"{hub.url()}/admin/")
    else:
        page = new_page()
        sign_in_as_operator(page, hub)
        operators_cookies[hub.url()] = page.context.storage_state()
    return page
