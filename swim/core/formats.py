"""CSV, XML and NDJSON for any records. Users' text stays text in each."""

import codecs
import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import msgspec
from lxml import etree

from swim.core.guards.budgets import ReplyBuffer
from swim.core.reading.values import CONTROL_CHARACTERS
from swim.core.replies import NDJSON, Reply
from swim.core.times import format_time

CSV = "text/csv"
XML = "application/xml"
XML_DECLARATION = b"<?xml version='1.0' encoding='UTF-8'?>\n"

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
    out = ReplyBuffer()
    writer = csv.writer(codecs.getwriter("utf-8")(out))
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    attachment = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return Reply(out.getvalue(), f"{CSV}; charset=utf-8", attachment)


def _cell(value: Any) -> str:
    text = plain_text(value)
    # A spreadsheet runs text that starts like a formula. Numbers are not text, and stay numbers.
    is_formula = isinstance(value, str) and text.lstrip().startswith(FORMULA_STARTS)
    return f"'{text}" if is_formula else text


def ndjson_reply(records: Iterable[Any]) -> Reply:
    out = ReplyBuffer()
    for record in records:
        out.write(msgspec.json.encode(record) + b"\n")
    return Reply(out.getvalue(), NDJSON)


def xml_reply(root: str, content: Mapping[str, Any], item: str) -> Reply:
    """Members become elements, null an empty one, and each entry of the outer list an `item`.

    A member that is an iterator is written an entry at a time.
    """
    out = ReplyBuffer()
    out.write(XML_DECLARATION + f"<{root}>".encode())
    for name, value in content.items():
        if isinstance(value, Iterator):
            out.write(f"<{name}>".encode())
            for entry in value:
                out.write(_xml(item, entry, "item"))
            out.write(f"</{name}>".encode())
        else:
            out.write(_xml(name, value, item))
    out.write(f"</{root}>".encode())
    return Reply(out.getvalue(), f"{XML}; charset=utf-8")


def _xml(name: str, value: Any, item: str) -> bytes:
    element = etree.Element(name)
    _fill(element, msgspec.to_builtins(value), item)
    return xml_fragment(element)


def xml_fragment(element: etree._Element) -> bytes:
    return etree.tostring(element, xml_declaration=False, encoding="UTF-8")


def xml_document(root: etree._Element) -> bytes:
    return XML_DECLARATION + xml_fragment(root)


def _fill(element: etree._Element, value: Any, item: str) -> None:
    if isinstance(value, dict):
        for name, member in value.items():
            _fill(etree.SubElement(element, name), member, item)
    elif isinstance(value, list | tuple):
        for entry in value:
            _fill(etree.SubElement(element, item), entry, "item")
    elif value is not None:
        element.text = plain_text(value)
