"""django-filter, with filters that read their text through `swim.core.reading`."""

from collections.abc import Callable
from typing import Any, TypeVar

import django_filters
from django import forms
from django.db.models import Model, QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from swim.core.errors import invalid_parameter
from swim.core.reading.values import list_of

M = TypeVar("M", bound=Model)


class _ReadField(forms.Field):
    def __init__(self, read: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self.read = read

    def to_python(self, value: Any) -> Any:
        try:
            return self.read(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class ValueFilter(django_filters.Filter):
    field_class = _ReadField

    def __init__(
        self, read: Callable[[str], Any], help_text: str, field_name: str = "", **options: Any
    ) -> None:
        # A label of its own saves django-filter from working one out on every request.
        super().__init__(
            field_name or None, read=read, help_text=help_text, label=help_text, **options
        )


class ListFilter(ValueFilter):
    """A comma list, of which any value may match."""

    def __init__(
        self, read: Callable[[str], Any], help_text: str, field_name: str = "", **options: Any
    ) -> None:
        help_text += " A comma list."
        super().__init__(list_of(read), help_text, field_name, lookup_expr="in", **options)


class QueryFilters(django_filters.FilterSet):
    # The text to assume for a parameter that is absent.
    defaults: dict[str, str] = {}
    base_filters: dict[str, ValueFilter]

    def __init__(self, data: dict[str, str], queryset: QuerySet[Any]) -> None:
        # django-filter copies every filter for every request, so hand it only those in use.
        # They run in the order of their declaration, which puts the dear ones last.
        declared = type(self).base_filters
        self.base_filters = {name: each for name, each in declared.items() if name in data}
        super().__init__(data, queryset)

    @classmethod
    def apply(cls, request: Request, queryset: QuerySet[M]) -> QuerySet[M]:
        return cls.matching(cls.given(request), queryset)

    @classmethod
    def given(cls, request: Request) -> dict[str, str]:
        given = {
            name: text
            for name, texts in request.query_params.lists()
            if name in cls.base_filters and (text := ",".join(texts).strip(", \t\r\n"))
        }
        return cls.with_defaults(given)

    @classmethod
    def with_defaults(cls, given: dict[str, str]) -> dict[str, str]:
        return cls.defaults | given

    @classmethod
    def matching(cls, given: dict[str, str], queryset: QuerySet[M]) -> QuerySet[M]:
        filters = cls(given, queryset)
        for name, problems in filters.errors.items():
            raise invalid_parameter(name, problems[0])
        filtered: QuerySet[M] = filters.qs
        return filtered

    @classmethod
    def parameters(cls) -> list[OpenApiParameter]:
        return [
            OpenApiParameter(name, description=each.label, default=cls.defaults.get(name))
            for name, each in cls.base_filters.items()
        ]
