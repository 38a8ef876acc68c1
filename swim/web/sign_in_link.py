"""The link that `serve` prints, which signs the operator in once."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth.models import User
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from apikeys.portal.sign_in import admit

LIFETIME_MINUTES = 15


def link_for(operator: User) -> str:
    return f"{reverse('enter')}?token={operator.pk}:{_signer(operator).sign('')[1:]}"


@never_cache
@require_GET
def enter(request: HttpRequest) -> HttpResponse:
    if operator := _redeem(request.GET.get("token", "")):
        return admit(request, operator, reverse("map"))
    if not request.user.is_active:
        messages.warning(request, "That link is used or too old. Each start prints a new one.")
    return redirect("map")


def _redeem(token: str) -> User | None:
    number, _, signature = token.partition(":")
    try:
        operator = User.objects.get(pk=int(number), is_superuser=True, is_active=True)
        _signer(operator).unsign(f":{signature}", timedelta(minutes=LIFETIME_MINUTES))
    except (ValueError, User.DoesNotExist, signing.BadSignature):
        return None
    # Of two requests at once, only one finds the time of the last sign-in unchanged.
    unused = User.objects.filter(pk=operator.pk, last_login=operator.last_login)
    return operator if unused.update(last_login=timezone.now()) else None


def _signer(operator: User) -> signing.TimestampSigner:
    """Any sign-in, or a new password, voids the links made before it."""
    return signing.TimestampSigner(salt=f"enter {operator.last_login} {operator.password}")
