import pytest
from django.contrib.auth.models import Permission, User
from django.test import Client
from lxml import html

from swim.core.times import utc_now
from tests.tmi import as_manager
from tests.tmi.traffic import MINUTE, change, gdp, noon, stored, waiting, worked_example
from tmi.models import Incident, Program, Reroute, SplitPreset

PROGRAMS = "/admin/tmi/program/"
SCRIPT = "<script>alert(1)</script>"


def staff(*verbs):
    user = User.objects.create(username="-".join(("tm", *verbs)), is_staff=True)
    for verb in verbs:
        allowed = Permission.objects.filter(
            content_type__app_label="tmi", codename__startswith=verb
        )
        user.user_permissions.add(*allowed)
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def manager(db):
    return staff("view", "add", "change", "delete")


def submit(client, page, **changes):
    """Send the page's form as a browser would, with these fields changed."""
    (form,) = html.fromstring(page.content).xpath("//*[@id='content']//form[@method='post']")
    sent = {name: value for name, value in form.form_values() if "__prefix__" not in name}
    blank = dict.fromkeys(form.xpath(".//input[starts-with(@name, 'initial-')]/@name"), "")
    return client.post(page.request["PATH_INFO"], blank | sent | changes)


def period(start, end):
    return {"start_time": f"{start:%Y-%m-%dT%H:%M}", "end_time": f"{end:%Y-%m-%dT%H:%M}"}


def test_preview_issue_revise_compress_and_release(manager, api):
    start = noon()
    worked_example(start)
    assert "KJFK (6)" in manager.get(f"{PROGRAMS}demand/", {"airport": "jfk"}).text
    blank = manager.get(f"{PROGRAMS}add/", {"airport": "KJFK"})
    preview = submit(manager, blank, program_rate="12", **period(start, start + 60 * MINUTE))
    assert [slot.delay_minutes for slot in preview.context["slots"]] == [0, 0, 8, 9, 12, 15]
    assert not Program.objects.exists()

    page = submit(manager, preview, confirm="1", reason=SCRIPT).url
    assert api.flight("CPA1")["tmi"]["delay_minutes"] == 15
    assert "&lt;script&gt;" in manager.get(page).text
    assert SCRIPT not in manager.get(page).text + manager.get(PROGRAMS).text

    change("BAW1", is_active=False)
    manager.post(page.replace("change", "compress"))
    assert api.flight("CPA1")["tmi"]["delay_minutes"] == 10

    preview = submit(manager, manager.get(page.replace("change", "revise")), program_rate="6")
    assert (preview.context["program"].maximum_delay_minutes, stored("CPA1").delay_minutes) == (
        30,
        10,
    )
    submit(manager, preview, confirm="1")
    assert stored("CPA1").delay_minutes == 30

    submit(manager, manager.get(page.replace("change", "release")))
    assert api.data("/tmi/controlled") == []
    changes = Program.objects.get().changes.values_list("action", "actor")
    assert [action for action, _ in changes] == ["ISSUED", "COMPRESSED", "REVISED", "RELEASED"]
    assert {actor for _, actor in changes} == {"tm-view-add-change-delete"}
    assert "ended at" in manager.post(page.replace("change", "compress"), follow=True).text


def test_a_revision_keeps_what_a_colleague_changed_meanwhile(manager):
    program = as_manager.issue(gdp(noon() + MINUTE / 2), "test")
    page = manager.get(f"{PROGRAMS}{program.pk}/revise/")
    as_manager.revise(program.name, {"program_rate": 30}, "colleague")
    submit(manager, submit(manager, page, reason="Wind"), confirm="1")
    assert program.changes.last().details == {"reason": {"from": "", "to": "Wind"}}


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"airport": "QQQQ"}, "Airport must name a known airport"),
        ({"program_rate": "0"}, "Program rate must be a whole number"),
        ({"end_time": "2020-01-01T00:00"}, "must be after the start"),
        ({"type": "AFP", "polygon": "[[1, 2"}, "Polygon must be JSON"),
    ],
)
def test_a_refusal_is_shown_beside_its_field(manager, terms, reason):
    terms = {"airport": "KJFK", "program_rate": "12", "confirm": "1"} | terms
    assert reason in submit(manager, manager.get(f"{PROGRAMS}add/"), **terms).text
    assert not Program.objects.exists()


def test_model_permissions_guard_every_page(manager):
    program = f"{PROGRAMS}{as_manager.issue(gdp(noon()), 'test').pk}/"
    viewer, stranger = staff("view"), staff()
    for path in (PROGRAMS, f"{PROGRAMS}demand/", f"{program}change/", f"{program}history/"):
        assert (viewer.get(path).status_code, stranger.get(path).status_code) == (200, 403)
    for path in (
        f"{PROGRAMS}add/",
        *(f"{program}{verb}/" for verb in ("revise", "compress", "release")),
    ):
        assert viewer.post(path, {"confirm": "1"}).status_code == 403
    assert "/release/" not in viewer.get(f"{program}change/").text
    assert manager.post(f"{program}delete/", {"post": "yes"}).status_code == 403
    assert manager.get(f"{program}compress/").status_code == 405
    assert manager.get(f"{PROGRAMS}{10**30}/revise/").status_code == 404
    assert Program.objects.get().changes.count() == 1


