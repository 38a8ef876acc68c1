from datetime import timedelta

import pytest

from swim.core.times import utc_now
from swim.web.map import views
from swim.web.map.urls import urlpatterns
from tests.portal.visitors import signed_in, visitor
from tests.support.snapshots import feed, pilot

pytestmark = pytest.mark.django_db

DATA_ROUTES = [f"/{url.pattern}" for url in urlpatterns[1:]]


@pytest.mark.parametrize("route", DATA_ROUTES)
def test_a_route_takes_a_sign_in_unless_the_map_is_public_and_never_writes(api, settings, route):
    feed(pilot())
    query = {"flight_uid": api.flight("UAL123")["flight_uid"]}
    viewer = signed_in("viewer", is_superuser=True)
    assert viewer.get(route, query).status_code == 200
    assert visitor().get(route, query).status_code == 401
    assert viewer.post(route, {}, "application/json").status_code == 405
    settings.SWIM_PUBLIC_MAP = True
    assert visitor().get(route, query).status_code == 200


def test_the_page_takes_a_sign_in_unless_it_is_public(settings):
    assert visitor().get("/").url == "/portal/login/?next=/"
    settings.SWIM_PUBLIC_MAP = True
    assert "default-src 'self'" in visitor().get("/")["Content-Security-Policy"]


def test_a_public_map_is_no_api_without_keys(settings, monkeypatch):
    settings.SWIM_PUBLIC_MAP = True
    monkeypatch.setattr(views, "REQUESTS_PER_MINUTE", 2)
    client = visitor()
    assert client.get("/map/positions?status=all").status_code == 400
    assert [client.get("/map/positions").status_code for _ in range(3)] == [200, 200, 429]
    assert visitor().get("/map/positions").status_code == 200


def test_programs_have_places(api):
    terms = {"program_rate": 10, "end_time": utc_now() + timedelta(hours=1)}
    for where in (
        {"type": "GDP", "airport": "KJFK"},
        {"type": "AFP", "fir": "ZDV"},
        {"type": "AFP", "polygon": [[170, 10], [-170, 10], [-170, 20], [170, 20]]},
    ):
        assert api.post("/tmi/programs", terms | where).status_code == 201
    places = signed_in("viewer").get("/map/program-places").json()
    assert sorted(place["type"] for place in places.values()) == [
        "MultiPolygon",
        "Point",
        "Polygon",
    ]
