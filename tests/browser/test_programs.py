"""A flow manager's evening."""

from datetime import timedelta

from playwright.sync_api import expect

from swim.core.times import format_time, utc_now
from tests.browser.steps import press, sign_in_as_operator


def file(hub, callsign, lands):
    times = {"etd_utc": format_time(lands - timedelta(hours=1)), "eta_utc": format_time(lands)}
    row = {"callsign": callsign, "dept_icao": "KDCA", "dest_icao": "KBOS", **times}
    assert hub.api.post("/ingest/adl", json={"flights": [row]}).status_code == 200


def test_a_manager_issues_with_bookings_exempts_copies_and_sees_the_page_change(new_page, hub):
    page = new_page(locale="en-US", permissions=["clipboard-read", "clipboard-write"])
    sign_in_as_operator(page, hub)
    lands = utc_now().replace(second=0) + timedelta(hours=2)
    for callsign in ("EVT1", "EVT2", "EVT3"):
        file(hub, callsign, lands)
    booked = lands - timedelta(minutes=30)

    page.goto(f"{hub.url()}/admin/tmi/program/add/?airport=KBOS")
    page.get_by_label("Program rate").fill("6")
    page.get_by_label("End (UTC)").fill("+300")
    page.locator("textarea[name=bookings]").fill(f"Callsign\tEDCT\nevt1\t{booked:%H:%M}Z\n")
    press(page, "Preview")
    press(page, "Issue")

    def row(callsign):
        return page.locator("#slots tr", has_text=callsign)

    expect(row("EVT1")).to_contain_text(f"{booked:%H:%M}")
    expect(row("EVT1")).to_contain_text("BOOKING")
    press(page, "Exempt EVT2")
    expect(row("EVT2")).to_contain_text("EXEMPT: MANAGER")
    press(page, "Copy advisory " + page.locator("#advisories summary").first.inner_text()[:3])
    expect(page.get_by_text("Copied")).to_be_visible()
    assert "BOS/ZBW" in page.evaluate("navigator.clipboard.readText()").splitlines()[0]

    # What is half typed outlasts a refresh.
    typed = page.get_by_label("EDCT for EVT3")
    typed.fill("+1")
    file(hub, "EVT4", lands)
    name = hub.api.get("/tmi/programs?airport=KBOS").json()["data"]["gdp_programs"][0]["program_id"]
    hub.api.patch(f"/tmi/programs/{name}", json={"reason": "Snow"})
    expect(row("EVT4")).to_be_visible()
    expect(page.locator("#terms")).to_contain_text("Snow")
    page.keyboard.type("00\n")
    expect(row("EVT3")).to_contain_text("ASSIGNED: MANAGER")

    page.get_by_label("Search the flights").fill("evt4")
    expect(page.locator("#slots tbody tr")).to_have_count(1)
    hub.api.post(f"/tmi/programs/{name}/release")
