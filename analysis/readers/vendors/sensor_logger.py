"""Sensor Logger's HTTP push. Its exported files need no code of their own: see `dialects`."""

from collections.abc import Iterable, Mapping
from typing import Any

from analysis.readers import exports
from analysis.readers.options import ReadOptions, apply
from analysis.readers.tables import json_tables
from analysis.walk import Walk


def read_payload(items: Iterable[Mapping[str, Any]], options: ReadOptions) -> Walk:
    """One recording's `payload` items, `{name, time, values}`, as a walk. Repeats do not matter.

    A push does not name the platform. Add `{"name": "metadata", "platform": "ios"}` where it is known.
    """
    distinct = {tuple(str(item.get(key)) for key in ("name", "time", "values")): dict(item) for item in items}
    return apply(exports.to_walk(json_tables.tables(list(distinct.values())), options), options)
