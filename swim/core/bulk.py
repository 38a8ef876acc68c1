"""Read and write thousands of rows as plain tuples. The ORM's own bulk calls cost 50 times more."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from operator import itemgetter
from types import GenericAlias
from typing import Any

import msgspec
from django.db import connection, models

from swim.core.guards.turns import give_way

Row = Sequence[Any]
Column = tuple[type[models.Model], str]
Field = models.Field[Any, Any]
Converter = Callable[[Sequence[Any]], Sequence[Any]] | None

MAX_PARAMETERS = 5000
ROWS_A_STEP = 100
MAX_SHARED = 10_000
PACK_SIZE = 100  # SQLite's functions take at most 127 arguments.


def insert(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    if not rows:
        return
    fields = [_field(model, name) for name in names]
    start = f"INSERT INTO {_table(model)} ({', '.join(map(_name, fields))})"
    if connection.vendor == "postgresql":
        values = ", ".join(map(_given, fields))
        _execute_by_columns(f"{start} SELECT {values} FROM {_given_table(fields)}", rows)
    else:
        _execute_by_rows(f"{start} VALUES ({', '.join('%s' for _ in fields)})", fields, rows)


def update(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    """Update by primary key, which is the last of `names`."""
    if not rows:
        return
    *changed, key = fields = [_field(model, name) for name in names]
    start = f"UPDATE {_table(model)} SET"
    if connection.vendor == "postgresql":
        values = ", ".join(f"{_name(field)} = {_given(field)}" for field in changed)
        match = f"{_key(model)} = {_given(key)}"
        _execute_by_columns(f"{start} {values} FROM {_given_table(fields)} WHERE {match}", rows)
    else:
        values = ", ".join(f"{_name(field)} = %s" for field in changed)
        _execute_by_rows(f"{start} {values} WHERE {_name(key)} = %s", fields, rows)


class Reader:
    """Reads columns of models that share their primary key, and no other name, joined into one row.

    Python's SQLite driver gives up the GIL for every value, which beside a busy thread costs
    far more than the value. So SQLite packs them as JSON, but for floats, which it would round.
    """

    def __init__(
        self,
        columns: Sequence[Column],
        json_types: Mapping[str, Any] | None = None,
        shared: Collection[str] = (),
    ) -> None:
        """`shared` are JSON columns whose values no one changes in place, and so can be reused."""
        fields = [_field(model, name) for model, name in columns]
        is_sqlite = connection.vendor == "sqlite"
        packed = [field for field in fields if is_sqlite and type(field) in _PACKED_TYPES]
        packs = [packed[start : start + PACK_SIZE] for start in range(0, len(packed), PACK_SIZE)]
        loose = [field for field in fields if field not in packed]
        self._packs = [_pack_decoder(pack) for pack in packs]
        self._converters = [_python_value(field, json_types or {}, shared) for field in loose]
        self._in_order = itemgetter(*map([*loose, *packed].index, fields))

        selected = [*map(_selection, loose)]
        selected += [f"json_array({', '.join(map(_selection, pack))})" for pack in packs]
        first, *others = dict.fromkeys(model for model, _ in columns)
        joins = [f"JOIN {_table(model)} ON {_key(model)} = {_key(first)}" for model in others]
        wanted = "IN (SELECT value FROM json_each('[' || %s || ']'))"
        if not is_sqlite:
            wanted = "= ANY(string_to_array(%s, ',')::bigint[])"
        source = " ".join([_table(first), *joins])
        self._select = f"SELECT {', '.join(selected)} FROM {source} WHERE {_key(first)} {wanted}"

    def rows(self, keys: Sequence[int]) -> list[Row]:
        """The rows with these keys, in no order."""
        if not keys:
            return []
        with connection.cursor() as cursor:
            cursor.execute(self._select, [",".join(map(str, keys))])
            found = _convert(cursor.fetchall(), [*self._converters, *self._packs])
        if not self._packs:
            return list(found)
        loose = len(self._converters)
        return [self._in_order(sum(row[loose:], tuple(row[:loose]))) for row in found]

    def in_order(self, keys: Sequence[int], key_of: Callable[[Row], int]) -> Iterator[Row]:
        """For a reply of any length: a few rows at a time, with short reads going first."""
        for start in range(0, len(keys), ROWS_A_STEP):
            some = keys[start : start + ROWS_A_STEP]
            found = {key_of(row): row for row in self.rows(some)}
            for key in some:
                give_way()
                if key in found:
                    yield found[key]


_PACKED_TYPES: dict[type[Field], Any] = {
    models.BigIntegerField: int | None,
    models.IntegerField: int | None,
    models.BooleanField: bool | None,
    models.DateTimeField: datetime | None,
    models.TextField: str | None,
}


def _pack_decoder(fields: Sequence[Field]) -> Converter:
    kind = GenericAlias(tuple, tuple(_PACKED_TYPES[type(field)] for field in fields))
    decode = msgspec.json.Decoder(kind, strict=False).decode  # A flag is stored as 0 or 1.
    return lambda column: list(map(decode, column))


def _convert(rows: Sequence[Row], converters: Sequence[Converter]) -> Iterable[Row]:
    if not rows or not any(converters):
        return rows
    columns = zip(converters, zip(*rows, strict=True), strict=True)
    return zip(*(change(column) if change else column for change, column in columns), strict=True)


def _selection(field: Field) -> str:
    """Times and JSON are selected as text, which msgspec reads faster than the drivers do."""
    column = _key(field.model) if field.primary_key else _name(field)
    if isinstance(field, models.DateTimeField):
        # Django's sessions are in UTC, which PostgreSQL writes as +00.
        return (
            f"{column}::text || ':00'" if connection.vendor == "postgresql" else f"{column} || 'Z'"
        )
    return f"CAST({column} AS text)" if isinstance(field, models.JSONField) else column


def _python_value(
    field: Field, json_types: Mapping[str, Any], shared: Collection[str]
) -> Converter:
    if isinstance(field, models.JSONField):
        decode = msgspec.json.Decoder(json_types.get(field.name, Any)).decode
        if field.name in shared:
            decode = lru_cache(MAX_SHARED)(decode)  # type: ignore[assignment]
        return lambda column: list(map(decode, column))
    if isinstance(field, models.DateTimeField):
        return lambda column: msgspec.convert(column, _TIMES)
    return None


_TIMES = list[datetime | None]


def _execute_by_columns(sql: str, rows: Sequence[Row]) -> None:
    """PostgreSQL is sent a JSON array for each column, which `_given_table` turns into rows."""
    with connection.cursor() as cursor:
        cursor.execute(sql, [json_text(column) for column in zip(*rows, strict=True)])


def _given_table(fields: Sequence[Field]) -> str:
    arrays = [
        f"json_array_elements{'' if isinstance(field, models.JSONField) else '_text'}(%s)"
        for field in fields
    ]
    return f"ROWS FROM ({', '.join(arrays)}) AS given ({', '.join(map(_name, fields))})"


def _given(field: Field) -> str:
    return f"given.{_name(field)}::{field.db_type(connection)}"


def _execute_by_rows(sql: str, fields: Sequence[Field], rows: Sequence[Row]) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(sql, list(_convert(rows, [_sqlite_value(field) for field in fields])))


def _sqlite_value(field: Field) -> Converter:
    if isinstance(field, models.JSONField):
        return lambda column: list(map(json_text, column))
    if isinstance(field, models.DateTimeField):
        return lambda column: [value and _sqlite_time(value) for value in column]
    return None


@lru_cache(maxsize=16384)
def _sqlite_time(moment: datetime) -> str:
    """The text that Django stores, from a time in UTC."""
    return moment.isoformat(" ").removesuffix("+00:00")


def json_text(value: object) -> str:
    return msgspec.json.encode(value).decode()


def _field(model: type[models.Model], name: str) -> Field:
    field = model._meta.get_field(name)
    assert isinstance(field, models.Field)
    return field


def _name(field: Field) -> str:
    return f'"{field.column}"'


def _table(model: type[models.Model]) -> str:
    return f'"{model._meta.db_table}"'


def _key(model: type[models.Model]) -> str:
    return f"{_table(model)}.{_name(model._meta.pk)}"
