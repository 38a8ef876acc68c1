import csv
import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from swim.core.times import utc_now
from tests.tmi import as_manager
from tests.tmi.test_admin import PROGRAMS, staff, submit
from tests.tmi.traffic import EN_ROUTE, MINUTE, airborne, gdp, noon, stored, worked_example
from tmi.models import Program, Reroute


@pytest.fixture
def manager(db):
    return staff("view", "add", "change", "delete")


@pytest.fixture
def path(db):
    worked_example(noon())
    return f"{PROGRAMS}{as_manager.issue(gdp(noon(), end_time=noon() + 15 * MINUTE), 'test').pk}"


def listed(page):
    return html.fromstring(page.content).xpath("//*[@id='slots']//tbody//th/text()")


def test_the_list_has_the_next_edcts_first_and_is_searched_sorted_and_exported(manager, path):
    page = manager.get(f"{path}/change/")
    assert listed(page) == ["AAL1", "BAW1", "AAL2", "BAW2", "CPA1", "XAA1"]
    assert "3 slots run past the end" in page.text
    query = {"q": "baw kdca", "sort": "-delay"}
    assert listed(manager.get(f"{path}/change/", query)) == ["BAW2", "BAW1"]
    rows = csv.DictReader(io.StringIO(manager.get(f"{path}/export/", query).text))
    assert [(row["callsign"], row["delay_minutes"]) for row in rows] == [
        ("BAW2", "12"),
        ("BAW1", "8"),
    ]


def test_a_row_exempts_sets_an_edct_and_swaps(manager, path):
    def press(callsign, **form):
        address = f"{path}/flights/{stored(callsign).flight_uid}/"
        return manager.post(address, form, follow=True).text

    press("AAL2", change="exempt")
    press("BAW2", change="edct", edct=f"{noon():%H%M}Z")
    assert (stored("AAL2").is_exempt, stored("BAW2").edct_utc) == (True, noon())
    assert "The EDCT must be a UTC time" in press("BAW2", change="edct", edct="")
    pair = [stored("BAW1"), stored("CPA1")]
    manager.post(f"{path}/swap/", {"flights": [each.flight_uid for each in pair]})
    assert [stored("CPA1").edct_utc, stored("BAW1").edct_utc] == [each.edct_utc for each in pair]
    assert "0 are ticked" in manager.post(f"{path}/swap/", follow=True).text
    viewer = staff("view")
    assert {viewer.post(f"{path}/{to}/").status_code for to in ("swap", "flights/1")} == {403}
    assert "/flights/" not in viewer.get(f"{path}/change/").text.partition('id="slots"')[2]


def test_the_chart_shows_the_holding(manager):
    for number in range(4):
        airborne(f"XAA{number}", noon())
    program = as_manager.issue(gdp(noon(), program_rate=4), "test")
    chart = json.loads(manager.get(f"{PROGRAMS}{program.pk}/change/").context["chart"].data)
    series = {each["label"]: each["data"][:4] for each in chart["datasets"]}
    assert (series["With it"], series["Holding in the air"]) == ([1, 1, 1, 1], [3, 3, 2, 1])


def test_the_form_takes_short_times_rates_and_a_file_of_bookings(manager):
    worked_example(start := noon())
    booked = start + 30 * MINUTE - EN_ROUTE
    upload = SimpleUploadedFile("slots.csv", f"Callsign;CTOT\nAAL1;{booked:%H:%M}".encode())
    fields = {"airport": "JFK", "start_time": f"{start:%H%M}Z", "end_time": "+90", "rates": "12/6"}
    preview = submit(manager, manager.get(f"{PROGRAMS}add/"), bookings_file=upload, **fields)
    submit(manager, preview, confirm="1")
    program = Program.objects.get()
    assert (program.end_time, stored("AAL1").edct_utc) == (start + 90 * MINUTE, booked)
    revising = manager.get(f"{PROGRAMS}{program.pk}/revise/")
    submit(manager, revising, confirm="1", end_time=f"{start + 120 * MINUTE:%H%M}")
    assert list(program.changes.last().details) == ["end_time"]
    assert [period.rate for period in Program.objects.get().rate_periods] == [12, 6]


def test_a_ground_stop_lasts_an_hour_unless_told_otherwise(manager):
    submit(manager, manager.get(f"{PROGRAMS}add/"), type="GS", airport="KJFK", confirm="1")
    assert 59 * MINUTE <= Program.objects.get().end_time - utc_now() <= 60 * MINUTE


def test_a_reroute_from_the_admin_takes_short_times_and_is_announced(manager, api):
    fields = {"name": "West", "status": "2", "start_time_1": "+0", "end_time_1": f"{noon():%H%M}"}
    submit(manager, manager.get("/admin/tmi/reroute/add/"), **fields)
    reroute = Reroute.objects.get()
    assert reroute.end_time == noon()
    assert "ROUTE RQD" in manager.get(f"/admin/tmi/reroute/{reroute.pk}/change/").text
    manager.post(f"/admin/tmi/reroute/{reroute.pk}/delete/", {"post": "yes"})
    rows = api.data("/tmi/advisories", active_only="false")
    assert [row["status"] for row in rows] == ["CANCELLED", "SUPERSEDED"]


def test_demand_is_in_the_sidebar_and_the_busiest_airports_on_the_dashboard(manager, path):
    page = html.fromstring(manager.get("/admin/").content)
    assert page.xpath(f"//*[@id='nav-sidebar-apps']//a[@href='{PROGRAMS}demand/']")
    assert page.xpath("//section[h2='Most inbound']//td//text()") == ["KJFK", "6"]
