"""Django settings, from the environment. None is required."""

import os
from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

from django.http.request import split_domain_port

from gaitweb import environment
from gaitweb.environment import env

_PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
_ASSETS_DIR = _PACKAGE_DIR if (_PACKAGE_DIR / "templates").is_dir() else _PACKAGE_DIR.parent

# Work is spread over processes. numpy's own threads would only fight them for the cores.
os.environ.setdefault("OMP_NUM_THREADS", "1")

DATA_DIR = environment.data_dir()
SECRET_KEY = environment.secret_key(DATA_DIR)
SITE_URL = environment.site_url()
DEBUG = environment.debug(SITE_URL)
DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = environment.redis_url()

JOB_LEASE_S = environment.positive("GAITWEB_JOB_LEASE_S", 20)
JOB_SWEEP_S = environment.positive("GAITWEB_JOB_SWEEP_S", 5)
WORKER_MEMORY_BYTES = int(environment.positive("GAITWEB_WORKER_MEMORY_MB", 4096) * 2**20)
DEVICE_UPLOADS_PER_MINUTE = max(1, int(environment.positive("GAITWEB_DEVICE_UPLOADS_PER_MINUTE", 120)))
IDLE_SIGN_OUT_S = 60 * environment.positive("GAITWEB_IDLE_MINUTES", 30)

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
TRUSTED_PROXY = ""
if SITE_URL:
    ALLOWED_HOSTS.append(split_domain_port(urlsplit(SITE_URL).netloc)[0])
    CSRF_TRUSTED_ORIGINS = [SITE_URL]
if SITE_URL.startswith("https:"):
    TRUSTED_PROXY = env.str("GAITWEB_TRUSTED_PROXY", "") or "127.0.0.1"
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "__Host-sessionid", "__Host-csrftoken"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "gaitweb.web",
    "gaitweb.jobs",
    "gaitweb.accounts",
    "gaitweb.patients",
    "gaitweb.recordings",
    "gaitweb.recovery",
    "gaitweb.recorder",
    "gaitweb.studies",
    "gaitweb.operations",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "gaitweb.web.middleware.no_store",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "gaitweb.accounts.middleware.idle_sign_out",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "gaitweb.accounts.middleware.SecondFactorGate",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "gaitweb.accounts.middleware.clinic_time_zone",
    "gaitweb.accounts.middleware.audit_trail",
    "gaitweb.patients.middleware.phone_audit_trail",
    "gaitweb.patients.middleware.ErasedMeanwhile",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "gaitweb.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS_DIR / "static", ("plotly", str(files("plotly") / "package_data"))]
WHITENOISE_USE_FINDERS = True  # no collectstatic step

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"
USE_TZ = True

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "/"
# A clinic shares one address, so a lock on the address alone would shut everyone out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_HANDLER = "gaitweb.accounts.lockout.Handler"
AXES_USERNAME_CALLABLE = "gaitweb.accounts.lockout.stored_username"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_DISABLE_ACCESS_LOG = True  # the audit trail has the sign-ins
OTP_TOTP_ISSUER = "Gaitweb"
PASSWORD_RESET_TIMEOUT = 72 * 3600
SESSION_COOKIE_AGE = 12 * 3600
CSRF_FAILURE_VIEW = "gaitweb.web.errors.form_expired"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # a message can name a patient
# Only rate limits and a phone's latest audited reads are cached, a few entries for each phone or address.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["gaitweb.patients.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["gaitweb.accounts.access.IsStaff"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "gaitweb.web.api.Pagination",
    "DEFAULT_SCHEMA_CLASS": "gaitweb.web.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "gaitweb.web.errors.api_error",
    "NUM_PROXIES": 0,  # the server, not a header that anyone can send, gives the client's address
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Gaitweb API",
    "DESCRIPTION": "Pair phones, upload walks, read results. Every error is JSON with a `detail` sentence.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "/static/icon.svg",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None},
    "POSTPROCESSING_HOOKS": ["gaitweb.recordings.schema.add_walk_components"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "gaitweb.web.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "axes": {"level": "ERROR"},  # it warns of each failed sign-in, which the audit trail has
        "waitress.queue": {"level": "ERROR"},
    },
}
