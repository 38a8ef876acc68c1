"""No request gets a 500 or a reply off the schema. FUZZ_EXAMPLES lengthens the seeded run."""

import os
from copy import deepcopy
from functools import reduce
from operator import getitem

import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, settings
from schemathesis.checks import not_a_server_error
from schemathesis.generation.hypothesis.builder import ApiOperationMark
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from swim.core import API_ROOT, version
from swim.web.index import openapi_document
from swim.webhooks import actions as webhook_actions
from tests.web.sound_requests import bodies, populate

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
AWKWARD = [
    *(None, True, [], [[]], {}, {"a": {}}, -1, 0.5, 2**31, 2**63, 10**400, 1e308, float("nan")),
    *("", "\0", "A\ud800", "²", "9" * 5000, "0001-01-01T00:00+23:59", "9999-12-31T23:59:59Z"),
]
OPERATIONS = {
    operation["operationId"]: (method.upper(), path.removeprefix(API_ROOT), operation)
    for path, operations in openapi_document()["paths"].items()
    for method, operation in operations.items()
}

schema = schemathesis.openapi.from_dict(deepcopy(openapi_document()))
schema.app = WSGIHandler()
schema.config.seed = 1


def pytest_generate_tests(metafunc):
    """pytest takes a test's id from its parameters, and schemathesis gives its cases none."""
    if operation := ApiOperationMark.get(metafunc.function):
        metafunc.parametrize("label", [operation.label])


@pytest.fixture
def known(api, monkeypatch):
    """The handler would close the connection that holds the test's transaction."""
    monkeypatch.setattr(webhook_actions, "TESTS_A_MINUTE", 10**6)  # No rollback undoes a count.
    names = populate(api)
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield names
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def undone(send, *arguments, **options):
    """So that each request meets the same hub, and a failure can be repeated."""
    with transaction.atomic():
        response = send(*arguments, **options)
        transaction.set_rollback(True)
    version.announce()
    return response


@schema.parametrize()
@settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 15)), suppress_health_check=list(HealthCheck)
)
def test_generated_requests(case, label, api, known):
    headers = {"Authorization": f"Bearer {api.token}", "Accept-Encoding": "identity"}

    def check():
        response = undone(case.call, headers=headers)
        assert response.status_code != 429, label
        case.validate_response(response, checks=CHECKS)

    check()
    # A generated name is never that of a flight, an airport or a program.
    if case.path_parameters:
        case.path_parameters = {name: known[name] for name in case.path_parameters}
        check()
    elif case.path.removeprefix(API_ROOT) in ("/flight", "/flight/track"):
        others = {k: v for k, v in (case.query or {}).items() if k not in ("gufi", "flight_key")}
        case.query = others | {"flight_uid": known["flight_uid"]}
        check()


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("name", bodies())
def test_one_awkward_value_in_a_sound_body(name, api, known):
    """Generated bodies are mostly refused at once. These get as far as the tables."""
    method, route, _ = OPERATIONS[name]
    path, sound = route.format(**known), bodies()[name]
    reply = undone(api.send, method, path, sound)
    assert reply.status_code < 300, reply.content
    assert not reply.json()["data"].get("errors"), reply.content

    def send_and_read(body):
        reply = api.send(method, path, body)
        return reply, api.get("/flights", status="all") if reply.status_code < 300 else reply

    for *parents, last in filter(None, places(sound)):
        for value in AWKWARD:
            body = deepcopy(sound)
            reduce(getitem, parents, body)[last] = value
            for reply in undone(send_and_read, body):
                assert reply.status_code < 500, (parents, last, value)
