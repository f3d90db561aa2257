"""Settings that take more than one line to work out from the environment."""

import math
import os
import re
import secrets
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

MIN_SECRET_KEY_LENGTH = 50
_SITE_URL = re.compile(r"https?://([a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:]+\])(:\d{1,5})?")


def positive(name: str, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < 1e9:
        raise ImproperlyConfigured(f"{name} must be a number above 0, such as {default}. It is {text!r}.")
    return value


def site_url() -> str:
    """The address at which users reach the site, without a final slash. Empty if that is loopback."""
    url = os.environ.get("GAITWEB_URL", "").strip().lower().removesuffix("/")
    if url and not _SITE_URL.fullmatch(url):
        raise ImproperlyConfigured(
            f"GAITWEB_URL must be an address with no path, such as https://gait.example.org. It is {url!r}."
        )
    return url.removesuffix(":443" if url.startswith("https:") else ":80")


def debug(site_url: str) -> bool:
    wanted = env.bool("GAITWEB_DEBUG", False)
    if wanted and site_url:
        raise ImproperlyConfigured("GAITWEB_DEBUG shows patient data in errors. Unset it, or GAITWEB_URL.")
    return wanted


def redis_url() -> str:
    url = os.environ.get("REDIS_URL", "")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must be a redis:// address. Unset it to do without Celery.")
    return url


def data_dir() -> Path:
    """Holds the SQLite file and the generated secret key; only its owner may enter it."""
    folder = Path(env.str("GAITWEB_DATA_DIR", "") or "~/.gaitweb").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"GAITWEB_DATA_DIR {folder} cannot be made: {error.strerror}.") from None
    return folder


def secret_key(folder: Path) -> str:
    if key := os.environ.get("GAITWEB_SECRET_KEY"):
        if len(key) < MIN_SECRET_KEY_LENGTH:
            raise ImproperlyConfigured(
                f"GAITWEB_SECRET_KEY needs {MIN_SECRET_KEY_LENGTH} random characters or more. "
                "Unset it to have one made."
            )
        return key
    path = folder / "secret_key"
    if not path.exists():
        # Linking a finished draft lets processes that start together agree on one whole key.
        draft = folder / f"secret_key.{secrets.token_hex(8)}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            path.hardlink_to(draft)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text().strip()


def database(folder: Path) -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        try:
            config = env.db_url_config(url) if url.startswith(("postgres://", "postgresql://")) else {}
        except ValueError:
            config = {}
        if not config.get("NAME"):
            raise ImproperlyConfigured(
                "DATABASE_URL must look like postgres://user:password@host/name. Unset it to use SQLite."
            )
        # Bound on the server, signals travel as bytes, and a statement that is repeated is planned once.
        options = {"connect_timeout": 10, "server_side_binding": True, "prepare_threshold": 5}
        options |= config.get("OPTIONS", {})
        return config | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True, "OPTIONS": options}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "gaitweb.sqlite3",
        "CONN_MAX_AGE": 300,
        "OPTIONS": {
            # Writers queue instead of failing, and a commit is on disk before a phone hears of it.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON;",
        },
    }
