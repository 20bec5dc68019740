from typing import Any

from allauth.account.utils import get_next_redirect_url
from allauth.decorators import rate_limit
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from requests import RequestException

from fueleu.accounts.sso.adapter import provider_failed
from fueleu.accounts.sso.protocol import Client


def client_or_404(request: HttpRequest, key: str) -> Client:
    if key not in settings.OIDC_PROVIDERS:
        raise Http404
    return get_adapter().get_provider(request, key)


@login_not_required
@require_POST
@never_cache
@rate_limit(action="login")
def start(request: HttpRequest, provider_id: str) -> HttpResponse:
    """Answers with a page that moves on to the provider.

    Browsers hold each redirect after a form to the policy's `form-action`, and a provider may
    redirect to hosts that no one here knows of.
    """
    client = client_or_404(request, provider_id)
    # Someone who is signed in is confirming who they are, so the provider must ask again.
    parameters = {"prompt": "login"} if request.user.is_authenticated else {}
    try:
        redirect = client.redirect(
            request, AuthProcess.LOGIN, get_next_redirect_url(request), auth_params=parameters
        )
    except (RequestException, OAuth2Error) as error:
        return provider_failed(request, client.config, error)
    context = {"provider": client.config, "url": redirect.url}
    response = render(request, "accounts/sso/leaving.html", context)
    response["Refresh"] = f"0; url={redirect.url}"
    return response


@login_not_required
@require_GET
@never_cache
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    client = client_or_404(request, provider_id)
    try:
        return OAuth2CallbackView.adapter_view(client.get_oauth2_adapter(request))(request)
    except (RequestException, OAuth2Error) as error:
        # allauth catches these, except while it fetches the discovery document.
        return provider_failed(request, client.config, error)


def confirm(request: HttpRequest) -> HttpResponse:
    """Takes the place of the password, before a change to the account's own security."""
    user: Any = request.user
    if not user.providers:
        raise Http404
    context = {"providers": user.providers, "next": get_next_redirect_url(request)}
    return render(request, "accounts/sso/confirm.html", context)
