"""An address for a phone to open, with its QR code."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from django.http import HttpRequest
from django.utils.safestring import SafeString

from gaitweb.web.addresses import absolute_url
from gaitweb.web.qr import qr_code


@dataclass(frozen=True)
class Link:
    url: str
    qr: SafeString
    is_secure: bool
    is_loopback: bool  # no phone can reach it


def link_to(request: HttpRequest, path: str) -> Link:
    url = absolute_url(request, path)
    parts = urlsplit(url)
    host = parts.hostname or ""
    is_loopback = host in ("localhost", "::1") or host.startswith("127.")
    return Link(url, qr_code(url), parts.scheme == "https", is_loopback)
