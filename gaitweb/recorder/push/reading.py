"""A push's stored batches as one walk. Samples are held in columns: as objects, a million take gigabytes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.readers import exports, options, privacy
from analysis.readers.tables.table import Table
from analysis.walk import Array, Walk
from gaitweb.recorder.push import messages
from gaitweb.recorder.push.protocol import platform_facts

# As the JSON reader names the keys of a pushed item, so that the app's dialect is recognised.
_HEADERS = ("name", "time", "values.x", "values.y", "values.z")
_SENSORS = sorted(messages.MOTION)
_ROW = np.dtype((float, len(_HEADERS)))


def read(packed: Iterable[bytes | memoryview], protocol: Mapping[str, Any]) -> Walk:
    """Raises InvalidWalk. The order of the batches and repeated samples do not matter."""
    numbered, dropped = [], {"deviceId"}
    for motion in map(messages.unpack, packed):
        rows = ((_SENSORS.index(name), *reading) for name, *reading in motion.samples)
        numbered.append((motion.number, np.fromiter(rows, _ROW, len(motion.samples))))
        dropped.update(motion.dropped)
    # In the order in which they were sent: samples that share a stamp have no other.
    numbered.sort(key=lambda batch: batch[0])
    tables = [_samples_table(np.concatenate([rows for _, rows in numbered]))]
    settings = dict(protocol)
    if platform := settings.pop("platform", None):
        facts = platform_facts(platform)
        tables.append(Table("json", tuple(facts), pd.DataFrame([list(facts.values())])))
    read_options = options.ReadOptions(**settings)
    walk = options.apply(exports.to_walk(tables, read_options), read_options)
    lost_note = _lost_note({number for number, _ in numbered})
    return replace(walk, notes=(*walk.notes, *lost_note, *privacy.dropped_note(sorted(dropped))))


def _samples_table(rows: Array) -> Table:
    cells = pd.DataFrame(rows).drop_duplicates(ignore_index=True)
    cells[0] = np.array(_SENSORS, dtype=object)[cells[0].to_numpy(dtype=int)]
    cells.index += 1
    return Table("json", _HEADERS, cells)


def _lost_note(numbers: set[int]) -> list[str]:
    sent = max(numbers) - min(numbers) + 1
    lost = sent - len(numbers)
    return [f"{lost} of the {sent} batches that Sensor Logger sent did not arrive."] if lost else []
