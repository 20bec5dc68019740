"""Tests never touch the developer's own data folder, database or broker."""

import atexit
import os
import shutil
import tempfile

os.environ["FUELEU_DATA_DIR"] = tempfile.mkdtemp(prefix="fueleu-test-")
os.environ["DATABASE_URL"] = os.environ.get("FUELEU_TEST_DATABASE_URL", "")
for name in ("REDIS_URL", "CACHE_URL", "EMAIL_URL", "FUELEU_BASE_URL", "FUELEU_STORAGE"):
    os.environ.pop(name, None)
for name in [name for name in os.environ if name.startswith("FUELEU_OIDC_")]:
    del os.environ[name]
atexit.register(shutil.rmtree, os.environ["FUELEU_DATA_DIR"], ignore_errors=True)

from fueleu.settings import *  # noqa: E402, F403

if not os.environ["DATABASE_URL"]:
    # A file, so that threads contend for it as processes do.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}  # noqa: F405
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES["default"] = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}  # noqa: F405
WHITENOISE_AUTOREFRESH = True  # Otherwise each test client lists every static file.
