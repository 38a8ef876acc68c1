from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from apikeys.keys import KeyRefused, check_key, presented_token
from apikeys.middleware import visit_of
from apikeys.models import ApiKey
from apikeys.throttling import count_refusal
from swim.core.errors import ApiError


class KeyAuthentication(BaseAuthentication):
    """Admits only requests with a live key, which becomes `request.auth`."""

    def authenticate(self, request: Request) -> tuple[None, ApiKey]:
        meta, visit = request.META, visit_of(request)
        token = presented_token(meta.get("HTTP_AUTHORIZATION", ""), meta.get("HTTP_X_API_KEY", ""))
        try:
            visit.key = check_key(token, visit.address)
        except KeyRefused as refusal:
            visit.key = refusal.key
            count_refusal(visit)
            challenge = {"WWW-Authenticate": "Bearer"}
            view = (request.parser_context or {}).get("view")
            code = getattr(view, "refused_key_code", "AUTH_FAILED")
            raise ApiError(401, code, str(refusal), challenge) from None
        return None, visit.key


class KeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = KeyAuthentication
    name = ["bearerKey", "headerKey"]

    def get_security_requirement(self, auto_schema: Any) -> list[dict[str, list[str]]]:
        return [{name: []} for name in self.name]

    def get_security_definition(self, auto_schema: Any) -> list[dict[str, str]]:
        return [
            {"type": "http", "scheme": "bearer"},
            {"type": "apiKey", "in": "header", "name": "X-API-Key"},
        ]
