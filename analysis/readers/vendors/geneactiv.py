"""The GENEActiv software's CSV: a hundred lines about the device and its wearer, then rows without names."""

import re

from analysis.readers.containers import unread
from analysis.readers.tables.rows import Text, is_data, read_cells, separator_of, split
from analysis.readers.tables.table import Table

_TITLE = re.compile(r"Device Type\W{1,4}GENEActiv", re.IGNORECASE)
_ROW = re.compile(r"\W?\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[:.](\d{3})")
_NAMES = ("time", "acc x (g)", "acc y (g)", "acc z (g)", "light", "button", "temperature")


def read(text: Text) -> list[Table] | None:
    if not any(_TITLE.search(line) for line in text.head[:10]):
        return None
    rows = {number: row for number, line in enumerate(text.head) if (row := _ROW.match(line))}
    if not rows:
        return _without_stamps(text)
    first = min(rows)
    separator = separator_of(text.head[first])
    # An epoch lasts whole seconds, and its row has sums and deviations too.
    whole_seconds = len({row[1] for row in rows.values()}) == 1
    if whole_seconds and len(split(text.head[first], separator)) > len(_NAMES):
        return [Table("geneactiv", (), unread=unread.GENEACTIV_EPOCHS)]
    cells, notes = read_cells(text, first, separator, _NAMES)
    return [Table("geneactiv", _NAMES, cells, preamble="\n".join(text.head[:first]), notes=notes)]


def _without_stamps(text: Text) -> list[Table] | None:
    """A spreadsheet has shortened the stamps. The rate stands above them."""
    rows = (split(line, separator_of(line)) for line in text.head)
    first = next((n for n, row in enumerate(rows) if len(row) == len(_NAMES) and is_data(row)), None)
    if first is None:
        return None
    names, preamble = ("rounded", *_NAMES[1:]), "\n".join(text.head[:first])
    cells, notes = read_cells(text, first, separator_of(text.head[first]), names)
    return [Table("geneactiv", names, cells, preamble=preamble, notes=notes)]
