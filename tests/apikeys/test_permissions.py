import pytest
from django.urls import path
from rest_framework.viewsets import ViewSet

from swim.core.replies import success
from swim.urls import API
from swim.urls import urlpatterns as real_routes
from tests.support.api import Api, openapi_document


class ForgetfulViewSet(ViewSet):
    def answer(self, request):
        return success(request, "done")


ACTIONS = dict.fromkeys(["get", "post", "delete"], "answer")
urlpatterns = [*real_routes, path(f"{API}/new", ForgetfulViewSet.as_view(ACTIONS))]


@pytest.mark.parametrize("tier", ["public", "system"])
def test_a_route_that_names_no_writers_has_none(db, settings, tier):
    openapi_document()  # It is made once, and must not have this route.
    settings.ROOT_URLCONF = __name__
    api = Api(tier)
    assert api.data("/new") == "done"
    for method in ("POST", "DELETE"):
        assert api.send(method, "/new").json()["code"] == "WRITE_FORBIDDEN"
    assert api.send("PUT", "/new").status_code == 405


def test_a_refused_write_counts_against_the_rate_limit(db):
    assert Api("public").post("/ingest/adl")["X-RateLimit-Remaining"] == "99"
