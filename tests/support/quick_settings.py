"""The product's own settings, except that a password does not take half a second to check."""

from fueleu.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
