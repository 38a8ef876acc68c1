from typing import Any

from django.conf import settings
from django.core.paginator import InvalidPage
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.views.decorators.cache import never_cache
from unfold.sites import UnfoldAdminSite

from apikeys.models import ApiKey, KeyRequest
from apikeys.portal import connect
from apikeys.portal.key_pages import OwnKeys
from apikeys.portal.request_pages import OwnRequests
from apikeys.portal.sign_in import SignInForm, SignUpForm, admit, destination, may_sign_up


class HubSite(UnfoldAdminSite):
    """What the portal and the operators' admin share."""

    login_form = SignInForm
    login_template = "portal/sign_in.html"

    def login(self, request: HttpRequest, extra_context: Any = None) -> Any:
        ways = {"can_connect": connect.is_configured(), "can_sign_up": settings.SWIM_SIGNUP}
        return super().login(request, {"title": "Sign in", **ways})

    def search(self, request: HttpRequest, extra_context: Any = None) -> Any:
        try:
            return super().search(request, extra_context)
        except InvalidPage:
            raise Http404 from None


class Portal(HubSite):
    settings_name = "UNFOLD_PORTAL"

    def has_permission(self, request: HttpRequest) -> bool:
        return request.user.is_active

    def get_urls(self) -> list[URLPattern]:
        # These two take any model's name from the URL, and the portal has no use for them.
        unwanted = ("autocomplete", "view_on_site")
        return [
            path("signup/", never_cache(self.sign_up), name="signup"),
            path("connect/", never_cache(connect.start), name="connect"),
            path("connect/callback/", never_cache(connect.finish), name="connected"),
            *(url for url in super().get_urls() if getattr(url, "name", "") not in unwanted),
        ]

    def index(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("portal:apikeys_apikey_changelist")

    def app_index(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        return self.index(request)

    def sign_up(self, request: HttpRequest) -> HttpResponse:
        if not settings.SWIM_SIGNUP:
            raise Http404
        form = SignUpForm(request.POST if request.method == "POST" else None)
        if form.is_valid() and not may_sign_up(request):
            form.add_error(None, "Too many sign-ups from your address. Try again in an hour.")
        if form.is_valid():
            user = form.save(commit=False)  # The slow hash is made before the lock is taken.
            try:
                with transaction.atomic():
                    user.save()
            except IntegrityError:
                form.add_error("username", "A user with that username already exists.")
            else:
                return admit(request, user, destination(request))
        request.current_app = self.name
        context = self.each_context(request) | {"title": "Create an account", "form": form}
        return render(request, "portal/sign_up.html", context)


portal = Portal(name="portal")
portal.register(ApiKey, OwnKeys)
portal.register(KeyRequest, OwnRequests)
