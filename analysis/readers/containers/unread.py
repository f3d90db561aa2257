"""Files that loggers and apps write and that are not read: how each is told, and what to do instead."""

import re
from collections.abc import Collection
from dataclasses import dataclass

HEAD_BYTES = 2**14  # enough to tell them
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how xlsx and xls begin, which are read


@dataclass(frozen=True)
class Unread:
    kind: str
    advice: str

    @property
    def refusal(self) -> str:
        return f"This is {self.kind}, which is not read. {self.advice}"


AXIVITY = Unread(
    "an Axivity .cwa file",
    "In OmGui, export the walk as raw CSV, and give the layout time,acc (with a gyroscope, time,acc,gyro).",
)
ACTIGRAPH_GT3X = Unread("an ActiGraph .gt3x file", "In ActiLife, export the walk as raw CSV.")
_FROM_GT3X = "Counts are too coarse to show steps. In ActiLife, export the .gt3x file as raw CSV."
ACTIGRAPH_AGD = Unread("an ActiGraph .agd file of epoch counts", _FROM_GT3X)
ACTIGRAPH_EPOCHS = Unread("an ActiGraph export of epoch counts", _FROM_GT3X)
GENEACTIV_BIN = Unread(
    "a GENEActiv .bin file", "Convert it to CSV with the GENEActiv software's Data Converter."
)
GENEACTIV_EPOCHS = Unread(
    "a GENEActiv export of epochs",
    "Epochs are too coarse to show steps. Convert the .bin file to CSV with the Data Converter instead.",
)
MATLAB = Unread(
    "a MATLAB .mat file",
    "In MATLAB, save the samples as CSV with writetable, in columns such as time_s, acc_x, acc_y, acc_z.",
)
APPLE_HEALTH = Unread(
    "an Apple Health export",
    "It holds totals and averages, but no motion samples. "
    "Record the walk with Gaitweb on the phone, or with an app such as Sensor Logger.",
)

_BEGINNINGS = (
    (AXIVITY, rb"MD\xfc\x03"),  # the header block's tag and length
    (ACTIGRAPH_GT3X, rb"Serial Number: \w+\s+(Device Type|Firmware): .*Start Date: \d{18}"),  # its info.txt
    (ACTIGRAPH_AGD, rb"SQLite format 3\0.*(dataTimestamp|settingName)"),
    (GENEACTIV_BIN, rb"Device Identity\s+Device Unique Serial Code:"),
    (MATLAB, rb"MATLAB \d\.\d MAT-file"),
    (APPLE_HEALTH, rb"PK\x03\x04.{26}apple_health_export/"),
    (APPLE_HEALTH, rb"\s*<.*(<!DOCTYPE HealthData|<HealthData |<title>Health Data Export<)"),
)


def told_by_head(data: bytes) -> Unread | None:
    if data.startswith(b"{"):  # spares our own format the patterns
        return None
    head = data[:HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")
    return next((unread for unread, pattern in _BEGINNINGS if re.match(pattern, head, re.DOTALL)), None)


def told_by_members(names: Collection[str]) -> Unread | None:
    """Of a zip."""
    if "info.txt" in names and ("log.bin" in names or "activity.bin" in names):
        return ACTIGRAPH_GT3X
    return None
