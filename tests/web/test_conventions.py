"""What holds for every route."""

import pytest
from django.core.management import call_command

from tests.support.api import Api


@pytest.mark.parametrize("path", ["", "/"])
def test_the_index_needs_no_key(db, path):
    index = Api(None).data(path)
    assert (index["name"], index["version"]) == ("VATSWIM API", "1.0.0")
    assert "GET /api/swim/v1/flights" in index["endpoints"]["flights"]
    assert "GET /api/swim/v1/positions" in index["endpoints"]["positions"]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/flihgts", 404, "NOT_FOUND"),
        ("DELETE", "/flights", 405, "METHOD_NOT_ALLOWED"),
        ("GET", "/flights?" + "a=1&" * 2000, 400, "INVALID_PARAMETER"),
    ],
    ids=["404", "405", "400"],
)
def test_every_error_is_json(api, method, path, status, code):
    response = api.send(method, path)
    assert (response.status_code, response.json()["error"]["code"]) == (status, code)
    assert response["X-SWIM-Version"] == "1.0.0"


def test_any_origin_may_call_without_credentials(db):
    origin = {"Origin": "https://map.example"}
    asking = origin | {"Access-Control-Request-Method": "GET"}
    preflight = Api(None).send("OPTIONS", "/flights", headers=asking)
    assert preflight.status_code == 200
    assert "x-api-key" in preflight["Access-Control-Allow-Headers"]
    refusal = Api(None).get("/flights", origin)
    assert refusal["Access-Control-Allow-Origin"] == "*"
    assert "Access-Control-Allow-Credentials" not in refusal


def test_the_openapi_document_is_valid(tmp_path):
    document = tmp_path / "openapi.yaml"
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", document)
    assert "listFlights" in document.read_text()


def test_the_reference_page_loads_nothing_from_elsewhere(client, db):
    page = client.get("/docs/")
    assert page.status_code == 200
    assert "://" not in page.text
