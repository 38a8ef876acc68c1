"""The API's index, which lists its routes from the OpenAPI document."""

from functools import cache

import msgspec
from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.settings import spectacular_settings
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from swim.core import API_VERSION
from swim.core.replies import success
from swim.core.schema import Schema, describe, enveloped


class Index(msgspec.Struct):
    name: str
    version: str
    description: str
    documentation: str
    endpoints: dict[str, dict[str, str]]


@cache
def openapi_document() -> Schema:
    document: Schema = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return document


class IndexViewSet(ViewSet):
    authentication_classes = ()

    @describe("getIndex", "This list of routes", enveloped(Index))
    def retrieve(self, request: Request) -> HttpResponse:
        endpoints: dict[str, dict[str, str]] = {}
        for path, operations in openapi_document()["paths"].items():
            for method, operation in operations.items():
                group = endpoints.setdefault(operation["tags"][0], {})
                group[f"{method.upper()} {path}"] = operation["summary"]
        index = Index(
            spectacular_settings.TITLE,
            API_VERSION,
            spectacular_settings.DESCRIPTION,
            request.build_absolute_uri(reverse("docs")),
            endpoints,
        )
        return success(request, index)
