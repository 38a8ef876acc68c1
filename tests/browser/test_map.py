import re
from datetime import timedelta

from playwright.sync_api import expect

from swim.core.times import utc_now
from tests.browser.steps import HASTE, SCRIPT, play, press
from tests.network.stations import atis, controller
from tests.support.hubs import EmbeddedHub
from tests.support.processes import wait_until
from tests.support.snapshots import KJFK, KLAX, pilot, plan, prefile, snapshot

# Where an aircraft is on the screen, and the colour of the canvas there.
LOOK = """async callsign => {
    const {aircraft} = await import("/static/swim/map/main.js");
    const flight = [...aircraft.flights.values()].find(each => each.callsign === callsign);
    if (!flight) return null;
    const canvas = document.getElementById("aircraft");
    const [box, frame] = [canvas, aircraft.map.getContainer()].map(e => e.getBoundingClientRect());
    const inMap = aircraft.map.latLngToContainerPoint([flight.lat, flight.lon]);
    const {x, y} = inMap.add([frame.x, frame.y]);
    const pixel = canvas.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data;
    return {x, y, lon: flight.lon, colour: [...pixel]};
}"""
EN_ROUTE, DELAYED, UNCONTROLLED = map(bytes.fromhex, ("38bdf8", "fbbf24", "64748b"))


def open_map(page, hub):
    """With its timers stopped, so that only the stream can tell it of a change."""
    frames = []
    page.add_init_script("window.setInterval = () => {}")
    page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(f)))
    page.goto(hub.url())
    wait_until(lambda: page.title() and any("subscribed" in frame for frame in frames))


def ask(page, question):
    names = "{scene, route, airports, airspace}"
    return page.evaluate(f"import('/static/swim/map/main.js').then(({names}) => {question})")


def drawn(page, callsign, colour):
    def spot():
        seen = page.evaluate(LOOK, callsign)
        close = seen and all(abs(a - b) < 40 for a, b in zip(seen["colour"], colour, strict=False))
        return seen if close else None

    return wait_until(spot, f"{callsign} to be drawn")


def test_aircraft_are_drawn_moved_found_and_described(operator, hub):
    remarked = pilot(flight_plan=plan(remarks=SCRIPT))
    parked = pilot("SWA8", KJFK, flight_plan=plan("KJFK", "KLAS"))
    play(hub, remarked, parked)
    open_map(operator, hub)
    before = drawn(operator, "UAL123", EN_ROUTE)
    play(hub, remarked | {"longitude": -104.65}, parked)
    wait_until(lambda: drawn(operator, "UAL123", EN_ROUTE)["lon"] > before["lon"])

    spot = drawn(operator, "UAL123", EN_ROUTE)
    operator.mouse.click(spot["x"], spot["y"])
    card = operator.locator("#flight")
    expect(card).to_contain_text("KLAX → KJFK")
    expect(card).to_contain_text(SCRIPT)
    expect(card).to_contain_text("John F Kennedy")
    assert ask(operator, "route.flown.length && route.ahead.length")

    operator.get_by_label("Callsign or airport").fill(" swa 8")
    operator.keyboard.press("Enter")
    expect(card.get_by_role("heading")).to_have_text("SWA8")
    assert not re.search(r"swim_(sys|par|dev|pub)_", operator.content())

    operator.goto(f"{hub.url()}/admin/flights/swimflight/?q=UAL123")
    operator.get_by_role("link", name="UAL123").click()
    expect(operator.locator("#content")).to_contain_text(SCRIPT)


def test_an_airport_is_found_by_name_and_its_view_and_board_are_shared(operator, hub):
    staff = {"controllers": [controller("NY_APP")], "atis": [atis("KJFK_ATIS", SCRIPT)]}
    play(hub, pilot(), prefiles=[prefile("PRE1")], **staff)
    open_map(operator, hub)
    card = operator.locator("#flight")
    operator.get_by_label("Callsign or airport").fill("kennedy")
    operator.get_by_role("button", name="KJFK").click()
    expect(card).to_contain_text(SCRIPT)
    wait_until(lambda: ask(operator, "airspace.sectors.length"))
    operator.wait_for_url(re.compile(r"airport=KJFK"))
    operator.wait_for_url(re.compile(r"at=40\.6\d+,-73\.\d+,13"))

    operator.reload()
    card.get_by_role("link", name="Arrivals and departures").click()
    expect(operator.locator(".atis")).to_have_text(SCRIPT)
    operator.get_by_role("link", name="PRE1").click()
    expect(card).to_contain_text("Prefiled")


