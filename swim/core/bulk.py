"""Read and write thousands of rows as plain tuples. The ORM's own bulk calls cost 50 times more.

Python's SQLite driver gives up the GIL for each statement run and each value read, which beside a
busy thread costs far more than the work. So rows go in many at a time, and come out as one text.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from itertools import chain
from types import GenericAlias
from typing import Any

import msgspec
from django.core.exceptions import EmptyResultSet
from django.db import connection, models

from swim.core.guards.priority import give_way

Row = Sequence[Any]
Column = tuple[type[models.Model], str]
Field = models.Field[Any, Any]
Converter = Callable[[Sequence[Any]], Sequence[Any]] | None

MAX_PARAMETERS = 5000
ROWS_A_STEP = 100
ROWS_A_QUERY = 1000
ROWS_A_STATEMENT = 40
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
        _execute_by_rows(f"{start} {{}}", fields, rows)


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
        values = ", ".join(f"{_name(field)} = column{n}" for n, field in enumerate(changed, 1))
        match = f"{_key(model)} = column{len(fields)}"
        _execute_by_rows(f"{start} {values} FROM ({{}}) WHERE {match}", fields, rows)


def copy(
    columns: Sequence[Column],
    target: type[models.Model],
    keys: Sequence[int],
    constants: Mapping[str, object],
) -> None:
    """Update `target` from the columns of the same names, with no trip through Python."""
    sources = [_field(model, name) for model, name in columns]
    fixed = [_field(target, name) for name in constants]
    values = [f"{_name(field)} = {_table(field.model)}.{_name(field)}" for field in sources]
    values += [f"{_name(field)} = %s" for field in fixed]
    tables = list(dict.fromkeys(model for model, _ in columns))
    joined = f"FROM {', '.join(map(_table, tables))}" if tables else ""
    matches = [_has_key(target), *(f"{_key(model)} = {_key(target)}" for model in tables)]
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {_table(target)} SET {', '.join(values)} {joined} "
            f"WHERE {' AND '.join(matches)}",
            [
                *(field.get_db_prep_save(constants[field.name], connection) for field in fixed),
                _listed(keys),
            ],
        )


def columns_of(rows: models.QuerySet[Any, Any]) -> Sequence[Sequence[Any]]:
    """A `values_list` of text and whole numbers, column by column."""
    names = rows.query.values_select
    if connection.vendor == "sqlite":
        with suppress(EmptyResultSet), connection.cursor() as cursor:
            sql, parameters = rows.query.sql_with_params()
            arrays = ", ".join(f'json_group_array("{name}")' for name in names)
            cursor.execute(f"SELECT {arrays} FROM ({sql})", parameters)
            return [msgspec.json.decode(array) for array in cursor.fetchone()]
    return list(zip(*rows, strict=True)) or [()] * len(names)


class Reader:
    """Reads columns of models that share their primary key and no other name, as one row."""

    def __init__(
        self,
        columns: Sequence[Column],
        json_types: Mapping[str, Any] | None = None,
        shared: Collection[str] = (),
    ) -> None:
        """`shared` are JSON columns whose values no one changes in place, and so can be reused."""
        fields = [_field(model, name) for model, name in columns]
        self._converters = [_python_value(field, json_types or {}, shared) for field in fields]
        self._unpack: Callable[[str], list[Row]] | None = None
        selected = ", ".join(map(_selection, fields))
        if connection.vendor == "sqlite":
            selected, self._unpack = _packed(fields)
        first, *others = dict.fromkeys(model for model, _ in columns)
        joins = [f"JOIN {_table(model)} ON {_key(model)} = {_key(first)}" for model in others]
        source = " ".join([_table(first), *joins])
        self._select = f"SELECT {selected} FROM {source} WHERE {_has_key(first)}"

    def rows(self, keys: Sequence[int]) -> list[Row]:
        """The rows with these keys, in no order."""
        rows: list[Row] = []
        for start in range(0, len(keys), ROWS_A_QUERY):
            with connection.cursor() as cursor:
                cursor.execute(self._select, [_listed(keys[start : start + ROWS_A_QUERY])])
                found = self._unpack(cursor.fetchone()[0]) if self._unpack else cursor.fetchall()
            rows += _convert(found, self._converters)
        return rows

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
    models.FloatField: float | None,
    models.BooleanField: bool | None,
    models.DateTimeField: datetime | None,
    models.TextField: str | None,
    models.JSONField: str,
}


def _packed(fields: Sequence[Field]) -> tuple[str, Callable[[str], list[Row]]]:
    """What selects all rows as one JSON text, and what reads that."""
    # JSON would round a float, and `quote` does not.
    values = [
        f"quote({_name(field)})" if isinstance(field, models.FloatField) else _selection(field)
        for field in fields
    ]
    packs = [
        f"trim(json_array({', '.join(values[start : start + PACK_SIZE])}), '[]')"
        for start in range(0, len(values), PACK_SIZE)
    ]
    row = " || ',' || ".join(packs)
    kind = GenericAlias(tuple, tuple(_PACKED_TYPES[type(field)] for field in fields))
    # Not strict: a flag comes as 0 or 1, and a float as text.
    decoder = msgspec.json.Decoder(GenericAlias(list, kind), strict=False)
    return f"ifnull('[[' || group_concat({row}, '],[') || ']]', '[]')", decoder.decode


def _has_key(model: type[models.Model]) -> str:
    """Its parameter is `_listed`."""
    if connection.vendor == "sqlite":
        return f"{_key(model)} IN (SELECT value FROM json_each('[' || %s || ']'))"
    return f"{_key(model)} = ANY(string_to_array(%s, ',')::bigint[])"


def _listed(keys: Sequence[int]) -> str:
    return ",".join(map(str, keys))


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
    if isinstance(field, models.DateTimeField) and connection.vendor != "sqlite":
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
    """`sql` has {} for its VALUES. Statements are of two sizes, so that SQLite keeps them ready."""
    columns, places = [], []
    for field, column in zip(fields, zip(*rows, strict=True), strict=True):
        # The driver binds None slowly, and most columns of most flights are empty.
        is_empty = len(rows) >= ROWS_A_STATEMENT and column[0] is None
        if is_empty and column.count(None) == len(rows) and not isinstance(field, models.JSONField):
            places.append("NULL")
        else:
            places.append("?")
            columns.append(change(column) if (change := _sqlite_value(field)) else column)
    values = list(chain.from_iterable(zip(*columns, strict=True)))
    row, end = f"({','.join(places)})", 0
    with connection.cursor() as cursor:
        for count in (ROWS_A_STATEMENT, 1):
            size = count * len(columns)
            if starts := range(end, len(values) - size + 1, size):
                statement = sql.format(f"VALUES {','.join([row] * count)}")
                cursor.executemany(statement, [values[start : start + size] for start in starts])
                end = starts[-1] + size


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
