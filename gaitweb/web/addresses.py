"""Absolute addresses. A proxy may replace the Host header, so GAITWEB_URL comes first."""

from django.conf import settings
from django.http import HttpRequest


def absolute_url(request: HttpRequest, path: str) -> str:
    """`path` starts with a slash, and may have a query or a fragment."""
    origin = settings.SITE_URL or f"{request.scheme}://{request.get_host()}"
    return origin + path
