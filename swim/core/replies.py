"""Successful replies: the envelope, ETags and gzip."""

import gzip
import hashlib
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request

from swim.core.times import utc_now

JSON = "application/json"
NDJSON = "application/x-ndjson"
WARNINGS = "swim.warnings"  # In `request.META`, until a reply has taken them.
GZIP_FROM_BYTES = 512
ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)


@dataclass
class Reply:
    body: bytes
    content_type: str = JSON
    headers: dict[str, str] = field(default_factory=dict)
    etag: str = ""

    @cached_property
    def gzipped(self) -> bytes:
        return gzip.compress(self.body, compresslevel=3, mtime=0)


def envelope(data: Any, **beside: Any) -> bytes:
    return msgspec.json.encode({"success": True, "data": data, **beside, "timestamp": utc_now()})


def weak_etag(identity: bytes) -> str:
    """Weak, because the envelope's timestamp and the compression may differ."""
    return f'W/"{hashlib.blake2b(identity, digest_size=12).hexdigest()}"'


def success(
    request: Request,
    data: Any,
    status: int = 200,
    *,
    headers: dict[str, str] | None = None,
    **beside: Any,
) -> HttpResponse:
    """An enveloped reply that is not cached. `beside` are further top-level members."""
    etag = weak_etag(msgspec.json.encode([data, beside])) if request.method == "GET" else ""
    return respond(request, Reply(envelope(data, **beside), JSON, headers or {}, etag), status)


def with_warnings(request: Request, reply: Reply) -> Reply:
    """In a JSON object. Every format also has them in a header."""
    warnings = request.META.pop(WARNINGS, ())
    if not (warnings and reply.content_type.endswith("json") and reply.content_type != NDJSON):
        return reply
    body = b'%b,"warnings":%b}' % (reply.body[:-1], msgspec.json.encode(warnings))
    return replace(reply, body=body)


def respond(request: Request, reply: Reply, status: int = 200) -> HttpResponse:
    meta, reply = request.META, with_warnings(request, reply)
    headers = {**reply.headers, "Cache-Control": "private, no-cache", "Vary": "Accept-Encoding"}
    if reply.etag:
        headers["ETag"] = reply.etag
        known = meta.get("HTTP_IF_NONE_MATCH", "")
        if reply.etag.removeprefix("W/") in known or known.strip() == "*":
            unchanged = HttpResponse(status=304, headers=headers)
            del unchanged["Content-Type"]
            return unchanged
    body = reply.body
    if len(body) >= GZIP_FROM_BYTES and ACCEPTS_GZIP.search(meta.get("HTTP_ACCEPT_ENCODING", "")):
        body = reply.gzipped
        headers["Content-Encoding"] = "gzip"
    return HttpResponse(body, reply.content_type, status=status, headers=headers)
