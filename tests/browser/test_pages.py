"""Every page renders with no console error, and fits a desktop and a phone."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from swim.core.times import format_time, utc_now
from tests.browser.conftest import NARROW, WIDE
from tests.browser.steps import play
from tests.support.snapshots import pilot


def check(page, url):
    assert page.goto(url).ok, url
    expect(page.locator("h1, h2").locator("visible=true").first).to_be_visible()
    for viewport in (NARROW, WIDE):
        page.set_viewport_size(viewport)
        # A chart takes a moment to follow the window.
        page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def links(page, selector):
    return page.locator(selector).evaluate_all("links => links.map(link => link.href)")


@pytest.mark.parametrize(("site", "least"), [("admin", 20), ("portal", 4)])
def test_each_list_its_add_page_and_its_first_row(operator, hub, site, least):
    play(hub, pilot("JBU7"))
    end = format_time(utc_now() + timedelta(hours=1))
    hub.api.post("/tmi/programs", json={"type": "GS", "airport": "KDEN", "end_time": end})
    root = f"{hub.url()}/{site}/"
    check(operator, root)
    seen = 0
    for url in links(operator, f"#nav-sidebar-apps a[href^='/{site}/']"):
        check(operator, url)
        further = links(operator, "a[href$='/add/']")[-1:] + links(operator, "#result_list a")[:1]
        for each in further:
            check(operator, each)
        seen += 1 + len(further)
    assert seen >= least


def test_the_other_pages(page, operator, hub, problems):
    for path in ("/portal/login/", "/portal/signup/", "/admin/login/", "/docs/"):
        check(page, hub.url() + path)
    expect(page.locator(".opblock-summary").first).to_contain_text("Flights, by callsign")
    expect(page.locator("#start")).to_contain_text(f"{hub.url()}/api/swim/v1/flights")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_class("dark-mode")
    for path in (
        "/",
        "/status/",
        "/airports/KJFK/",
        "/portal/password_change/",
        "/admin/tmi/program/demand/?airport=KJFK",
    ):
        check(operator, hub.url() + path)

    assert page.goto(f"{hub.url()}/nowhere").status == 404
    expect(page.get_by_text("There is no such page")).to_be_visible()
    assert "404" in problems.pop()
