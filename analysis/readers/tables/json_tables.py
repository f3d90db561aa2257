"""JSON of any shape to the tables of samples in it: lists of objects, columns, and Firebase exports."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import msgspec
import numpy as np
import pandas as pd

from analysis.readers import limits
from analysis.readers.meaning.columns import channels, describe, squash
from analysis.readers.options import ReadOptions
from analysis.readers.tables.table import Table, numbers, used
from analysis.walk import InvalidWalk, WalkTooLarge

Path = tuple[str, ...]

_START = re.compile(rb'\s*(\{\s*["}\']|\[\s*[\[{\]]|\[\s*null)')
_AFTER_A_COMMENT = re.compile(rb'(?://|/\*|#|```).{0,200}\n\s*[\[{]\s*["{]')
_PUSH_KEY = re.compile(r"-[-\w]{19}", re.ASCII)
_PUSH_DIGITS = "-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"
_IDENTITY = re.compile(r"u?id|name|placement|(user|subject|participant|patient|session|device|sensor)(id)?")
_LOOKED_AT = 50  # items of a collection that decide what it is
_MAX_NODES = 200_000


def recognises(head: bytes) -> bool:
    return bool(_START.match(head) or _AFTER_A_COMMENT.match(head))


def read(data: bytes, options: ReadOptions) -> list[Table] | None:
    if _AFTER_A_COMMENT.match(data):
        raise InvalidWalk("The JSON has a line of other text above it. Remove that line.")
    return tables(_parse(data)) if _START.match(data) else None


def _parse(data: bytes) -> Any:
    try:
        with suppress(msgspec.DecodeError):
            return msgspec.json.decode(data)
        with suppress(msgspec.DecodeError):
            return msgspec.json.Decoder().decode_lines(data)
        return json.loads(data)  # it admits NaN, and says on which line a fault is
    except RecursionError:
        raise WalkTooLarge(f"The JSON is nested more than {limits.MAX_JSON_DEPTH} deep.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InvalidWalk(f"The file is not valid JSON, or is cut short: see {where}.") from None
    except ValueError:
        raise InvalidWalk("The JSON holds a number or a character that cannot be read.") from None


def tables(document: Any) -> list[Table]:
    """The tables in parsed JSON. The last has no rows: its headers are the keys that lie outside them."""
    if isinstance(document, dict) and {"format", "sensors"} <= set(map(squash, document)):
        raise InvalidWalk('A walk needs the key `format`, in lower case, with the value "gait-walk/1".')
    search = _Search()
    search.visit(document, (), "", 0)
    found = [
        part if isinstance(part, Table) else _from_records(*search.records[part], part)
        for part in search.found
    ]
    return [*found, Table("json", tuple(islice(search.keys, limits.MAX_COLUMNS)))]


class _Search:
    """One pass through a document. Lists of samples under one path, such as pushed batches, are joined."""

    def __init__(self) -> None:
        self.records: dict[Path, tuple[list[tuple[str, Any]], str]] = {}
        self.found: list[Table | Path] = []  # in the document's order; a path stands for its records
        self.keys: dict[str, None] = {}
        self.nodes = 0

    def visit(self, node: Any, path: Path, about: str, depth: int) -> None:
        if not isinstance(node, dict | list):
            return
        self.nodes += 1
        if depth > limits.MAX_JSON_DEPTH:
            raise WalkTooLarge(f"The JSON is nested more than {limits.MAX_JSON_DEPTH} deep.")
        if self.nodes > _MAX_NODES:
            raise WalkTooLarge(f"The JSON has more than {_MAX_NODES:,} parts that are not motion samples.")
        if _holds_samples(node):
            if path not in self.records:
                self.found.append(path)
            self.records.setdefault(path, ([], about))[0].extend(_items(node))
            return
        if isinstance(node, dict):
            self.keys.update(dict.fromkeys(islice(node, _LOOKED_AT)))
            about += "".join(f"{k}: {v}\n" for k, v in islice(node.items(), _LOOKED_AT) if _is_rate(k, v))
        if table := _from_rows(node) or _from_columns(node):
            self.found.append(replace(table, path=path, preamble=about))
            return
        for key, child in _items(node):
            if isinstance(child, dict | list):
                name = (key,) if isinstance(node, dict) else _identity(child)
                self.visit(child, path + name, about, depth + 1)


def _items(node: dict[str, Any] | list[Any]) -> Iterator[tuple[str, Any]]:
    """Firebase writes a collection with integer keys as a list, with nulls where keys are missing."""
    pairs = node.items() if isinstance(node, dict) else (("", item) for item in node)
    return ((key, item) for key, item in pairs if item is not None)


def _is_rate(key: str, value: Any) -> bool:
    return isinstance(value, int | float) and bool(
        re.fullmatch(r"(sampl\w+)?(rate|frequency)(hz)?", squash(key))
    )


def _identity(item: Any) -> Path:
    """What tells an item of a list from its neighbours, so that two people's samples are never joined."""
    pairs = item.items() if isinstance(item, dict) else ()
    return tuple(str(v) for k, v in pairs if isinstance(v, str | int) and _IDENTITY.fullmatch(squash(k)))


