"""Read request bodies as programs really send them, whatever content type they claim."""

import json
import re
from itertools import chain
from typing import Any

import msgspec
from rest_framework.request import Request

from swim.core.errors import ApiError, too_large

MAX_BODY_BYTES = 16 * 2**20
MAX_JSON_BYTES = 4 * 2**20
MAX_DEPTH = 32
MAX_CONTAINERS = 100_000  # Two bytes of a body each, but 60 of memory once parsed.

_CONTAINERS = frozenset({dict, list})
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_ESCAPE = re.compile(r"\\(?:\\|ud[89ab]\w\w\\ud[c-f]\w\w|(ud[89a-f]\w\w))", re.IGNORECASE)


def decode_text(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252."""
    encoding = json.detect_encoding(content)
    if not encoding.startswith("utf-8"):
        return content.decode(encoding, "replace")
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return content.removeprefix(b"\xef\xbb\xbf").decode("cp1252", "replace")


def read_text(request: Request, max_bytes: int) -> str:
    if request.META.get("HTTP_CONTENT_ENCODING", "").strip().lower() not in ("", "identity"):
        raise ApiError(415, "UNSUPPORTED_MEDIA_TYPE", "Send the body without a Content-Encoding")
    content: bytes = request.read(max_bytes + 1)
    if len(content) > max_bytes:
        raise too_large(max_bytes)
    return decode_text(content)


def read_json(request: Request) -> Any:
    """The body's JSON value. Its numbers may be NaN or infinite, and its text may hold NUL."""
    text = read_text(request, MAX_JSON_BYTES)
    if not text or text.isspace():
        raise ApiError(400, "INVALID_JSON", "The body is empty. It takes JSON.")
    if text.count("[") + text.count("{") > MAX_CONTAINERS:
        _check_brackets(text)
    try:
        document = _parse(text)
    except json.JSONDecodeError as error:
        raise _invalid(error) from None
    except RecursionError:
        _check_brackets(text)
        raise
    if _is_too_deep(document):
        _check_brackets(text)
    return document


def _parse(text: str) -> Any:
    try:
        return msgspec.json.decode(text)
    except msgspec.DecodeError:
        # One row's NaN or half an emoji must not cost its batch. This reader also gives the line.
        whole = _ESCAPE.sub(lambda escape: r"\ufffd" if escape[1] else escape[0], text)
        return json.loads(whole, strict=False, parse_int=_integer)


def _integer(digits: str) -> float:
    return int(digits) if len(digits) < 20 else float(digits)


def _is_too_deep(document: Any) -> bool:
    level: list[Any] = [[document]]
    for _ in range(MAX_DEPTH + 1):
        members = chain.from_iterable(
            holder.values() if type(holder) is dict else holder for holder in level
        )
        level = [member for member in members if type(member) in _CONTAINERS]
    return bool(level)


def _check_brackets(text: str) -> None:
    """Exact, and gives the place, but too slow for every body."""
    depth = opened = 0
    for token in _TOKEN.finditer(text):
        opens = token[0] in "[{"
        depth += opens - (token[0] in "]}")
        opened += opens
        if depth > MAX_DEPTH:
            problem = f"Nested over {MAX_DEPTH} levels deep"
            raise _invalid(json.JSONDecodeError(problem, text, token.start()))
        if opened > MAX_CONTAINERS:
            message = f"The body may hold at most {MAX_CONTAINERS:,} objects and arrays"
            raise ApiError(400, "BATCH_TOO_LARGE", message)


def _invalid(error: json.JSONDecodeError) -> ApiError:
    place = f"line {error.lineno}, column {error.colno}"
    problem = error.msg.removesuffix(" at").removesuffix(" starting")
    return ApiError(400, "INVALID_JSON", f"The body is not usable JSON at {place}: {problem}")
