"""CSV, XML and NDJSON for any records. Users' text stays text in each."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

import msgspec
from lxml import etree

from swim.core.replies import Reply
from swim.core.times import format_time

CSV = "text/csv"
NDJSON = "application/x-ndjson"
XML = "application/xml"

CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
FORMULA_STARTS = ("=", "+", "-", "@")


def plain_text(value: Any) -> str:
    """A value as text, with a space for each character that XML cannot hold."""
    match value:
        case None:
            return ""
        case bool():
            return "true" if value else "false"
        case datetime():
            return format_time(value)
        case str():
            return CONTROL_CHARACTERS.sub(" ", value)
        case tuple() | list():
            return plain_text(msgspec.json.encode(value).decode()) if value else ""
    return str(value)


def csv_reply(name: str, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> Reply:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    attachment = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return Reply(out.getvalue().encode(), f"{CSV}; charset=utf-8", attachment)


def _cell(value: Any) -> str:
    text = plain_text(value)
    # A spreadsheet runs text that starts like a formula. Numbers are not text, and stay numbers.
    is_formula = isinstance(value, str) and text.lstrip().startswith(FORMULA_STARTS)
    return f"'{text}" if is_formula else text


def ndjson_reply(records: Iterable[Any]) -> Reply:
    return Reply(msgspec.json.Encoder().encode_lines(records), NDJSON)


def xml_reply(root: str, content: Mapping[str, Any], item: str) -> Reply:
    """Members become elements, null an empty one, and each entry of the outer list an `item`."""
    element = etree.Element(root)
    _fill(element, msgspec.to_builtins(content), item)
    return Reply(xml_document(element), f"{XML}; charset=utf-8")


def xml_document(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _fill(element: etree._Element, value: Any, item: str) -> None:
    if isinstance(value, dict):
        for name, member in value.items():
            _fill(etree.SubElement(element, name), member, item)
    elif isinstance(value, list | tuple):
        for entry in value:
            _fill(etree.SubElement(element, item), entry, "item")
    elif value is not None:
        element.text = plain_text(value)
