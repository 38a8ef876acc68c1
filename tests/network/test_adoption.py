from itertools import pairwise

import pytest
from django.contrib.auth.models import Group, Permission

from ingest.cycle import run_cycle
from tests.network.ecfmp import measure
from tests.tmi.traffic import MINUTE, noon, stored, waiting
from tmi.flow.models import FlowMeasure
from tmi.models import Program

PAGE = "/admin/flow/flowmeasure/"
HIGH = [("ADEP", ["KD**"]), ("ADES", ["KJFK", "KBOS"]), ("level_above", 200)]


def adopt(client):
    form = {"action": "adopt_as_program", "_selected_action": FlowMeasure.objects.get().pk}
    return client.post(PAGE, form, follow=True).text


def gaps(*callsigns):
    edcts = sorted(stored(callsign).edct_utc for callsign in callsigns)
    return [(later - earlier) / MINUTE for earlier, later in pairwise(edcts)]


def test_an_adopted_interval_spaces_its_flights_until_it_is_withdrawn(admin_client, ecfmp):
    lands = noon()
    waiting("AAL1", lands, fp_altitude_ft=24000)
    waiting("AAL2", lands, dest="KBOS", fp_altitude_ft=24000)
    waiting("LOW1", lands, fp_altitude_ft=9000)
    waiting("ORD1", lands, dest="KORD", fp_altitude_ft=24000)
    ecfmp.lists(measure("minimum_departure_interval", 300, *HIGH))
    assert "is adopted as MDI_DEPARTURES" in adopt(admin_client)
    assert "already adopted" in adopt(admin_client)
    waiting("AAL3", lands, fp_altitude_ft=24000)
    run_cycle()
    assert gaps("AAL1", "AAL2", "AAL3") == [5, 5]
    assert [stored(callsign).ctl_type for callsign in ("LOW1", "ORD1")] == [None, None]

    ecfmp.lists(measure("minimum_departure_interval", 480, *HIGH))
    assert gaps("AAL1", "AAL2", "AAL3") == [8, 8]

    ecfmp.lists()
    assert Program.objects.get().status == "RELEASED"
    assert {stored(f"AAL{n}").edct_utc for n in (1, 2, 3)} == {None}
    assert "is withdrawn" in adopt(admin_client)


@pytest.mark.parametrize(
    ("given", "programs"),
    [
        (("per_hour", 20), [("MDI", None, 180)]),
        (("ground_stop", None), [("GS", "KJFK", None), ("GS", "KBOS", None)]),
        (("miles_in_trail", 20, ("ADES", ["KJFK"])), [("MIT", "KJFK", None)]),
        (("ground_stop", None, ("ADES", ["EG**"])), []),
        (("max_mach", 78), []),
        (("per_hour", 20, ("brand_new", 1)), []),
    ],
)
def test_what_each_type_becomes(admin_client, ecfmp, given, programs):
    ecfmp.lists(measure(*given))
    assert ("was not adopted" in adopt(admin_client)) == (not programs)
    assert list(Program.objects.values_list("type", "airport", "seconds_between")) == programs


def test_a_ground_stop_follows_its_destinations(admin_client, ecfmp):
    ecfmp.lists(measure("ground_stop", None))
    adopt(admin_client)
    ecfmp.lists(measure("ground_stop", None, ("ADES", ["KJFK", "KORD"])))
    assert [program.airport for program in Program.objects.live()] == ["KJFK", "KORD"]


def test_only_a_manager_adopts_and_a_reason_stays_text(client, django_user_model, ecfmp):
    ecfmp.lists(measure())
    user = django_user_model.objects.create(username="viewer", is_staff=True)
    user.user_permissions.add(Permission.objects.get(codename="view_flowmeasure"))
    client.force_login(user)
    assert "&lt;b&gt;capacity" in client.get(f"{PAGE}{FlowMeasure.objects.get().pk}/change/").text
    adopt(client)
    assert not Program.objects.exists()
    user.groups.add(Group.objects.get(name="Traffic managers"))
    assert "is adopted" in adopt(client)
