import logging
from datetime import timedelta
from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers.base import AuthError
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fueleu.accounts.sso.admission import NotAdmitted, admit
from fueleu.accounts.sso.config import Provider

logger = logging.getLogger(__name__)

PROTOCOL = "openid_connect"
SESSION_LENGTH = timedelta(hours=12)


class SocialAccountAdapter(DefaultSocialAccountAdapter):
    def list_apps(
        self, request: HttpRequest, provider: str | None = None, client_id: str | None = None
    ) -> list[SocialApp]:
        """Only the environment names providers. allauth would also look in the database."""
        return [
            SocialApp(
                provider=PROTOCOL,
                provider_id=one.key,
                name=one.name,
                client_id=one.client_id,
                secret=one.client_secret,
                settings={
                    "server_url": one.issuer,
                    "oauth_pkce_enabled": True,
                },
            )
            for one in settings.OIDC_PROVIDERS.values()
            if provider in (None, PROTOCOL, one.key) and client_id in (None, one.client_id)
        ]

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        provider = sociallogin.provider.config
        try:
            sociallogin.user = admit(sociallogin.account, provider)
        except NotAdmitted as refusal:
            logger.warning("Refused a sign-in through %s: %s", provider.key, refusal)
            raise ImmediateHttpResponse(not_signed_in(request, str(refusal), 403)) from refusal

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: dict[str, Any] | None = None,
    ) -> None:
        if exception:
            response = provider_failed(request, provider.config, exception)
        elif error == AuthError.CANCELLED:
            response = not_signed_in(request, f"{provider.name} did not let you in.", 403)
        elif "error" in request.GET:
            reason = request.GET["error"], request.GET.get("error_description", "")
            response = provider_failed(request, provider.config, reason)
        else:
            text = "This sign-in took more than ten minutes, or began in another browser."
            response = not_signed_in(request, text, 400)
        raise ImmediateHttpResponse(response)


def not_signed_in(request: HttpRequest, reason: str, status: int) -> HttpResponse:
    return render(request, "accounts/sso/refused.html", {"reason": reason}, status=status)


def provider_failed(request: HttpRequest, provider: Provider, cause: object) -> HttpResponse:
    logger.warning("The sign-in provider %s failed: %.500r", provider.key, cause)
    reason = (
        f"{provider.name} could not be reached, or its answer could not be used. Try again later. "
        "The administrator finds the cause in the log."
    )
    return not_signed_in(request, reason, 502)


def shorten_session(
    request: HttpRequest, sociallogin: SocialLogin | None = None, **signal: Any
) -> None:
    """Receives `user_logged_in`, so that someone whom the provider has removed is soon out."""
    if sociallogin:
        request.session.set_expiry(SESSION_LENGTH)
