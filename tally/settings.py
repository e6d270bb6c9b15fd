"""Tally's settings. None is required; docs/operating.md lists them."""

import sys
from importlib import resources
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

from tally import environment as env
from tally import schedule

django_stubs_ext.monkeypatch()  # lets ModelAdmin[Model] and its like be written as types
env.load_env_file()

_PACKAGE = Path(__file__).resolve().parent

# Data and secrets

MULTI_INSTANCE = env.flag("MULTI_INSTANCE")
_SHARED = ("DATABASE_URL", "REDIS_URL", "SECRET_KEY", "ENCRYPTION_SECRET")
if MULTI_INSTANCE and (_unset := [name for name in _SHARED if not env.text(name)]):
    raise ImproperlyConfigured(f"MULTI_INSTANCE is on, so {', '.join(_unset)} must be set, alike on every instance.")

DATA_DIR = env.private_folder(Path(env.text("TALLY_DATA_DIR", platformdirs.user_data_dir("tally"))).expanduser())
MEDIA_ROOT = DATA_DIR / "uploads"
SECRET_KEY = env.secret("SECRET_KEY", DATA_DIR)
ENCRYPTION_SECRET = env.secret("ENCRYPTION_SECRET", DATA_DIR)

# Address

HOST = env.text("HOST", "127.0.0.1")
PORT = env.number("PORT", 8000, least=1, most=65535)
APP_BASE_URL = env.url("APP_BASE_URL")
_ON_LOOPBACK = HOST in ("localhost", "::1") or HOST.startswith("127.")
_OWN_HOST = "localhost" if HOST in ("0.0.0.0", "::") else f"[{HOST}]" if ":" in HOST else HOST
SITE_URL = APP_BASE_URL or f"http://{_OWN_HOST}:{PORT}"
_SITE = urlsplit(SITE_URL)

# On a network with no stated address, people come by whatever name the machine has. Links are
# built from SITE_URL and never from the Host header, so that is safe.
ALLOWED_HOSTS = (
    [str(_SITE.hostname), _OWN_HOST, "localhost", "127.0.0.1", "[::1]"] if APP_BASE_URL or _ON_LOOPBACK else ["*"]
)
CSRF_TRUSTED_ORIGINS = [f"{_SITE.scheme}://{_SITE.netloc}"]
CSRF_FAILURE_VIEW = "accounts.api.envelope.csrf_failure"
CORS_ALLOW_HEADERS = ["accept", "authorization", "content-type", "idempotency-key"]
CORS_ALLOW_HEADERS += ["mcp-method", "mcp-name", "mcp-protocol-version"]
CORS_EXPOSE_HEADERS = ["content-disposition", "idempotent-replayed", "retry-after", "x-batch-id", "x-correlation-id"]
CORS_ALLOWED_ORIGINS = env.text("CORS_ORIGINS").replace(",", " ").split()

# Safety

_IS_HTTPS = _SITE.scheme == "https"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _IS_HTTPS
SESSION_COOKIE_AGE = 7 * 86_400
FORWARDED_ALLOW_IPS = env.text("FORWARDED_ALLOW_IPS", "127.0.0.1,::1")
# A client that lies in this header spares only itself a redirect.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _IS_HTTPS else None
SECURE_SSL_HOST = _SITE.netloc
# Browsers' preload lists take only a site that asks for a year, so the default commits nobody.
SECURE_HSTS_SECONDS = env.number("TALLY_HSTS_DAYS", 30, least=0, most=730) * 86_400 if _IS_HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],  # which covers /ws and the service worker
        "img-src": ["'self'", "data:", "blob:"],
        "media-src": ["'self'", "blob:"],
        "style-src-attr": ["'unsafe-inline'"],  # charts are drawn with style attributes
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# Behaviour

