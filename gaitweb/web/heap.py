"""Keeping glibc from holding on to freed memory. With another C library, these do nothing."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager

_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # in malloc.h
_THRIFTY_BYTES, _QUICK_BYTES = 2**17, 2**24  # a block from this size on is given back as soon as it is freed


def share_between_threads() -> None:
    """Each thread would keep a heap of its own, and what one upload freed would be of no use to the next."""
    _set(_M_ARENA_MAX, 1)


@contextmanager
def thrifty() -> Iterator[None]:
    """Freed arrays leave holes that later ones do not fit. Giving each back costs time, so only in here."""
    gc.collect()
    _give_back_from(_THRIFTY_BYTES)
    try:
        yield
    finally:
        _give_back_from(_QUICK_BYTES)


def _give_back_from(size_bytes: int) -> None:
    _set(_M_MMAP_THRESHOLD, size_bytes)
    _set(_M_TRIM_THRESHOLD, 2 * size_bytes)
    if _GLIBC:
        _GLIBC.malloc_trim(0)


def _set(option: int, value: int) -> None:
    if _GLIBC:
        _GLIBC.mallopt(option, value)
