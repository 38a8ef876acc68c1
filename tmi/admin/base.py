"""Admin pages for rows that the API serves."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from django import forms
from django.db import models
from django.http import HttpRequest, HttpResponse
from unfold.admin import ModelAdmin, TabularInline

from swim.core.writing import writing
from tmi.admin.time_field import UtcTimeField


class ApiRowsAdmin(ModelAdmin):
    """An edit retires cached replies, so the next API read shows it."""

    formfield_overrides = {
        models.DateTimeField: {"form_class": UtcTimeField, "widget": UtcTimeField.widget}
    }

    def changing(self) -> AbstractContextManager[object]:
        return _retiring_replies()

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return self._as_write(super().changeform_view, request, *args, **options)

    def changelist_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return self._as_write(super().changelist_view, request, *args, **options)

    def delete_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return self._as_write(super().delete_view, request, *args, **options)

    def _as_write(
        self, view: Callable[..., HttpResponse], request: HttpRequest, *args: Any, **options: Any
    ) -> HttpResponse:
        # Around the view's own transaction, so that readers hear of the change after its commit.
        with self.changing() if request.method == "POST" else nullcontext():
            return view(request, *args, **options)


class PartInline(TabularInline):
    """Rows that are part of their parent, and have no permissions of their own."""

    extra = 0
    max_num = 100

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True  # The parent's page has checked.

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        parent = self.admin_site.get_model_admin(self.parent_model)
        may_edit = parent.has_change_permission if obj else parent.has_add_permission
        return bool(may_edit(request))

    has_add_permission = has_delete_permission = has_change_permission


def cleaned(read: Callable[[str], Any], text: str) -> str:
    """A form's text as one of `tmi.readers` reads it, with a list's items spaced."""
    try:
        value = read(text) if text else ""
    except ValueError as error:
        raise forms.ValidationError(f"This {error}.") from None
    return value if isinstance(value, str) else " ".join(value)


@contextmanager
def _retiring_replies() -> Iterator[None]:
    with writing() as write:
        write.changed = True
        yield
