from datetime import timedelta

from playwright.sync_api import expect

from swim.core.times import format_time, utc_now
from tests.browser.conftest import NARROW
from tests.browser.steps import HASTE, SCRIPT, play, press
from tests.support.snapshots import pilot, plan, prefile


def test_a_pilot_sees_a_hold_arrive_and_gives_a_ready_time(new_page, hub, connect):
    soon, end = (utc_now() + timedelta(minutes=minutes) for minutes in (30, 90))
    filed = plan("KLAX", "KSEA", deptime=f"{soon:%H%M}")
    play(
        hub, pilot(), prefiles=[prefile("ASA5", cid=int(connect.member["cid"]), flight_plan=filed)]
    )
    page = new_page(NARROW)
    page.add_init_script(HASTE)
    page.goto(f"{hub.url()}/status/")
    page.get_by_role("link", name="Sign in with VATSIM").click()
    briefing = page.locator(".briefing")
    expect(briefing).to_contain_text("No delay")

    page.get_by_label("ready to push back").fill(f"{soon:%H%M}z")
    stop = {"type": "GS", "airport": "KSEA", "end_time": format_time(end), "reason": SCRIPT}
    hub.api.post("/tmi/programs", json=stop)
    expect(briefing.locator(".large")).to_have_text(f"{end:%H:%M} UTC")
    expect(briefing).to_contain_text(SCRIPT)
    press(page, "Send")  # What was typed has outlasted the refreshes.
    expect(briefing).to_contain_text(f"{soon:%H:%M} UTC (TOBT)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
