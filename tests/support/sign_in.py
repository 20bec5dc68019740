"""Signs in and enrols through the pages, as a person does."""

import base64
import hmac
import time
from unittest.mock import patch

from django.test import Client
from django.urls import reverse

PASSWORD = "a long invented password"


def code_of(secret, steps_ahead=0):
    """RFC 6238. A code works once, so a second one in the same half minute is the next one."""
    step = int(time.time() // 30) + steps_ahead
    digest = hmac.digest(base64.b32decode(secret), step.to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06}"


def with_password(user):
    """A new browser in which the user has entered their password."""
    if not user.has_usable_password():
        user.set_password(PASSWORD)
        user.save()
    browser = Client()
    browser.post(reverse("account_login"), {"login": user.email, "password": PASSWORD})
    return browser


def enrol(browser):
    """Sets up an authenticator app, and returns its secret."""
    page = browser.get(reverse("mfa_activate_totp"), follow=True)
    if path_of(page) == reverse("account_reauthenticate"):
        browser.post(path_of(page), {"password": PASSWORD})
        page = browser.get(reverse("mfa_activate_totp"))
    secret = page.context["form"].secret
    # allauth tells of the new app once it is committed, which a test's transaction never is.
    with patch("django.db.transaction.on_commit", lambda callback, **options: callback()):
        browser.post(reverse("mfa_activate_totp"), {"code": code_of(secret)})
    return secret


def path_of(response):
    return response.request["PATH_INFO"]
