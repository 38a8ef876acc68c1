"""Admin pages that ask before they act, for the portal and the operators' admin alike."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.urls import reverse
from unfold.admin import ModelAdmin

from apikeys.models import ApiKey
from swim.core import API_ROOT


def user_of(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


class ActingAdmin(ModelAdmin):
    actions: Any = None

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        # Django would treat it as an addition, which here has a form and rules of its own.
        if "_saveasnew" in request.POST:
            raise PermissionDenied
        return super().changeform_view(request, *args, **options)

    def find(self, request: HttpRequest, object_id: str) -> Any:
        if found := self.get_object(request, object_id):
            return found
        raise Http404

    def url_of(self, instance: Any = None) -> str:
        name = f"{self.admin_site.name}:{self.opts.app_label}_{self.opts.model_name}"
        if instance is None:
            return reverse(f"{name}_changelist")
        return reverse(f"{name}_change", args=[instance.pk])

    def page(self, request: HttpRequest, template: str, **context: Any) -> TemplateResponse:
        request.current_app = self.admin_site.name
        return TemplateResponse(request, template, self.admin_site.each_context(request) | context)

    def ask(
        self,
        request: HttpRequest,
        act: Callable[..., HttpResponse],
        form_class: type[forms.Form] = forms.Form,
        about: Any = None,
        **context: Any,
    ) -> HttpResponse:
        """Show the form, and call `act` with its values on a POST. `act` may refuse them."""
        form = form_class(request.POST if request.method == "POST" else None)
        if form.is_valid():
            try:
                return act(**form.cleaned_data)
            except ValidationError as refusal:
                form.add_error(None, refusal)
        return self.page(request, "portal/ask.html", form=form, back=self.url_of(about), **context)

    def done(self, request: HttpRequest, instance: Any, message: str) -> HttpResponse:
        self.log_change(request, instance, message)
        self.message_user(request, message, "success")
        return HttpResponseRedirect(self.url_of(instance))

    def reveal(self, request: HttpRequest, key: ApiKey, token: str) -> HttpResponse:
        """In the reply to the POST itself: a redirect would have to store the secret."""
        self.log_addition(request, key, "Issued.")
        flights = request.build_absolute_uri(f"{API_ROOT}/flights?per_page=1")
        return self.page(
            request,
            "portal/new_key.html",
            title="Your new key",
            key=key,
            token=token,
            curl=f'curl -H "Authorization: Bearer {token}" "{flights}"',
            key_url=reverse(f"{self.admin_site.name}:apikeys_apikey_change", args=[key.pk]),
        )