SIGNUP = env.choice(
    "TALLY_SIGNUP", ("open", "invite", "closed"), "open" if _ON_LOOPBACK and not APP_BASE_URL else "invite"
)
DEFAULT_PLAN = env.choice("DEFAULT_PLAN", ("free", "pro", "premium"), "premium")
DISABLE_AI = env.flag("DISABLE_AI")
RATE_LIMITS = env.flag("TALLY_RATE_LIMITS", default=True)
OFFLINE = env.flag("TALLY_OFFLINE")
# The ceiling keeps a thousand times the limit, at four decimals, inside 64 bits.
MAX_AMOUNT = env.number("TALLY_MAX_AMOUNT", 100_000_000, least=1, most=100_000_000_000)
LEASE_SECONDS = env.number("TALLY_LEASE_SECONDS", 30, least=2, most=600)
WORKER_THREADS = env.number("TALLY_WORKER_THREADS", 8, least=1, most=64)
SLOW_THREADS = env.number("TALLY_SLOW_THREADS", 24, least=1, most=256)

# Upkeep

BACKUP_DIR = Path(env.text("TALLY_BACKUP_DIR", str(DATA_DIR / "backups"))).expanduser()
BACKUPS_KEPT = env.number("TALLY_BACKUPS_KEPT", 7, least=0, most=3650)
BACKUP_HOUR = env.number("TALLY_BACKUP_HOUR", 7, least=0, most=23)
TRACE_DAYS = env.number("TALLY_TRACE_DAYS", 90, least=1, most=36_500)
# WhatsApp redelivers for 7 days, and only the stored message tells a redelivery from a new one.
PAYLOAD_DAYS = env.number("TALLY_PAYLOAD_DAYS", 30, least=8, most=36_500)
METRICS_TOKEN = env.text("TALLY_METRICS_TOKEN")

# Signing in

STAFF_SECOND_FACTOR = env.flag("TALLY_STAFF_2FA")
PASSWORD_RESET_TIMEOUT = 3600
GOOGLE_CLIENT_ID = env.text("GOOGLE_CLIENT_ID")
GOOGLE_CLIENT_SECRET = env.text("GOOGLE_CLIENT_SECRET")
GOOGLE_API_BASE = env.url("GOOGLE_API_BASE", "" if OFFLINE else "https://accounts.google.com")

# Telegram

TELEGRAM_BOT_TOKEN = env.text("TELEGRAM_BOT_TOKEN")
TELEGRAM_SECRET = env.text("TELEGRAM_SECRET")
TELEGRAM_MODE = env.choice("TELEGRAM_MODE", ("polling", "webhook"), "polling")
TELEGRAM_API_BASE = env.url("TELEGRAM_API_BASE", "" if OFFLINE else "https://api.telegram.org")

# WhatsApp

WHATSAPP_TOKEN = env.text("WHATSAPP_TOKEN")
WHATSAPP_PHONE_NUMBER_ID = env.text("WHATSAPP_PHONE_NUMBER_ID")
WHATSAPP_APP_SECRET = env.text("WHATSAPP_APP_SECRET")
WHATSAPP_VERIFY_TOKEN = env.text("WHATSAPP_VERIFY_TOKEN")
WHATSAPP_GRAPH_API_BASE = env.url("WHATSAPP_GRAPH_API_BASE", "" if OFFLINE else "https://graph.facebook.com")
WHATSAPP_GRAPH_API_VERSION = env.text("WHATSAPP_GRAPH_API_VERSION", "v26.0")
WHATSAPP_TEMPLATE = env.text("WHATSAPP_TEMPLATE")

# Voice notes

WHISPER_MODEL = env.text("WHISPER_MODEL", "small")

# Language models

LLM_MODE = env.choice("LLM_MODE", ("auto", "always", "off"), "auto")
LLM_MODEL = env.text("LLM_MODEL")
LLM_TIMEOUT_SECONDS = env.number("LLM_TIMEOUT_SECONDS", 25, least=1, most=300)
IMAGE_MODELS = env.flag("TALLY_IMAGE_MODELS", default=True)
IMAGE_TIMEOUT_SECONDS = env.number("IMAGE_TIMEOUT_SECONDS", 120, least=1, most=600)
OPENAI_API_KEY = env.text("OPENAI_API_KEY")
OPENAI_BASE_URL = env.url("OPENAI_BASE_URL")
GEMINI_API_KEY = env.text("GEMINI_API_KEY")
GEMINI_API_BASE = env.url("GEMINI_API_BASE")

