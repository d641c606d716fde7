"""An open API for tests on loopback. All that it writes goes into the folder DATA_DIR."""

import os
from pathlib import Path

from corsheaders.defaults import default_headers

DATA_DIR = Path(os.environ["DATA_DIR"])

SECRET_KEY = "for tests alone"
DEBUG = True
ALLOWED_HOSTS = ["127.0.0.1"]
ROOT_URLCONF = "config.urls"
MEDIA_ROOT = DATA_DIR / "media"
MEDIA_URL = "/media/"
USE_TZ = True
TIME_ZONE = "UTC"

INSTALLED_APPS = ["corsheaders", "django_filters", "rest_framework", "drf_spectacular"]
INSTALLED_APPS += ["tracker", "inputs", "desk", "billing"]
MIDDLEWARE = ["corsheaders.middleware.CorsMiddleware", "django.middleware.common.CommonMiddleware"]
CORS_ALLOWED_ORIGIN_REGEXES = [r"^http://127\.0\.0\.1:\d+$"]
CORS_ALLOW_HEADERS = [*default_headers, "if-match"]

# There are no migrations: `migrate --run-syncdb` makes the tables from the models.
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "data.db"}}
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [],
    "UNAUTHENTICATED_USER": None,
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.SearchFilter",
    ],
    "DEFAULT_PAGINATION_CLASS": "tracker.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
}
SPECTACULAR_SETTINGS = {"TITLE": "Tracker", "VERSION": "1.0.0"}
