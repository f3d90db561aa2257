"""Reading a JSON body, plain or gzipped, without ever holding more than the limit."""

import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import IO, cast

from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.request import Request

from gaitweb.web.api import TooLarge
from gaitweb.web.heavy import LIGHT_BYTES, heavy_work

MAX_JSON_BYTES = 50_000_000
_TOO_LARGE = "A walk in JSON may be 50 MB at most, packed or unpacked. Send a longer one as a file."


@contextmanager
def json_body(request: Request) -> Iterator[bytes]:
    """Past `LIGHT_BYTES` it waits its turn at heavy work, and keeps the turn until the block ends."""
    stream = _opened(request)
    first = _next_part(stream)
    if not first:
        raise ParseError("The body is empty. Send a gait-walk/1 document.")
    if len(first) < LIGHT_BYTES:
        yield first
        return
    with heavy_work():
        body = io.BytesIO()
        for part in chain([first], iter(partial(_next_part, stream), b"")):
            body.write(part)
            if body.tell() > MAX_JSON_BYTES:
                raise TooLarge(_TOO_LARGE)
        yield body.getvalue()


def _opened(request: Request) -> IO[bytes]:
    encoding = request.headers.get("Content-Encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        raise UnsupportedMediaType(encoding, "Content-Encoding must be gzip or left out.")
    if int(request.headers.get("Content-Length") or 0) > MAX_JSON_BYTES:
        raise TooLarge(_TOO_LARGE)
    stream = request.stream or io.BytesIO()
    return cast(IO[bytes], gzip.GzipFile(fileobj=stream, mode="rb") if "gzip" in encoding else stream)


def _next_part(stream: IO[bytes]) -> bytes:
    try:
        return stream.read(LIGHT_BYTES)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise ParseError("Content-Encoding says gzip, but the body is not whole gzip data.") from None