def _is_collection(node: Any) -> bool:
    """A list, or an object whose keys only number its items."""
    if not isinstance(node, dict):
        return isinstance(node, list)
    keys = list(islice(node, 5))
    return bool(keys) and all(_PUSH_KEY.fullmatch(key) or re.match(r"\d[\d\W_TZ]*$", key) for key in keys)


def _holds_samples(node: dict[str, Any] | list[Any]) -> bool:
    if not _is_collection(node) and len(node) < 10:
        return False
    # Spread out, because a list that is grouped by sensor may begin with another one.
    items = list(node.values()) if isinstance(node, dict) else node
    looked_at = items[:3] + items[:: max(1, len(items) // _LOOKED_AT)]
    return any(isinstance(item, dict) and channels(_flat(item)) for item in looked_at)


def _flat(record: Mapping[str, Any], prefix: str = "", depth: int = 0) -> dict[str, Any]:
    """One sample's values by name. A short list of numbers is x, y and z."""
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            if len(value) == 2 and (stamp := _firestore_seconds(value)):
                flat[prefix + key] = stamp
            elif depth < 3 and len(value) <= 30 and not _PUSH_KEY.fullmatch(next(iter(value), "")):
                flat.update(_flat(value, f"{prefix}{key}.", depth + 1))
        elif not isinstance(value, list):
            flat[prefix + key] = None if isinstance(value, bool) and key != "standardisation" else value
        elif len(value) == 3 and not isinstance(value[0], dict | list) and len(key) > 1:
            flat.update({f"{prefix}{key}.{axis}": item for axis, item in zip("xyz", value, strict=True)})
    return flat


def _firestore_seconds(value: dict[str, Any]) -> float | None:
    seconds, nanoseconds = (value.get(key, value.get(f"_{key}")) for key in ("seconds", "nanoseconds"))
    return seconds + nanoseconds / 1e9 if isinstance(seconds, int) and isinstance(nanoseconds, int) else None


def _from_records(items: list[tuple[str, Any]], about: str, path: Path) -> Table:
    limits.check_rows(len(items))
    items = [(key, item) for key, item in items if isinstance(item, dict)]
    records = [_flat(item) for _, item in items]
    headers = list({name: None for record in records for name in record})
    if len(headers) > limits.MAX_COLUMNS:
        raise WalkTooLarge(f"The samples have more than {limits.MAX_COLUMNS:,} different keys.")
    columns = {name: [record.get(name) for record in records] if describe(name) else [] for name in headers}
    return replace(_table(columns, [key for key, _ in items]), path=path, preamble=about)


def _from_rows(node: Any) -> Table | None:
    """A header and rows, as one list or under `columns` and `data`."""
    if isinstance(node, dict) and isinstance(node.get("data"), list):
        node = [node.get("columns"), *node["data"]] if "columns" in node else None
    if not isinstance(node, list) or not node or not isinstance(node[0], list):
        return None
    headers = [str(name) for name in node[0][: limits.MAX_COLUMNS] if isinstance(name, str)]
    if len(headers) != len(node[0]) or not channels(headers):
        return None
    rows = [row for row in node[1:] if isinstance(row, list) and len(row) == len(headers)]
    return _table({name: [row[i] for row in rows] for i, name in enumerate(headers)}, [])


def _from_columns(node: Any) -> Table | None:
    """A collection for each axis: of numbers, or of objects with a time and a value."""
    if not isinstance(node, dict) or _is_collection(node):
        return None
    own = {key: value for key, value in node.items() if _is_collection(value) and describe(key)}
    if any(_is_clock(key) for key in own):  # one clock for the sensors beside it
        for key, child in node.items():
            if isinstance(child, dict) and not _is_collection(child):
                own |= {f"{key}.{k}": v for k, v in child.items() if _is_collection(v)}
    if not channels(own):
        return None
    columns = {
        name: list(values.values()) if isinstance(values, dict) else values
        for name, values in own.items()
        if describe(name)
    }
    first = next(iter(own.values()))
    keys = list(first) if isinstance(first, dict) else []
    if any(isinstance(item, dict) for values in columns.values() for item in values[:2]):
        return _from_timed_values(own)
    lengths = {name: len(values) for name, values in columns.items()}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InvalidWalk(f"The lists of values differ in length, so samples cannot be matched: {listed}.")
    return _table(columns, keys)


def _from_timed_values(axes: dict[str, Any]) -> Table | None:
    """Each axis has its own stamps and may lack some, so the others are read at the first one's."""
    series = {}
    for name, collection in axes.items():
        items = [item for _, item in _items(collection) if isinstance(item, dict)]
        clock = next((key for key in (items[0] if items else ()) if _is_clock(key)), None)
        others = [key for key in (items[0] if items else ()) if key != clock]
        value = next((key for key in others if len(others) == 1 or squash(key) in ("value", "v")), None)
        if clock and value:
            time, values = (
                numbers(pd.Series([i.get(key) for i in items], dtype=object)) for key in (clock, value)
            )
            order = np.argsort(time)[: np.isfinite(time).sum()]
            if len(order):
                series[name] = (clock, time[order], values[order])
    if not channels(series):
        return None
    clock, grid, _ = next(iter(series.values()))
    columns = {name: np.interp(grid, time, values).tolist() for name, (_, time, values) in series.items()}
    first = next(iter(axes.values()))
    return _table({clock: grid.tolist(), **columns}, list(first) if isinstance(first, dict) else [])


def _is_clock(name: str) -> bool:
    column = describe(name)
    return column is not None and column.role == "clock"


def _table(columns: dict[str, list[Any]], keys: list[str]) -> Table:
    pushed = bool(keys) and all(map(_PUSH_KEY.fullmatch, keys))
    notes: tuple[str, ...] = ()
    if not any(map(_is_clock, columns)):
        if pushed:
            columns["time (ms)"] = [_push_key_ms(key) for key in keys]
            notes = ("The samples have no time, so the time of storing each was used. Step times are rough.",)
        elif keys and all(re.match(r"\d{10}|\d{4}-", key) for key in keys):
            columns["time"] = list(keys)
    headers, values = tuple(columns), list(columns.values())
    cells = pd.DataFrame({position: pd.Series(values[position], dtype=object) for position in used(headers)})
    cells.index += 1
    return Table("firebase" if pushed else "json", headers, cells, notes=notes)


def _push_key_ms(key: str) -> int:
    """A push key begins with the sender's time since 1970, as eight digits in base 64."""
    return sum(_PUSH_DIGITS.index(digit) * 64**power for power, digit in enumerate(reversed(key[:8])))