# Web search

BRAVE_API_KEY = env.text("BRAVE_API_KEY")
BRAVE_API_BASE = env.url("BRAVE_API_BASE", "" if OFFLINE else "https://api.search.brave.com")

# Exchange rates

FRANKFURTER_API_BASE = env.url("FRANKFURTER_API_BASE", "" if OFFLINE else "https://api.frankfurter.dev")
MINDICADOR_API_BASE = env.url("MINDICADOR_API_BASE", "" if OFFLINE else "https://mindicador.cl")

# Markets

FINNHUB_API_KEY = env.text("FINNHUB_API_KEY")
FINNHUB_API_BASE = env.url("FINNHUB_API_BASE", "" if OFFLINE else "https://api.finnhub.io")
YAHOO_API_BASE = env.url("YAHOO_API_BASE", "" if OFFLINE else "https://query2.finance.yahoo.com")
COINGECKO_API_KEY = env.text("COINGECKO_API_KEY")
COINGECKO_API_BASE = env.url("COINGECKO_API_BASE", "" if OFFLINE else "https://api.coingecko.com")

# A user's own WhatsApp

WAHA_URL = env.url("WAHA_URL")
WAHA_API_KEY = env.text("WAHA_API_KEY")

# Database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, dict[str, Any]]
if env.text("DATABASE_URL"):
    DATABASES = {"default": env.postgresql("DATABASE_URL") | {"ENGINE": "tally.postgresql", "CONN_MAX_AGE": 0}}
    _options = DATABASES["default"].setdefault("OPTIONS", {})
    _options.setdefault("connect_timeout", 5)
    # This reaches only the queries that every turn repeats. An old pooler cannot carry prepared statements.
    _options["prepare_threshold"] = 1 if env.flag("TALLY_PREPARED_STATEMENTS", default=True) else None
    # Workers are threads and never fork, so they can share a pool as the web process does.
    _options["pool"] = {"min_size": 1, "max_size": 2 * WORKER_THREADS + 2, "timeout": 10, "reconnect_timeout": 3}
    # A frozen worker's row locks must be gone by the time another worker takes over its lease.
    _options["options"] = f"{_options.get('options', '')} -c idle_in_transaction_session_timeout={LEASE_SECONDS * 500}"
else:
    DATABASES = {
        "default": {
            "ENGINE": "tally.sqlite",
            "NAME": env.private_file(DATA_DIR / "tally.sqlite3"),
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 20,
                "cached_statements": 64,  # each savepoint's has a new name, and would fill a larger cache
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON;"
                    # Once a channel has been told that a message arrived, a power cut must not lose it.
                    "PRAGMA synchronous=FULL;"
                    # In KB. Any other connection's write empties it, so more would only grow with the tables.
                    "PRAGMA cache_size=-400"
                ),
            },
        }
    }

# Cache and tasks

REDIS_URL = env.url("REDIS_URL", schemes=("redis", "rediss"))
CACHES: dict[str, dict[str, Any]] = {
    "default": {
        "BACKEND": "tally.cache.RedisWithFallback",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "tally",
        "OPTIONS": {"SOCKET_CONNECT_TIMEOUT": 0.5, "SOCKET_TIMEOUT": 0.5},
    }
    if REDIS_URL
    else {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 50_000}}
}

