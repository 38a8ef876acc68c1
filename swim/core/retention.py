"""Delete old rows in steps, so that the cycle and pushes get their turn in between."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from swim.core.locks import write_lock


def steps(rows: QuerySet[Any], size: int) -> Iterator[list[Any]]:
    """Yield primary keys until no row is left. The caller removes each step from `rows`."""
    while keys := list(rows.values_list("pk", flat=True)[:size]):
        yield keys


def delete_in_steps(rows: QuerySet[Any]) -> None:
    for keys in steps(rows, 5000):
        with write_lock():
            rows.model._default_manager.filter(pk__in=keys).delete()
