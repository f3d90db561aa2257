"""How much input is read. The limits admit an hour of seven sensors at 200 Hz; docs/files.md lists them."""

from collections.abc import Iterable, Sequence

import numpy as np

from analysis.walk import Array, Sensor, WalkTooLarge

MIB = 2**20

MAX_UNPACKED_BYTES = 2048 * MIB  # all files of a walk together
MAX_FILE_BYTES = 768 * MIB  # one file, unpacked
MAX_WORKBOOK_BYTES = 256 * MIB  # one workbook, unpacked: its XML is slow to read
MAX_FILES = 2_000
MAX_ARCHIVE_DEPTH = 3
MAX_JSON_DEPTH = 32
MAX_JSON_CONTAINERS = 6_000_000  # parsed JSON takes far more memory than its text
MAX_JSON_VALUES = 60_000_000
MAX_ROWS = 6_000_000
MAX_COLUMNS = 1_000
MAX_SENSORS = 14
MAX_SAMPLES = 6_000_000  # of all sensors together
MAX_RECORDED_S = 4 * 3600  # of one sensor
MAX_TOTAL_RECORDED_S = 16 * 3600  # of all sensors together: the analysis resamples even sparse ones to 100 Hz
ALWAYS_WITHIN_BYTES = min(MAX_ROWS, MAX_JSON_CONTAINERS)  # so little text need not be counted

MAX_SAMPLE = 1e6  # far beyond any sensor's range, in any unit
MAX_TIME_S = 1e11  # admits seconds since 1970, but not milliseconds


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise WalkTooLarge(f"There are more than {MAX_ROWS:,} rows. Split the recording.")


def check_size(sensors: Sequence[Sensor]) -> None:
    check_samples(sum(len(sensor.time_s) for sensor in sensors))
    check_clocks(sensor.time_s for sensor in sensors)


def check_samples(count: int) -> None:
    if count > MAX_SAMPLES:
        raise WalkTooLarge(f"The walk has more than {MAX_SAMPLES:,} samples. Split it.")


def check_clocks(clocks_s: Iterable[Array]) -> None:
    check_durations([_recorded_s(time_s) for time_s in clocks_s])


def check_durations(recorded_s: Sequence[float]) -> None:
    if max(recorded_s, default=0) > MAX_RECORDED_S:
        raise WalkTooLarge(f"The recording is longer than {MAX_RECORDED_S // 3600} hours. Split it.")
    if sum(recorded_s) > MAX_TOTAL_RECORDED_S:
        raise WalkTooLarge(f"The sensors recorded more than {MAX_TOTAL_RECORDED_S // 3600} hours together.")


@np.errstate(over="ignore")
def _recorded_s(time_s: Array) -> float:
    """Gaps cost nothing to analyse, so in a long recording each counts as one second at most."""
    span_s = float(np.ptp(time_s)) if len(time_s) else 0.0
    if span_s < 3600:
        return span_s
    in_order_s = time_s if (time_s[1:] >= time_s[:-1]).all() else np.sort(time_s)
    steps_s = np.diff(in_order_s)
    return float(steps_s.clip(max=1, out=steps_s).sum())


def check_json(containers: int, values: int) -> None:
    if containers > MAX_JSON_CONTAINERS or values > MAX_JSON_VALUES:
        raise WalkTooLarge(
            f"The JSON has more than {MAX_JSON_CONTAINERS:,} objects and lists, "
            f"or more than {MAX_JSON_VALUES:,} values. Split the recording."
        )
