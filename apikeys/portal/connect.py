"""Sign in with VATSIM Connect, which is plain OAuth 2."""

import logging
import secrets
from typing import Annotated
from urllib.parse import urlencode

import httpx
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
from swim.core.formats import plain_text

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5
SCOPES = "full_name email"
SESSION_KEY = "vatsim_connect"


class Personal(msgspec.Struct):
    name_first: str | None = None
    name_last: str | None = None
    email: str | None = None


class Grant(msgspec.Struct):
    token_valid: bool


class Member(msgspec.Struct):
    cid: Annotated[int, msgspec.Meta(gt=0, lt=2**31)]
    oauth: Grant
    personal: Personal | None = None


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
        return _refuse(request, "VATSIM Connect did not grant the sign-in.")
    try:
        member = _member(request)
    except (httpx.HTTPError, ValueError) as error:
        logger.warning("VATSIM Connect failed: %r", error)
        return _refuse(request, "VATSIM Connect did not confirm who you are. Try again shortly.")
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
    with httpx.Client(
        base_url=settings.SWIM_CONNECT_URL,
        headers={"Accept": "application/json"},
        timeout=TIMEOUT_SECONDS,
    ) as connect:
        reply = connect.post("/oauth/token", data=grant)
        token = msgspec.json.decode(reply.raise_for_status().content, type=_Token).access_token
        reply = connect.get("/api/user", headers={"Authorization": f"Bearer {token}"})
    # Not strict: the number and the truth value both come as strings.
    member = msgspec.json.decode(reply.raise_for_status().content, type=_Reply, strict=False).data
    if not member.oauth.token_valid:
        raise ValueError("the token is not valid")
    return member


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
