import pytest

from swim.core.times import utc_now
from tests.tmi import as_manager
from tests.tmi.traffic import MINUTE, gdp, noon, waiting
from tmi.models.reroutes import Reroute, RerouteStatus

pytestmark = pytest.mark.django_db


def reroute(**fields):
    usual = {"name": "West", "status": 2, "start_time": utc_now(), "end_time": noon()}
    return Reroute.objects.create(**usual | fields)


def judged(api):
    (record,) = api.data("/tmi/reroutes", flights="true")
    return record, {flight["callsign"]: flight for flight in record["flights"]}


@pytest.mark.parametrize(
    ("route", "problems"),
    [
        ("DOTSS2 CLEEE J146 GIJ J554 JHW LENDY8", []),
        ("+kdca/01 cleee/N0450F350..j146.gij dct jhw dct lendy", []),
        ("CLEEE J146 GIJ J554 JHW", ["lacks LENDY"]),
        ("CLEEE J146 GIJ LENDY JHW", ["has the protected fixes out of order"]),
        ("CLEEE J146 OBK GIJ JHW LENDY", ["files OBK", "lacks the protected segment"]),
        ("XCLEEE DCT GIJ JHW LENDY", ["lacks the protected segment"]),
    ],
)
def test_compliance_is_judged_from_the_filed_route(api, route, problems):
    reroute(protected_segment="CLEEE J146 GIJ", protected_fixes="JHW LENDY", avoid_fixes="OBK")
    waiting("AAL1", noon(), fp_route=route)
    flight = judged(api)[1]["AAL1"]
    assert flight["problems"] == problems
    assert flight["compliance_status"] == ("NON_COMPLIANT" if problems else "COMPLIANT")


def test_only_flights_in_scope_and_period_are_assigned(api):
    reroute(origin_centers="ZDC", origin_airports="KBOS", dest_centers="ZNY", avoid_fixes="OBK")
    waiting("AAL1", noon(), fp_route="GIJ")
    waiting("AAL2", noon(), origin="KBOS", fp_route="OBK")
    waiting("AAL3", noon())
    waiting("AAL4", noon(), origin="KLGA")
    waiting("AAL5", noon(), dest="KBOS")
    waiting("AAL6", noon() + 90 * MINUTE)
    record, flights = judged(api)
    statuses = [flight["compliance_status"] for flight in flights.values()]
    assert statuses == ["COMPLIANT", "NON_COMPLIANT", "UNKNOWN"]
    assert record["metrics"] == {"total_assigned": 3, "compliant_count": 1, "compliance_rate": 33.3}
    as_manager.issue(gdp(noon()), "test")
    assert api.get("/tmi/controlled").json()["statistics"]["reroute"] == 3


def test_city_pairs_are_the_scope_and_any_of_their_routes_complies(api):
    routes = reroute().routes
    for route in ("SWANN V268 BROSS", "AGARD V44 CAMRN"):
        routes.create(origin="KDCA", dest="KJFK", route=route)
    waiting("AAL1", noon(), fp_route="DOCTR5 AGARD V44 CAMRN CAMRN4")
    waiting("AAL2", noon(), fp_route="DCT CAMRN")
    waiting("AAL3", noon(), origin="KBOS", fp_route="DCT")
    problems = {callsign: flight["problems"] for callsign, flight in judged(api)[1].items()}
    assert problems == {"AAL1": [], "AAL2": ["is not on a route for its city pair"]}


def test_filters_and_expiry(api):
    reroute(name="live", origin_centers="ZDC", dest_airports="KJFK")
    draft = reroute(name="draft", status=RerouteStatus.DRAFT)
    reroute(name="over", start_time=utc_now() - 9 * MINUTE, end_time=utc_now() - MINUTE)

    def names(**params):
        return sorted(record["name"] for record in api.data("/tmi/reroutes", **params))

    assert names() == names(origin="dca") == names(origin="KZDC") == names(dest="JFK") == ["live"]
    assert names(origin="KBOS") == names(dest="KLGA") == []
    assert names(active_only="false") == ["draft", "live", "over"]
    assert names(status="expired") == names(status="4") == ["over"]
    assert names(id=draft.pk) == ["draft"]
    assert "flights" not in api.data("/tmi/reroutes")[0]
    assert api.get("/tmi/reroutes", status="9").status_code == 400
