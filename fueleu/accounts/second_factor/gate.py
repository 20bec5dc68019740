"""Holds back a session that has not shown a required second factor.

It is not enough that the user has one: a session can be older than the factor.
"""

from collections.abc import Callable
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialLogin
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from fueleu.accounts.models import User
from fueleu.accounts.second_factor.requirement import (
    apps_of,
    carry_on_without_factor,
    factor_of,
    providers_accepted_for,
    required_by,
)

SHOWN_APP = "second_factor_app"
SHOWN_AT_PROVIDER = "second_factor_provider"

ALWAYS_OPEN = {
    "second-factor-needed",
    "mfa_reauthenticate",
    "account_logout",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
    "openid_connect_login",
    "openid_connect_callback",
    "sso-confirm",
    "health",
}
# Closed once there is a factor, or the password alone would be enough to add another.
OPEN_FOR_ENROLMENT = {"mfa_activate_totp", "account_reauthenticate"}


def note_code(request: HttpRequest, user: User, **signal: Any) -> None:
    """Receives `authenticator_used`, for a code of the app or a recovery code."""
    request.session[SHOWN_APP] = apps_of(user).values_list("pk", flat=True).first()


def note_enrolment(request: HttpRequest, authenticator: Authenticator, **signal: Any) -> None:
    """Receives `authenticator_added`. Only adding an app takes a code."""
    if authenticator.type == Authenticator.Type.TOTP:
        request.session[SHOWN_APP] = authenticator.pk


def note_provider(
    request: HttpRequest, sociallogin: SocialLogin | None = None, **signal: Any
) -> None:
    """Receives `user_logged_in`."""
    if sociallogin and sociallogin.account.extra_data["second_factor"]:
        request.session[SHOWN_AT_PROVIDER] = sociallogin.account.provider


def held_back_by(request: HttpRequest) -> str | None:
    """Who requires the second factor that this session has not shown."""
    user, session = request.user, request.session
    if not isinstance(user, User) or session.get(SHOWN_AT_PROVIDER) in providers_accepted_for(user):
        return None
    # By its id, so that resetting a lost phone's app also stops that phone's session.
    if session.get(SHOWN_APP) and apps_of(user).filter(pk=session[SHOWN_APP]).exists():
        return None
    return required_by(user)


class SecondFactorMiddleware(MiddlewareMixin):
    def process_view(
        self, request: Any, view: Callable[..., Any], args: Any, kwargs: Any
    ) -> HttpResponse | None:
        match = request.resolver_match
        if match.view_name in ALWAYS_OPEN or not (name := held_back_by(request)):
            return None
        if factor_of(request.user) is None and (
            match.view_name in OPEN_FOR_ENROLMENT or carry_on_without_factor(request.user)
        ):
            return None
        if match.namespace == "api":
            detail = f"{name} requires a second factor, which this session has not shown."
            return JsonResponse({"detail": detail}, status=403)
        page = reverse("second-factor-needed", query={"next": request.get_full_path()})
        return HttpResponseClientRedirect(page) if request.htmx else redirect(page)
