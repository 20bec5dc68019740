"""A real OpenID Connect provider on loopback, and a browser's way through it."""

from urllib.parse import quote

import requests
from django.urls import reverse


def environment_of(key, issuer, **options):
    given = {"issuer": issuer, "client_id": "fueleu", "client_secret": "invented"} | options
    return {f"FUELEU_OIDC_{key}_{name}".upper(): value for name, value in given.items()}


def leave(browser, key="office", **form):
    """Presses the provider's button, and returns the address to which the browser is sent."""
    return browser.post(reverse("openid_connect_login", args=[key]), form).context["url"]


def answer(url, subject, claims):
    """Signs in at the provider, and returns the address to which it sends the browser back."""
    issuer = url.partition("/oauth2/")[0]
    requests.put(f"{issuer}/users/{quote(subject)}", json=claims, timeout=10).raise_for_status()
    answered = requests.post(url, {"sub": subject}, allow_redirects=False, timeout=10)
    return answered.headers["Location"]


def through_provider(browser, address, subject="one", key="office", form=None, **claims):
    """Returns the page that the browser ends on. A claim that is None is left out."""
    claims = {"email": str(address), "email_verified": True} | claims
    stated = {name: value for name, value in claims.items() if value is not None}
    return browser.get(answer(leave(browser, key, **form or {}), subject, stated), follow=True)
