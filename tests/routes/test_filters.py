import pytest

from tests.routes.flying import A, B, C, D, between, flying
from tests.support.snapshots import KJFK, KLAX, feed

pytestmark = pytest.mark.usefixtures("own_navigation")


@pytest.fixture
def matching(api):
    feed(
        flying("GATE1", KLAX),
        flying("WEST1", between(A, B, 0.9)),
        flying("EAST1", between(C, D, 0.9)),
        flying("SOUTH1", KLAX, "32N105W 33N085W QQNEW"),
        flying("HOME1", KJFK),
    )

    def callsigns(**filters):
        flights = api.data("/flights", format="legacy", **filters)
        return " ".join(flight["identity"]["callsign"] for flight in flights)

    return callsigns


def test_via_finds_those_with_the_fix_still_ahead(matching):
    assert matching(via="qqwwb") == matching(via="QQWWB", status="all") == "GATE1 WEST1"
    assert matching(via="QQWWA") == "GATE1"
    assert matching(via="QQNEW, QQWWD") == "EAST1 GATE1 SOUTH1 WEST1"
    assert matching(via="QQWWD", callsign="WEST") == "WEST1"
    assert matching(via="KOK") == ""


def test_through_finds_those_in_the_artcc_or_still_to_reach_it(matching, api):
    assert matching(through="KZDV") == "GATE1 WEST1"
    assert matching(through="zau") == "EAST1 GATE1 WEST1"
    assert matching(through="EGTT,ZLA") == "GATE1 SOUTH1"
    assert matching(through="ZNY", via="QQWWC") == "GATE1 WEST1"
    assert len(api.get("/positions", through="ZDV").json()["features"]) == 2


@pytest.mark.parametrize(
    "filters", [{"via": "K K"}, {"through": "QQQQ"}, {"through": ",".join(["ZDV"] * 21)}]
)
def test_a_bad_value_is_refused_by_name(api, filters):
    refusal = api.get("/flights", **filters).json()
    assert (refusal["status"], refusal["message"].split()[0]) == (400, *filters)
