import math

import pytest
from django.test import RequestFactory
from rest_framework.request import Request

from swim.core.bodies import MAX_DEPTH, MAX_JSON_BYTES, read_json
from swim.core.errors import ApiError


def read(body, **headers):
    return read_json(Request(RequestFactory().generic("POST", "/", body, headers=headers)))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_reads_alike(encoding):
    assert read('\r\n{"city": "Zürich"}\r\n'.encode(encoding)) == {"city": "Zürich"}


def test_odd_values_are_left_for_their_row_to_refuse():
    body = rb'[NaN, 1e999, %s, "\ud83d", "\ud83d\ude00", "\\ud83d"]' % (b"9" * 5000)
    nan, *others = read(body)
    assert math.isnan(nan)
    assert others == [math.inf, math.inf, "\ufffd", "😀", r"\ud83d"]


def test_the_deepest_body_is_read():
    assert read(b"[" * MAX_DEPTH + b"]" * MAX_DEPTH)


@pytest.mark.parametrize(
    ("body", "status", "says"),
    [
        (b"", 400, "empty"),
        (b'{\n "a": ,}', 400, "line 2, column 7"),
        (b"[" * 33 + b"]" * 33, 400, "column 33: Nested over 32"),
        (b'["[[[",' + b"[" * 100_000, 400, "column 39: Nested over 32"),
        (b" " * (MAX_JSON_BYTES + 1), 413, "4,194,304 bytes"),
    ],
    ids=["empty", "broken", "deep", "very deep", "large"],
)
def test_a_refusal_says_where_or_why(body, status, says):
    with pytest.raises(ApiError, match=says) as refusal:
        read(body)
    assert refusal.value.status == status


def test_a_compressed_body_is_refused_by_name():
    with pytest.raises(ApiError, match="Content-Encoding"):
        read(b"\x1f\x8b", content_encoding="gzip")
