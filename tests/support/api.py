"""A client for the API that checks every reply against the OpenAPI document."""

import json
import re
from functools import cache

from django.test import Client
from jsonschema_rs import Draft202012Validator

from apikeys.keys import issue_key
from swim.core import API_ROOT
from swim.web.index import openapi_document

# Checking is slow, and a long list has nothing that its start lacks.
MAX_CHECKED_ITEMS = 5


class Api:
    """`Api("partner", callsign_prefixes=["VPA"])` has a new key; `Api(None)` has none."""

    def __init__(self, tier="system", **attributes):
        self.key, self.token = issue_key(tier, "Test", **attributes) if tier else (None, None)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"} if tier else {})

    def get(self, path, headers=None, **params):
        return checked(self.client.get(API_ROOT + path, params, headers=headers))

    def post(self, path, body=None, **options):
        return self.send("POST", path, body, **options)

    def patch(self, path, body, **options):
        return self.send("PATCH", path, body, **options)

    def send(self, method, path, body=None, content_type="application/json", headers=None):
        if not isinstance(body, bytes | str):
            body = "" if body is None else json.dumps(body, default=str)
        response = self.client.generic(method, API_ROOT + path, body, content_type, headers=headers)
        return checked(response)

    def data(self, path, **params):
        response = self.get(path, **params)
        assert response.status_code == 200, response.content
        return response.json()["data"]

    def flight(self, callsign, **params):
        """The newest leg with this callsign, under the legacy names unless told otherwise."""
        params = {"format": "legacy", "status": "all", **params}
        legs = self.data("/flights", callsign=callsign, **params)
        assert legs, f"there is no flight {callsign}"
        return legs[-1]


def checked(response):
    media_type = response.get("Content-Type", "").partition(";")[0]
    request = response.wsgi_request
    route = next((path for path, pattern in _routes() if pattern.fullmatch(request.path_info)), "")
    operation = openapi_document()["paths"].get(route, {}).get(request.method.lower())
    if operation is None or response.status_code == 304:
        return response
    status = str(response.status_code)
    if response.status_code >= 400 and status not in operation["responses"]:
        status = "default"
    assert media_type in operation["responses"][status]["content"], media_type
    if media_type.endswith(("/json", "+json")) and "Content-Encoding" not in response:
        validator = _validator(route, request.method.lower(), status, media_type)
        validator.validate(_shortened(json.loads(response.content)))
    return response


@cache
def _routes():
    paths = sorted(openapi_document()["paths"], key=lambda path: path.count("{"))
    return [(path, re.compile(re.sub(r"\{\w+\}", "[^/]+", path))) for path in paths]


@cache
def _validator(route, method, status, media_type):
    document = openapi_document()
    reply = document["paths"][route][method]["responses"][status]["content"][media_type]
    schema = {**reply["schema"], "components": document["components"]}
    return Draft202012Validator(schema, validate_formats=False)


def _shortened(value):
    if isinstance(value, dict):
        return {name: _shortened(member) for name, member in value.items()}
    if isinstance(value, list):
        return [_shortened(item) for item in value[:MAX_CHECKED_ITEMS]]
    return value
