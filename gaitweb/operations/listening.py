"""Opening the server's port on every address of a host."""

import errno
import socket
from typing import Any

from django.core.management import CommandError

# A hosts file can name ::1 on a machine that has IPv6 switched off.
_NOT_ON_THIS_MACHINE = (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT)


def listen(host: str, port: int) -> list[socket.socket]:
    """At least one socket. All have the same port, also where port 0 leaves the choice to the system."""
    sockets: list[socket.socket] = []
    for family, (address, _, *ipv6_scope) in _addresses(host):
        try:
            sockets.append(socket.create_server((address, port, *ipv6_scope), family=family))
        except (OSError, OverflowError) as error:
            if isinstance(error, OSError) and error.errno in _NOT_ON_THIS_MACHINE:
                continue
            raise CommandError(
                f"Cannot listen on {_with_port(host, port)} ({error}). Choose another with --port."
            ) from None
        port = sockets[0].getsockname()[1]
    if not sockets:
        raise CommandError(f"{host!r} is not an address of this machine. Choose another with --host.")
    return sockets


def url_of(host: str, sockets: list[socket.socket]) -> str:
    return f"http://{_with_port(host, sockets[0].getsockname()[1])}/"


def _addresses(host: str) -> list[tuple[socket.AddressFamily, tuple[Any, ...]]]:
    """Each one once, though a hosts file may repeat it."""
    try:
        found = socket.getaddrinfo(host.strip("[]"), 0, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    except (OSError, UnicodeError) as error:
        raise CommandError(f"Cannot find {host!r} ({error}). Choose another with --host.") from None
    return list(dict.fromkeys((family, address) for family, *_, address in found))


def _with_port(host: str, port: int) -> str:
    host = host.strip("[]")
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
