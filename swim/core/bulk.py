"""Read and write thousands of rows as plain tuples. The ORM's own bulk calls cost 50 times more."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

import msgspec
from django.db import connection, models

Row = Sequence[Any]
Column = tuple[type[models.Model], str]

MAX_PARAMETERS = 5000
# Below this many rows, a temporary table costs more than it saves.
COPY_THRESHOLD = 20


def insert(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    if not rows:
        return
    table, columns = _table(model), _columns(model, names)
    if connection.vendor == "postgresql":
        _copy(table, model, names, rows)
        return
    marks = ", ".join("%s" for _ in names)
    _execute_many(
        f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", model, names, rows
    )


def update(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    """Update by primary key, which is the last of `names`."""
    if not rows:
        return
    table = _table(model)
    *columns, key = _columns(model, names)
    if connection.vendor != "postgresql" or len(rows) < COPY_THRESHOLD:
        assignments = ", ".join(f"{column} = %s" for column in columns)
        _execute_many(f"UPDATE {table} SET {assignments} WHERE {key} = %s", model, names, rows)
        return
    assignments = ", ".join(f"{column} = staged.{column}" for column in columns)
    keys = [row[-1] for row in rows]
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE TEMPORARY TABLE staged AS SELECT {', '.join(columns)}, {key} "
            f"FROM {table} WITH NO DATA"
        )
        _copy("staged", model, names, rows)
        # The range keeps the planner from scanning history: it knows nothing of `staged`.
        cursor.execute(
            f"UPDATE {table} SET {assignments} FROM staged "
            f"WHERE {table}.{key} = staged.{key} AND {table}.{key} BETWEEN %s AND %s",
            [min(keys), max(keys)],
        )
        cursor.execute("DROP TABLE staged")


class Reader:
    """Reads columns of models that share their primary key, joined into one row."""

    def __init__(
        self, columns: Sequence[Column], json_types: Mapping[str, Any] | None = None
    ) -> None:
        first, *others = dict.fromkeys(model for model, _ in columns)
        fields = [_field(model, name) for model, name in columns]
        self._converters = [_python_value(field, json_types or {}) for field in fields]
        self._key = _key(first)
        joins = "".join(f" JOIN {_table(model)} ON {_key(model)} = {self._key}" for model in others)
        self._select = f"SELECT {', '.join(map(_selection, fields))} FROM {_table(first)}{joins}"

    def rows(self, keys: Sequence[int]) -> list[Row]:
        """The rows with these keys, in no order."""
        found: list[Row] = []
        ordered = sorted(keys)
        with connection.cursor() as cursor:
            for start in range(0, len(ordered), MAX_PARAMETERS):
                chunk = ", ".join(map("{:d}".format, ordered[start : start + MAX_PARAMETERS]))
                cursor.execute(
                    f"{self._select} WHERE {self._key} IN ({chunk})"
                )
                found += cursor.fetchall()
        return list(_convert(found, self._converters))


Converter = Callable[[Sequence[Any]], Sequence[Any]] | None


def _convert(rows: Sequence[Row], converters: Sequence[Converter]) -> Iterable[Row]:
    if not rows or not any(converters):
        return rows
    columns = zip(converters, zip(*rows, strict=True), strict=True)
    return zip(*(change(column) if change else column for change, column in columns), strict=True)


def _selection(field: "models.Field[Any, Any]") -> str:
    """Times and JSON are selected as text, which msgspec reads faster than the drivers do."""
    column = f'{_table(field.model)}."{field.column}"'
    if isinstance(field, models.DateTimeField):
        naive = f"({column} AT TIME ZONE 'UTC')" if connection.vendor == "postgresql" else column
        return f"{naive} || 'Z'"
    return f"CAST({column} AS text)" if isinstance(field, models.JSONField) else column


def _python_value(field: "models.Field[Any, Any]", json_types: Mapping[str, Any]) -> Converter:
    if isinstance(field, models.JSONField):
        decode = msgspec.json.Decoder(json_types.get(field.name, Any)).decode
        return lambda column: list(map(decode, column))
    if isinstance(field, models.DateTimeField):
        return lambda column: msgspec.convert(column, _TIMES)
    if isinstance(field, models.BooleanField) and connection.vendor == "sqlite":
        return lambda column: msgspec.convert(column, _FLAGS, strict=False)
    return None


_TIMES = list[datetime | None]
_FLAGS = list[bool | None]


def _stored(model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> Iterable[Row]:
    return _convert(rows, [_stored_value(_field(model, name)) for name in names])


def _stored_value(field: "models.Field[Any, Any]") -> Converter:
    if isinstance(field, models.JSONField):
        return lambda column: [msgspec.json.encode(value).decode() for value in column]
    if isinstance(field, models.DateTimeField) and connection.vendor == "sqlite":
        return lambda column: [value and _sqlite_time(value) for value in column]
    return None


@lru_cache(maxsize=16384)
def _sqlite_time(moment: datetime) -> str:
    """The text that Django stores, from a time in UTC."""
    return moment.isoformat(" ").removesuffix("+00:00")


def _execute_many(
    sql: str, model: type[models.Model], names: Sequence[str], rows: Sequence[Row]
) -> None:
    with connection.cursor() as cursor:
        cursor.executemany(sql, list(_stored(model, names, rows)))


def _copy(table: str, model: type[models.Model], names: Sequence[str], rows: Sequence[Row]) -> None:
    statement = f"COPY {table} ({', '.join(_columns(model, names))}) FROM STDIN"
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.cursor.copy(statement) as copy,
    ):
        for row in _stored(model, names, rows):
            copy.write_row(row)


def _field(model: type[models.Model], name: str) -> "models.Field[Any, Any]":
    field = model._meta.get_field(name)
    assert isinstance(field, models.Field)
    return field


def _columns(model: type[models.Model], names: Sequence[str]) -> list[str]:
    return [f'"{_field(model, name).column}"' for name in names]


def _table(model: type[models.Model]) -> str:
    return f'"{model._meta.db_table}"'


def _key(model: type[models.Model]) -> str:
    return f'{_table(model)}."{model._meta.pk.column}"'
