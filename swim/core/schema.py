"""Describe routes in OpenAPI from the msgspec types that their replies are built with."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

import msgspec
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema

from swim.core import API_ROOT
from swim.core.errors import ErrorReply
from swim.core.reading.parameters import Parameters, ParameterWarning
from swim.core.replies import JSON

View = TypeVar("View", bound=Callable[..., Any])
Schema = dict[str, Any]

# Routes are grouped by the start of their path, but for these.
GROUPS = {
    "": "system",
    "health": "system",
    "flight": "flights",
    "demand": "tmi",
    "cdm": "tmi",
    "controllers": "network",
    "airports": "network",
    "acars": "ingest",
    "routes": "flights",
    "connectors": "system",
}
TEXT: Schema = {"type": "string"}
STRICT = OpenApiParameter("strict", bool, description="Refuse what would get a warning.")
_components: dict[str, Schema] = {}


class DescribedSchema(AutoSchema):
    def get_tags(self) -> list[str]:
        first = self.path.removeprefix(API_ROOT).strip("/").partition("/")[0]
        return [GROUPS.get(first, first)]

    def _is_list_view(self, serializer: Any = None) -> bool:
        """Each reply is described whole, so none is to be wrapped in an array."""
        return False


def schema_of(kind: Any) -> Schema:
    """The JSON schema of a type. A schema stands for itself."""
    if isinstance(kind, dict):
        return kind
    (schema,), components = msgspec.json.schema_components(
        [kind], ref_template="#/components/schemas/{name}"
    )
    for name, component in components.items():
        if _components.setdefault(name, component) != component:
            raise TypeError(f"Two types of the API are named {name}")
    return schema


def object_of(**members: Any) -> Schema:
    properties = {name: schema_of(kind) for name, kind in members.items()}
    return {"type": "object", "properties": properties, "required": list(members)}


def enveloped(data: Any, **beside: Any) -> Schema:
    schema = object_of(success=bool, data=data, **beside, timestamp=datetime)
    schema["properties"]["warnings"] = schema_of(list[ParameterWarning])
    return schema


def describe(
    operation: str,
    summary: str,
    reply: Any,
    *,
    status: int = 200,
    parameters: Sequence[OpenApiParameter] = (),
    body: Any = None,
    body_type: str = JSON,
    other_replies: Mapping[str, Any] | None = None,
    also_with_status: int | None = None,
) -> Callable[[View], View]:
    """`reply` is the JSON reply's type or schema; `other_replies` are by media type."""
    replies = {JSON: reply, **(other_replies or {})}
    responses: dict[Any, OpenApiResponse] = {
        (status, media_type): OpenApiResponse(schema_of(kind), "Success")
        for media_type, kind in replies.items()
    }
    if also_with_status:
        responses[also_with_status, JSON] = OpenApiResponse(schema_of(reply), "On failure")
    responses[304] = OpenApiResponse(None, "Unchanged since the ETag in If-None-Match")
    responses["default", JSON] = OpenApiResponse(schema_of(ErrorReply), "An error")
    parameters = [*parameters, STRICT]
    in_query = {each.name: each.default for each in parameters if each.location == each.QUERY}
    add_schema = extend_schema(
        operation_id=operation,
        summary=summary,
        parameters=list(parameters),
        request=None if body is None else {body_type: schema_of(body)},
        responses=responses,
    )

    def decorate(action: View) -> View:
        vars(action)["parameters"] = Parameters(in_query)
        return add_schema(action)

    return decorate


def parameters_of(view: Any, method: str) -> Parameters | None:
    """Those that `describe` gave the action which answers this method, if there is one."""
    name = getattr(view, "actions", {}).get("get" if method == "HEAD" else method.lower())
    return getattr(getattr(view.cls, name), "parameters", None) if name else None


def keep_api_routes(endpoints: list[tuple[str, ...]], **_: Any) -> list[tuple[str, ...]]:
    return [endpoint for endpoint in endpoints if endpoint[0].startswith(API_ROOT)]


def add_components(result: Schema, **_: Any) -> Schema:
    result.setdefault("components", {})["schemas"] = dict(sorted(_components.items()))
    return result
