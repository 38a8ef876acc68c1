"""All that an operator may change comes from the environment: see docs/configuration.md."""

from datetime import timedelta
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import django_stubs_ext

from swim import environment as env
from swim.web import theme

django_stubs_ext.monkeypatch()
PACKAGE_DIR = Path(__file__).resolve().parent

# The hub

SWIM_DATA_DIR = env.data_folder()
SWIM_REFERENCE_DIR = env.folder("SWIM_REFERENCE_DIR")
SWIM_NAVIGATION_DIR = env.folder("SWIM_NAVIGATION_DIR")
VATSIM_FEED_URL = "https://data.vatsim.net/v3/vatsim-data.json"
SWIM_FEED_URL = (
    None
    if env.text("SWIM_FEED_URL").lower() == "off"
    else env.url("SWIM_FEED_URL", VATSIM_FEED_URL)
)
SWIM_FEED_INTERVAL = env.number("SWIM_FEED_INTERVAL", 15, 0.05, 3600)
SWIM_STUCK_SECONDS: int = round(env.number("SWIM_STUCK_SECONDS", 60, 5, 3600))
SWIM_TRAFFIC = "live"  # `serve` changes it to "generated" or "replay".

SWIM_RETAIN_FLIGHTS = timedelta(days=env.number("SWIM_RETAIN_FLIGHTS_DAYS", 30, 0, 36500))
SWIM_RETAIN_TRACKS = timedelta(days=env.number("SWIM_RETAIN_TRACKS_DAYS", 7, 0, 36500))
SWIM_RETAIN_EVENTS = timedelta(days=env.number("SWIM_RETAIN_EVENTS_DAYS", 1, 0, 36500))
SWIM_RETAIN_AUDIT = timedelta(days=env.number("SWIM_RETAIN_AUDIT_DAYS", 14, 0, 36500))

SWIM_HOPPIE_LOGON = env.text("SWIM_HOPPIE_LOGON")
SWIM_HOPPIE_STATION = env.text("SWIM_HOPPIE_STATION").upper()
SWIM_HOPPIE_URL = env.url("SWIM_HOPPIE_URL", "https://www.hoppie.nl/acars/system/connect.html")

# Empty is ECFMP's own address, for a hub that follows VATSIM's own feed.
SWIM_ECFMP_URL = None if env.text("SWIM_ECFMP_URL").lower() == "off" else env.url("SWIM_ECFMP_URL")

SWIM_ADVISORY_ISSUER = env.text("SWIM_ADVISORY_ISSUER", "vATCSCC")

SWIM_PUBLIC_HOST = env.host("SWIM_PUBLIC_HOST")
SWIM_TRUSTED_PROXIES = env.networks("SWIM_TRUSTED_PROXIES")
SWIM_METRICS_TOKEN = env.text("SWIM_METRICS_TOKEN")
SWIM_PUBLIC_MAP = env.flag("SWIM_PUBLIC_MAP")
SWIM_PUBLIC_STATUS = env.flag("SWIM_PUBLIC_STATUS")
SWIM_WEBHOOK_NETWORKS = env.networks("SWIM_WEBHOOK_NETWORKS")
SWIM_SIGNUP = env.flag("SWIM_SIGNUP", default=not SWIM_PUBLIC_HOST)
SWIM_CONNECT_CLIENT_ID = env.text("SWIM_CONNECT_CLIENT_ID")
SWIM_CONNECT_CLIENT_SECRET = env.text("SWIM_CONNECT_CLIENT_SECRET")
SWIM_CONNECT_URL = env.url("SWIM_CONNECT_URL", "https://auth.vatsim.net")

REDIS_URL = env.redis_url()

# Django

