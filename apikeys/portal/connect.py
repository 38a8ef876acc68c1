"""Sign in with VATSIM Connect, which is plain OAuth 2."""

import logging
import secrets
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode

import msgspec
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from apikeys.models import VatsimIdentity
from apikeys.portal.sign_in import TOO_MANY, VATSIM_NAMES, admit, destination, may_sign_in
from swim.core.fetch import FetchError, fetch
from swim.core.formats import plain_text

logger = logging.getLogger(__name__)

T = TypeVar("T")

TIMEOUT_SECONDS = 5
MAX_REPLY_BYTES = 2**20
SCOPES = "full_name email vatsim_details"
SUSPENDED = 0  # A rating.
REASONS = ("error", "error_description", "hint")
SESSION_KEY = "vatsim_connect"


class Personal(msgspec.Struct):
    name_first: str | None = None
    name_last: str | None = None
    email: str | None = None


class Grant(msgspec.Struct):
    token_valid: bool


class Rating(msgspec.Struct):
    id: int | None = None


class Details(msgspec.Struct):
    rating: Rating | None = None


class Member(msgspec.Struct):
    cid: Annotated[int, msgspec.Meta(gt=0, lt=2**31)]
    oauth: Grant
    personal: Personal | None = None
    vatsim: Details | None = None

    @property
    def is_suspended(self) -> bool:
        return bool(self.vatsim and self.vatsim.rating and self.vatsim.rating.id == SUSPENDED)


class _Token(msgspec.Struct):
    access_token: Annotated[str, msgspec.Meta(pattern=r"^[!-~]+$")]


class _Reply(msgspec.Struct):
    data: Member


def is_configured() -> bool:
    return bool(settings.SWIM_CONNECT_CLIENT_ID and settings.SWIM_CONNECT_CLIENT_SECRET)


def start(request: HttpRequest) -> HttpResponse:
    if not is_configured():
        raise Http404
    if not may_sign_in(request):
        return _refuse(request, TOO_MANY)
    state = secrets.token_urlsafe()
    request.session[SESSION_KEY] = [state, destination(request)]
    query = _ourselves(request) | {"response_type": "code", "scope": SCOPES, "state": state}
    return redirect(f"{settings.SWIM_CONNECT_URL.rstrip('/')}/oauth/authorize?{urlencode(query)}")


def finish(request: HttpRequest) -> HttpResponse:
    state, url = request.session.pop(SESSION_KEY, ["", ""])
    if not state or not secrets.compare_digest(
        state.encode(), request.GET.get("state", "").encode()
    ):
        return _refuse(request, "This sign-in did not start in this browser. Try again.")
    if not request.GET.get("code"):
        logger.warning("VATSIM Connect granted no sign-in:%s", _reasons(request.GET))
        return _refuse(request, "VATSIM Connect did not grant the sign-in.")
    try:
        member = _member(request)
    except (FetchError, ValueError) as error:
        logger.warning("VATSIM Connect failed: %s%s", error, _reasons_in(error))
        return _refuse(request, "VATSIM Connect did not confirm who you are. Try again shortly.")
    if member.is_suspended:
        return _refuse(request, "Your VATSIM membership is suspended.")
    user = _account_of(member)
    return (
        admit(request, user, url) if user.is_active else _refuse(request, "Your account is closed.")
    )


def _member(request: HttpRequest) -> Member:
    grant = _ourselves(request) | {
        "grant_type": "authorization_code",
        "client_secret": settings.SWIM_CONNECT_CLIENT_SECRET,
        "code": request.GET["code"],
    }
    token = _ask("/oauth/token", _Token, form=grant).access_token
    member = _ask("/api/user", _Reply, Authorization=f"Bearer {token}").data
    if not member.oauth.token_valid:
        raise ValueError("the token is not valid")
    return member


def _ask(path: str, kind: type[T], form: Mapping[str, str] | None = None, **headers: str) -> T:
    content = fetch(
        settings.SWIM_CONNECT_URL.rstrip("/") + path,
        seconds=TIMEOUT_SECONDS,
        max_bytes=MAX_REPLY_BYTES,
        form=form,
        headers={"Accept": "application/json", **headers},
    )
    # Not strict: the number and the truth value both come as strings.
    return msgspec.json.decode(content, type=kind, strict=False)


def _reasons_in(error: Exception) -> str:
    if isinstance(error, FetchError):
        with suppress(ValueError, RecursionError):
            return _reasons(msgspec.json.decode(error.content, type=dict[str, Any]))
    return ""


def _reasons(answer: Mapping[str, Any]) -> str:
    text = "".join(f" {name}={str(answer[name])[:300]!r}" for name in REASONS if answer.get(name))
    return text.replace(settings.SWIM_CONNECT_CLIENT_SECRET or "…", "…")


def _account_of(member: Member) -> User:
    known = User.objects.filter(vatsim__cid=member.cid)
    if user := known.first():
        return user
    name = f"{VATSIM_NAMES}{member.cid}"
    if User.objects.filter(username=name).exists():
        name += f"-{secrets.token_hex(3)}"
    personal = member.personal or Personal()
    try:
        with transaction.atomic():
            user = User.objects.create_user(
                name,
                email=plain_text(personal.email or "")[:254],
                first_name=plain_text(personal.name_first or "")[:150],
                last_name=plain_text(personal.name_last or "")[:150],
            )
            VatsimIdentity.objects.create(cid=member.cid, user=user)
    except IntegrityError:  # The same member's other tab was first.
        return known.get()
    return user


def _ourselves(request: HttpRequest) -> dict[str, str]:
    return {
        "client_id": settings.SWIM_CONNECT_CLIENT_ID,
        "redirect_uri": request.build_absolute_uri(reverse("portal:connected")),
    }


def _refuse(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("portal:login")
