"""Local accounts: signing up, signing in, and the limits on both."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.forms import UserCreationForm as DjangoUserCreationForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from unfold.widgets import INPUT_CLASSES

from swim.core.addresses import request_address
from swim.core.counters import counters

# Each attempt costs a slow hash or a call to VATSIM, whichever name it tries.
ATTEMPTS_A_MINUTE = 30
SIGN_UPS_AN_HOUR = 20
TOO_MANY = "Too many sign-ins from your address. Wait a minute."
VATSIM_NAMES = "vatsim-"


class Themed(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for field in self.fields.values():
            field.widget.attrs["class"] = " ".join(INPUT_CLASSES)


class SignInForm(Themed, AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        assert self.request is not None
        if not may_sign_in(self.request):
            raise forms.ValidationError(TOO_MANY)
        return super().clean()


class SignUpForm(Themed, DjangoUserCreationForm[User]):
    def clean_username(self) -> str:
        name = super().clean_username()
        if name and name.lower().startswith(VATSIM_NAMES):
            raise forms.ValidationError(f"Names that start with {VATSIM_NAMES} are reserved.")
        return name


def may_sign_in(request: HttpRequest) -> bool:
    return counters().hit(f"sign-in:{request_address(request)}", 60).hits <= ATTEMPTS_A_MINUTE


def may_sign_up(request: HttpRequest) -> bool:
    return counters().hit(f"sign-up:{request_address(request)}", 3600).hits <= SIGN_UPS_AN_HOUR


def destination(request: HttpRequest) -> str:
    """Where the visitor was going, if that is on this site."""
    wanted = request.GET.get("next", "")
    ours = url_has_allowed_host_and_scheme(wanted, request.get_host(), request.is_secure())
    return wanted if ours and wanted.startswith("/") else resolve_url(settings.LOGIN_REDIRECT_URL)


def admit(request: HttpRequest, user: User, url: str) -> HttpResponse:
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return HttpResponseRedirect(url)


def locked_out(request: HttpRequest, *details: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "portal/locked_out.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response