CELERY_BROKER_URL = REDIS_URL
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# Waking a worker gets one quick try. The sweep covers for a try that fails.
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "max_retries": 0,
    "socket_connect_timeout": 1,
    "socket_timeout": 2,
    "ack_emulation": False,  # and for a wake that dies with its worker, so Redis need keep no copy
}
CELERY_IMPORTS = ["bot.pipeline.tasks", "bot.pipeline.own_whatsapp.tasks", "bot.learning.tasks", "tally.tasks"]
CELERY_TASK_IGNORE_RESULT = True
CELERY_RESULT_BACKEND_THREAD_SAFE = True  # there is none, and each request would make its own stand-in
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {name: {"routing_key": name} for name in ("celery", "slow")}
CELERY_WORKER_POOL = "threads"  # prefork workers can stay stuck after a Redis outage
CELERY_WORKER_CONCURRENCY = WORKER_THREADS
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = schedule.for_beat(with_waha=bool(WAHA_URL))

# Django

INSTALLED_APPS = [
    "tally",
    "bot",
    "bot.assistant",
    "finance",
    "finance.markets",
    "inbox",
    "accounts",
    "django.contrib.admin.apps.SimpleAdminConfig",  # its pages import the whole bot, so they load with the routes
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "corsheaders",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "tally.middleware.ProxyMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "tally.middleware.WebhookMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "corsheaders.middleware.CorsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "tally.middleware.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "tally.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "tally.urls"
_MB = 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = _MB
MAX_UPLOAD_BYTES = 20 * _MB
_WITH_ITS_FORM = MAX_UPLOAD_BYTES + 64 * 1024
BODY_LIMITS = {
    **dict.fromkeys(["/whatsapp/webhook", "/waha/webhook"], 3 * _MB),
    **dict.fromkeys(["/chat/upload", "/api/imports", "/api/transactions/*/receipt"], _WITH_ITS_FORM),
}
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # Inside the package when installed from a wheel; beside it in a checkout.
        "DIRS": [_PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", str(resources.files("font_source_sans_pro") / "files"))]
WHITENOISE_USE_FINDERS = True  # no collectstatic step to forget

AUTH_USER_MODEL = "accounts.User"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["accounts.api.parsing.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "accounts.api.schema.Schema",
    "EXCEPTION_HANDLER": "accounts.api.envelope.handle_exception",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tally",
    "VERSION": "1",
    "DESCRIPTION": (
        "A field ending in `_minor` is an integer in the currency's minor unit. In a book in MXN each is also accepted "
        "and returned as `_mxn_cents`. The same tools are at `/mcp`, over MCP, and the same chat at `/ws`."
    ),
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    "OAS_VERSION": "3.1.0",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",  # from the installed package, never a CDN
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "docExpansion": "none", "filter": True, "deepLinking": True},
    "POSTPROCESSING_HOOKS": ["bot.web.schema.complete"],
    "SCHEMA_PATH_PREFIX": "/api",
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
LOCALE_PATHS = [_PACKAGE / "locale"]
TIME_ZONE = "UTC"

SENDS_MAIL = bool(env.text("EMAIL_URL"))
DEFAULT_FROM_EMAIL = env.text("EMAIL_FROM", f"Tally <tally@{_SITE.hostname if APP_BASE_URL else 'localhost'}>")
EMAIL_TIMEOUT = 15
if SENDS_MAIL:
    vars().update(environ.Env.email_url_config(env.text("EMAIL_URL")))

LOG_LEVEL = env.choice("LOG_LEVEL", ("debug", "info", "warning", "error", "critical"), "info").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "default": {"()": "tally.logs.TextFormatter" if sys.stderr.isatty() else "tally.logs.JSONFormatter"}
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "default"}},
    "root": {"handlers": ["stderr"], "level": LOG_LEVEL},
    "loggers": {
        "django": {"handlers": [], "level": LOG_LEVEL},
        # Two lines a task would bury the one line that each turn writes.
        "celery.app.trace": {"level": "WARNING"},
        "celery.worker.strategy": {"level": "WARNING"},
        # At DEBUG these would log what people wrote.
        **{name: {"level": "WARNING"} for name in ("openai", "httpx2", "httpcore2", "mcp")},
    },
}