def test_a_gdp_is_previewed_issued_and_seen_without_a_reload(operator, hub):
    soon = plan("KLAX", "KJFK", deptime=f"{utc_now() + timedelta(minutes=30):%H%M}")
    play(hub, *(pilot(f"DAL{number}", KLAX, flight_plan=soon) for number in range(1, 5)))
    watcher = operator.context.new_page()
    open_map(watcher, hub)
    watcher.evaluate("window.isSamePage = true")
    watcher.get_by_label("Colour by").select_option("control")
    drawn(watcher, "DAL4", UNCONTROLLED)

    operator.get_by_role("link", name="Programs").click()
    operator.get_by_label("Airport", exact=True).fill("jfk")
    operator.get_by_role("button", name="Show demand").click()
    operator.get_by_role("link", name="New program").click()
    operator.get_by_label("Program rate").fill("4")
    operator.get_by_label("End (UTC)").fill(f"{utc_now() + timedelta(hours=9):%Y-%m-%dT%H:%M}")
    operator.get_by_label("Reason").fill(SCRIPT)
    press(operator, "Preview")
    expect(operator.get_by_role("row").filter(has_text="DAL")).to_have_count(4)
    operator.wait_for_function("() => Chart.getChart(document.querySelector('canvas.chart'))")
    assert hub.api.get("/tmi/programs").json()["data"]["gdp_programs"] == []
    press(operator, "Issue")

    expect(watcher.locator("#programs")).to_contain_text("GDP KJFK")
    expect(watcher.locator("#programs")).to_contain_text(SCRIPT)
    expect(watcher.locator(".place-label")).to_contain_text(["GDP KJFK"])
    drawn(watcher, "DAL4", DELAYED)

    operator.get_by_role("link", name="Release").click()
    press(operator, "Release")
    expect(watcher.locator("#programs")).not_to_contain_text("GDP KJFK")
    drawn(watcher, "DAL4", UNCONTROLLED)
    assert watcher.evaluate("isSamePage")


def test_the_printed_link_opens_a_demo_that_says_it_is_generated(page, tmp_path):
    with EmbeddedHub(tmp_path, "--demo") as demo:
        page.goto(
            re.search(r"\S+/enter\S+", (tmp_path / "data/demo/first-start.txt").read_text())[0]
        )
        expect(page.get_by_text("none of these flights is real")).to_be_visible()
        expect(page.locator("#count")).to_have_text(re.compile(r"\d{3} aircraft"))
        assert "token=" not in page.url + demo.servers[0].output
        page.close()


def test_a_public_map_warns_of_stale_data_and_outlasts_a_restart(page, tmp_path, problems):
    with EmbeddedHub(tmp_path, SWIM_PUBLIC_MAP="on") as hub:
        hub.play(snapshot([pilot()], time=utc_now() - timedelta(minutes=4)))
        page.add_init_script(HASTE)
        page.goto(hub.url())
        expect(page.get_by_role("alert")).to_contain_text("This data is stale")
        hub.play(snapshot([pilot(), pilot("SWA8", KLAX)]))
        expect(page.get_by_role("alert")).to_be_hidden()
        expect(page.locator("#count")).to_have_text("2 aircraft")
        assert not problems

        hub.servers[0].stop()
        expect(page.get_by_role("alert")).to_contain_text("The hub does not answer")
        hub.wait_for(hub.servers[0].start())
        play(hub, pilot(), pilot("SWA8", KLAX), pilot("JBU7", KJFK))
        expect(page.locator("#count")).to_have_text("3 aircraft")
        expect(page.get_by_role("alert")).to_be_hidden()
        page.close()
        problems.clear()  # The browser reports each request that found no hub.
