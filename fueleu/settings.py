"""Everything that differs between installations comes from the environment."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from bootstrap_wrapper import get_bootstrap_dir
from django.contrib.messages import constants as messages

from fueleu.accounts.sso.config import providers_from
from fueleu.datadir import SQLITE_FILE, open_data_dir, stored_secret_key

django_stubs_ext.monkeypatch()  # Lets annotations subscript Django's classes at run time.
env = environ.Env()

DATA_DIR = open_data_dir(env.str("FUELEU_DATA_DIR", default=""))
_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSET_DIR = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

SECRET_KEY = env.str("FUELEU_SECRET_KEY", default="") or stored_secret_key(DATA_DIR)
DEBUG = env.bool("FUELEU_DEBUG", default=False)
BASE_URL = env.str("FUELEU_BASE_URL", default="http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", urlsplit(BASE_URL).hostname]
CSRF_TRUSTED_ORIGINS = [BASE_URL]

# An https address means production, behind a proxy that ends TLS.
IS_HTTPS = BASE_URL.startswith("https://")
PROXIES = env.int("FUELEU_PROXIES", default=int(IS_HTTPS))
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = IS_HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = IS_HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if IS_HTTPS else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if IS_HTTPS or PROXIES else None
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # Bootstrap's icons, and the QR code for TOTP.
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

INSTALLED_APPS = [
    "fueleu.web.admin_config.VerifierAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    # Installed even with no provider, so that every installation has the same tables.
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "fueleu",
    "fueleu.web",
    "fueleu.accounts",
    "fueleu.jobs",
    "ships",
    "bunkering",
    "reports",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fueleu.web.refusals.BadInputMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "fueleu.accounts.sso.session.PasswordsOffMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "fueleu.web.busy.BusyDatabaseMiddleware",
    "fueleu.accounts.second_factor.gate.SecondFactorMiddleware",
]

ROOT_URLCONF = "fueleu.urls"
WSGI_APPLICATION = "fueleu.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["fueleu.web.templatetags.figures"],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
CRISPY_ALLOWED_TEMPLATE_PACKS = ["bootstrap5"]
CRISPY_TEMPLATE_PACK = "bootstrap5"
DJANGO_TABLES2_TEMPLATE = "django_tables2/bootstrap5-responsive.html"
DJANGO_TABLES2_TABLE_ATTRS = {"class": "table table-hover align-middle"}
MESSAGE_TAGS = {messages.ERROR: "danger"}  # Bootstrap's name for it.

# Less than the time after which a proxy usually gives up.
LOCK_WAIT_SECONDS = env.int("FUELEU_LOCK_WAIT_SECONDS", default=45)
_DATABASE: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / SQLITE_FILE,
}
if env.str("DATABASE_URL", default=""):
    _DATABASE = env.db("DATABASE_URL")
if _DATABASE["ENGINE"].endswith("sqlite3"):
    # The web server and the worker share the file: writers queue up, and readers never wait.
    _DATABASE["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": LOCK_WAIT_SECONDS,
        "init_command": "PRAGMA journal_mode=WAL;",
    }
else:
    _DATABASE |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    # A server that has vanished is given up within a minute. The URL's own options win.
    _DATABASE["OPTIONS"] = {
        "connect_timeout": 10,
        "keepalives_idle": 30,
        "keepalives_interval": 10,
        "keepalives_count": 3,
        "tcp_user_timeout": 60_000,
    } | _DATABASE.get("OPTIONS", {})
DATABASES = {"default": _DATABASE}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

_REDIS_TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 1}

# Sign-in throttling needs the cache. With files, people can still sign in while Redis is down.
FILE_CACHE: dict[str, Any] = {
    "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
    "LOCATION": DATA_DIR / "cache",
    "OPTIONS": {"MAX_ENTRIES": 20_000},
}
_CACHE = env.cache("CACHE_URL") if env.str("CACHE_URL", default="") else FILE_CACHE
if _CACHE["BACKEND"] == "django.core.cache.backends.redis.RedisCache":
    _CACHE["BACKEND"] = "fueleu.cache.RedisOrFiles"
    _CACHE["OPTIONS"] = _REDIS_TIMEOUTS | _CACHE.get("OPTIONS", {})
CACHES = {"default": _CACHE}
# See reports/workings.py.
CACHES["workings"] = {
    "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
    "LOCATION": DATA_DIR / "workings",
    "TIMEOUT": None,
    "OPTIONS": {"MAX_ENTRIES": 2000},
}

REDIS_URL = env.str("REDIS_URL", default="")
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = _REDIS_TIMEOUTS | {"max_retries": 0}
else:
    # Without Redis, each message is a file in the data folder.
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "fueleu.jobs.transport:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "queue"),
        "data_folder_out": str(DATA_DIR / "queue"),
        "control_folder": str(DATA_DIR / "queue" / "control"),
        "polling_interval": 0.2,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # A worker waits for the broker for ever.
CELERY_TASK_IGNORE_RESULT = True  # The outcome is on the job's row.
CELERY_TASK_PUBLISH_RETRY = False  # A page never waits for the broker: the sweep sends it later.
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE = {"housekeeping": {"task": "fueleu.keep_house", "schedule": 3600}}
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_DIR / "beat-schedule")
JOB_LEASE_SECONDS = env.int("FUELEU_JOB_LEASE_SECONDS", default=30)

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "fueleu.accounts.adapter.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[FuelEU] "
ALLAUTH_TRUSTED_PROXY_COUNT = PROXIES
MFA_ADAPTER = "fueleu.accounts.second_factor.requirement.MFAAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Only a manager or an administrator can make an account.
MFA_TOTP_ISSUER = "FuelEU"
MFA_TOTP_TOLERANCE = 1
OIDC_PROVIDERS = providers_from(env.ENVIRON)
SOCIALACCOUNT_ADAPTER = "fueleu.accounts.sso.adapter.SocialAccountAdapter"
SOCIALACCOUNT_PROVIDERS = {
    "openid_connect": {"provider_class": "fueleu.accounts.sso.protocol.Client"}
}
SOCIALACCOUNT_REQUESTS_TIMEOUT = 5

# Sets EMAIL_BACKEND, EMAIL_HOST and Django's other mail settings from the one URL.
vars().update(env.email("EMAIL_URL", default="consolemail://"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("FUELEU_FROM_EMAIL", default="fueleu@localhost")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "fueleu.accounts.tokens.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": [
        "fueleu.web.parsers.JsonParser",
        "fueleu.web.parsers.FormParser",
        "fueleu.web.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["fueleu.web.filters.IdFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "fueleu.web.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "fueleu.web.schema.Schema",
    "DEFAULT_THROTTLE_RATES": {"anon": "120/minute"},
    "NUM_PROXIES": PROXIES,
    "EXCEPTION_HANDLER": "fueleu.web.api.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "FuelEU API",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "POSTPROCESSING_HOOKS": [],
}

LANGUAGE_CODE = "en-gb"
USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "fueleu.web.formats"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static", ("bootstrap", get_bootstrap_dir())]
WHITENOISE_USE_FINDERS = True  # So an installation needs no `collectstatic`.
# Django's 1,000 is too few: a mapping has four fields for each column, a pool one for each ship.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {
    "default": env.json(
        "FUELEU_STORAGE", default={"BACKEND": "django.core.files.storage.FileSystemStorage"}
    ),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