def split_time(name, time):
    return {f"{name}_0": f"{time:%Y-%m-%d}", f"{name}_1": f"{time:%H:%M:%S}"}


def test_a_reroute_shows_in_the_next_read(manager, api):
    waiting("AAL1", noon(), fp_route=f"DCT OBK {SCRIPT}")
    assert api.data("/tmi/reroutes") == []
    page = manager.get("/admin/tmi/reroute/add/")
    fields = {
        "name": "West", "status": "2", "dest_airports": "jfk, lga", "avoid_fixes": "obk",
        "routes-TOTAL_FORMS": "1", "routes-0-origin": "dca", "routes-0-dest": "JFK",
        "routes-0-route": "swann  v268",
        **split_time("start_time", utc_now()), **split_time("end_time", noon()),
    }  # fmt: skip
    for fault, reason in [
        ({"dest_airports": "QQQQ"}, "must name a known airport"),
        ({"protected_fixes": "OBK"}, "OBK is also protected"),
        ({"routes-0-route": "DCT"}, "at least one fix"),
        ({"end_time_0": "2020-01-01"}, "must be after the start"),
    ]:
        assert reason in submit(manager, page, **fields | fault).text
    submit(manager, page, **fields)
    (record,) = api.data("/tmi/reroutes")
    assert record["scope"]["dest_airports"] == ["KJFK", "KLGA"]
    assert record["route"]["routes"] == [{"origin": "KDCA", "dest": "KJFK", "route": "SWANN V268"}]
    path = f"/admin/tmi/reroute/{Reroute.objects.get().pk}/"
    shown = staff("view").get(f"{path}change/").text
    assert "Files OBK" in shown
    assert SCRIPT not in shown
    manager.post(f"{path}delete/", {"post": "yes"})
    assert api.data("/tmi/reroutes") == []


def test_incidents_are_numbered_and_show_in_the_next_read(manager, api):
    assert api.data("/jatoc/incidents") == []
    for facility, kind in (("kzny", "ARTCC"), ("n90 ", "TRACON")):
        fields = {"facility": facility, "facility_type": kind, "incident_type": "ATC_ZERO"}
        submit(manager, manager.get("/admin/tmi/incident/add/"), summary="Power", **fields)
    year = utc_now().year
    listed = [(row["incident_number"], row["facility"]) for row in api.data("/jatoc/incidents")]
    assert listed == [(f"{year}-002", "N90"), (f"{year}-001", "ZNY")]

    page = manager.get(f"/admin/tmi/incident/{Incident.objects.get(facility='ZNY').pk}/change/")
    assert api.data("/jatoc/incidents", lifecycle_status="resolved") == []
    submit(manager, page, lifecycle_status="RESOLVED")
    for narrowing in (
        {"lifecycle_status": "resolved"},
        {"facility": "KZNY"},
        {"facility_type": "artcc"},
    ):
        assert [row["facility"] for row in api.data("/jatoc/incidents", **narrowing)] == ["ZNY"]
    assert api.data("/jatoc/incidents", incident_type="OTHER") == []

    chosen = list(Incident.objects.values_list("pk", flat=True))
    action = {"action": "delete_selected", "_selected_action": chosen, "post": "yes"}
    manager.post("/admin/tmi/incident/", action)
    assert api.data("/jatoc/incidents") == []


def test_a_split_shows_in_the_next_read(manager, api):
    assert api.data("/splits/presets") == {"count": 0, "presets": []}
    fields = {"preset_name": "Event", "artcc": "kzny", "positions-TOTAL_FORMS": "2"}
    for index, (name, order) in enumerate([("NY_W_CTR", 2), ("NY_E_CTR", 1)]):
        row = {
            "position_name": name,
            "sectors": "10,42 kn",
            "color": "#ff0000",
            "sort_order": order,
        }
        fields |= {f"positions-{index}-{field}": value for field, value in row.items()}
    page = manager.get("/admin/tmi/splitpreset/add/")
    submit(manager, page, **fields)
    assert "already exists" in submit(manager, page, **fields).text
    (preset,) = api.data("/splits/presets", facility="ZNY")["presets"]
    assert [each["position_name"] for each in preset["positions"]] == ["NY_E_CTR", "NY_W_CTR"]
    assert preset["positions"][0]["sectors"] == ["10", "42", "KN"]
    assert api.data("/splits/presets", artcc="ZBW")["count"] == 0
    assert "NY_E_CTR, NY_W_CTR" in manager.get("/admin/tmi/splitpreset/").text
    manager.post(f"/admin/tmi/splitpreset/{SplitPreset.objects.get().pk}/delete/", {"post": "yes"})
    assert api.data("/splits/presets")["count"] == 0
