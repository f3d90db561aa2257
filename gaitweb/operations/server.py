"""The web server, with the embedded workers when there is no Redis."""

import signal
import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from gaitweb import garbage
from gaitweb.jobs import embedded
from gaitweb.operations import listening
from gaitweb.web import heap

MAX_BODY_BYTES = 1024 * 2**20  # above every view's own limit, so that those answer in JSON


def serve(host: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until interrupted. `on_ready` gets the address once the port is open."""
    heap.share_between_threads()
    sockets = listening.listen(host, port)
    server = waitress.create_server(
        get_wsgi_application(),
        sockets=sockets,
        threads=8,
        ident="Gaitweb",
        max_request_body_size=MAX_BODY_BYTES,
        recv_bytes=2**18,  # by default, a walk would take dozens of turns of the event loop
        connection_limit=500,
        asyncore_use_poll=True,
        **_proxy_options(),
    )
    if not settings.REDIS_URL:
        embedded.start()
    import_module(settings.ROOT_URLCONF)
    garbage.settle()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    on_ready(listening.url_of(host, sockets))
    server.run()


def _proxy_options() -> dict[str, Any]:
    """Only the proxy's word on the client's address and on HTTPS is taken; waitress drops anyone else's."""
    if not settings.TRUSTED_PROXY:
        return {}
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": headers}
