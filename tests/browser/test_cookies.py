"""What a sign-in cookie cannot do."""

from playwright.sync_api import expect

from tests.browser.steps import sign_up
from tests.support.loopback import running_site

FIRST_MESSAGE = """url => new Promise(resolve => {
    window.socket = new WebSocket(url);
    socket.onmessage = event => resolve(JSON.parse(event.data));
})"""


def greeting(page, hub, path="/map/ws"):
    message = page.evaluate(FIRST_MESSAGE, hub.url().replace("http", "ws") + path)
    return message.get("code", message["type"])


def test_a_cookie_cannot_write_through_the_api(operator, hub, problems):
    status = operator.evaluate(
        """async () => (await fetch("/api/swim/v1/tmi/programs", {
            method: "POST",
            credentials: "include",
            headers: {"X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value},
            body: JSON.stringify({type: "GS", airport: "KSEA"}),
        })).status"""
    )
    assert status == 401
    assert greeting(operator, hub, "/api/swim/v1/ws") == "AUTH_FAILED"
    assert "401" in problems.pop()


def test_a_cookie_opens_no_socket_from_another_origin(operator, hub):
    assert greeting(operator, hub) == "connected"
    # Another port of the same host is the same site, so the browser does send the cookie.
    with running_site() as site:
        html = b'<link rel="icon" href="data:,">'
        site.pages["/"] = lambda request: request.answer(html, 200, {"Content-Type": "text/html"})
        operator.goto(site.url)
        assert greeting(operator, hub) == "AUTH_FAILED"


def test_a_socket_needs_a_session_and_ends_with_it(page, hub):
    page.goto(f"{hub.url()}/portal/login/")
    assert greeting(page, hub) == "AUTH_FAILED"
    sign_up(page, hub, "leaver")
    watcher = page.context.new_page()
    watcher.goto(page.url)
    assert greeting(watcher, hub) == "connected"
    page.locator("#logout-form").evaluate("form => form.submit()")
    expect(page.get_by_label("Username")).to_be_visible()
    watcher.wait_for_function("socket.readyState === WebSocket.CLOSED")