DEBUG = env.flag("SWIM_DEBUG")
SECRET_KEY = env.text("SWIM_SECRET_KEY") or env.secret_key(SWIM_DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
if SWIM_PUBLIC_HOST:
    ALLOWED_HOSTS.append(SWIM_PUBLIC_HOST.partition(":")[0])
    CSRF_TRUSTED_ORIGINS = [f"https://{SWIM_PUBLIC_HOST}"]
    CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # Programs are never redirected, and probes reach a process without passing the proxy.
    SECURE_REDIRECT_EXEMPT = [r"^api/", r"^metrics$"]

INSTALLED_APPS = [
    "swim.web",
    "unfold.apps.BasicAppConfig",
    "swim.web.operators.apps.OperatorsConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "swim.core",
    "swim.stream",
    "swim.webhooks",
    "apikeys",
    "flights",
    "flights.atc",
    "tmi",
    "tmi.flow",
    "ingest",
]
MIDDLEWARE = [
    "swim.core.middleware.ApiMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
# The API takes no cookies, so its requests pass through these alone.
API_MIDDLEWARE = [
    "corsheaders.middleware.CorsMiddleware",
    "apikeys.middleware.account_for_request",
    "swim.web.server.queries.read_query",
]

ROOT_URLCONF = "swim.urls"
ASGI_APPLICATION = "swim.asgi.application"
DATABASES = {"default": env.database(SWIM_DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout, beside it.
        "DIRS": [PACKAGE_DIR / "templates", PACKAGE_DIR.parent / "templates"],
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
WHITENOISE_USE_FINDERS = True
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "apikeys.redaction.RedactingFormatter"}},
    "handlers": {"console": {"class": "swim.core.logs.ConsoleHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        # It reconnects by itself, but logs a traceback for each second that Redis is away.
        "channels_redis.pubsub": {"level": "CRITICAL"},
        **{app: {"level": "INFO"} for app in ("swim", "apikeys", "flights", "tmi", "ingest")},
    },
}

# The portal, the admin and the map

UNFOLD = theme.ADMIN_THEME
UNFOLD_PORTAL = theme.PORTAL_THEME
FORMAT_MODULE_PATH = "swim.web.formats"
# Only its files: as an app, django-leaflet needs GDAL.
STATICFILES_DIRS = [
    ("leaflet", str(distribution("django-leaflet").locate_file("leaflet/static/leaflet")))
]

LOGIN_URL = LOGOUT_REDIRECT_URL = "portal:login"
LOGIN_REDIRECT_URL = "portal:index"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
# By name and address together, so that a stranger cannot lock the operator out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "swim.core.addresses.request_address"
AXES_LOCKOUT_CALLABLE = "apikeys.portal.sign_in.locked_out"

# The API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apikeys.authentication.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["apikeys.permissions.ReadOnly"],
    "DEFAULT_THROTTLE_CLASSES": ["apikeys.throttling.KeyThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "swim.core.negotiation.NoNegotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "swim.core.schema.DescribedSchema",
    "EXCEPTION_HANDLER": "swim.core.errors.handle_exception",
    "UNAUTHENTICATED_USER": None,
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "VATSWIM API",
    "DESCRIPTION": "System Wide Information Management for VATSIM",
    "VERSION": "1.0.0",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/swim/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "PREPROCESSING_HOOKS": ["swim.core.schema.keep_api_routes"],
    "POSTPROCESSING_HOOKS": ["swim.core.schema.add_components"],
}
CORS_ALLOW_ALL_ORIGINS = True
CORS_ALLOW_HEADERS = [
    "authorization",
    "content-type",
    "if-none-match",
    "x-api-key",
    "x-swim-source",
]
CORS_EXPOSE_HEADERS = [
    "ETag",
    "Link",
    "Retry-After",
    "X-RateLimit-Limit",
    "X-RateLimit-Remaining",
    "X-RateLimit-Reset",
    "X-SWIM-Traffic",
    "X-SWIM-Version",
    "X-SWIM-Warning",
    "X-Total-Count",
]

# Channels and Celery

CHANNEL_LAYERS: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}
}
if REDIS_URL:
    # The list-based Redis layer closes idle sockets and exhausts its pool; this one does neither.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [REDIS_URL]},
    }

CELERY_BROKER_URL = env.broker_url(REDIS_URL) or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {} if REDIS_URL else {"polling_interval": 0.05}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True  # Unset, it warns at each loss.
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
