"""Uploads that are past a limit or as long as is allowed, and a server's memory as Linux counts it."""

import gzip
import http.client
import io
import re
import resource
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import msgspec
import numpy as np

from analysis.simulate import Walker, simulate
from analysis.walk import Array, Placement
from benchmarks import stack

SEVEN: tuple[Placement, ...] = (
    "lower_back", "left_thigh", "right_thigh", "left_shank", "right_shank", "left_foot", "right_foot",
)  # fmt: skip
RATE_HZ = 200
_AXES = [f"{name}_{axis} ({unit})" for name, unit in (("acc", "m/s2"), ("gyr", "deg/s")) for axis in "xyz"]
_CSRF = "a" * 32
_SIGN_IN = """
from django.test import Client
from gaitweb.accounts.models import User
client = Client()
client.force_login(User.objects.first(), "django.contrib.auth.backends.ModelBackend")
print(client.session.session_key)
"""

Files = Mapping[str, bytes]


@dataclass(frozen=True)
class Clinic:
    """One patient of a running installation, and every way to send a walk for them."""

    site: stack.Installation
    admin: stack.Api
    phone: stack.Api
    patient_id: str
    session_key: str

    def send(
        self, method: str, path: str, body: bytes | None = None, token: str = "", **more: str
    ) -> tuple[int, bytes]:
        headers = {name.replace("_", "-"): value for name, value in more.items()} | {
            "Authorization": f"Bearer {token}",
            "Cookie": f"sessionid={self.session_key}; csrftoken={_CSRF}",
            "X-CSRFToken": _CSRF,
            "Accept": "application/json",
        }
        with closing(http.client.HTTPConnection("127.0.0.1", self.site.port, timeout=300)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return response.status, response.read()

    def post_gzipped(self, path: str, token: str, body: bytes) -> tuple[int, bytes]:
        return self.send("POST", path, body, token, Content_Type="application/json", Content_Encoding="gzip")

    def post_files(self, path: str, files: Files) -> tuple[int, bytes]:
        head = b'--part\r\nContent-Disposition: form-data; name="file"; filename="%b"\r\n\r\n'
        parts = [piece for name, data in files.items() for piece in (head % name.encode(), data, b"\r\n")]
        body = b"".join([*parts, b"--part--\r\n"])
        return self.send(
            "POST", path, body, self.admin.token, Content_Type="multipart/form-data; boundary=part"
        )

    @property
    def api_path(self) -> str:
        return f"/api/v1/patients/{self.patient_id}/recordings/"

    @property
    def drop_zone_path(self) -> str:
        return f"/patients/{self.patient_id}/upload/"


def clinic_of(site: stack.Installation) -> Clinic:
    admin = site.new_admin()
    patient_id = admin.create("patients/", {"name": "Synthetic patient", "height_m": 1.75})["id"]
    session_key = site.run("shell", "--command", _SIGN_IN).stdout.split()[-1]
    return Clinic(site, admin, admin.new_phone(patient_id), patient_id, session_key)


@dataclass(frozen=True)
class Memory:
    """Of one process."""

    pid: int

    def cap(self, more_mb: int) -> None:
        """Past this much more than it has mapped now, the process gets a MemoryError."""
        limit = int((self._mb("VmData") + more_mb) * 1e6)
        resource.prlimit(self.pid, resource.RLIMIT_DATA, (limit, resource.RLIM_INFINITY))

    def reset_peak(self) -> float:
        """Gives what it holds now."""
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")
        return self._mb("VmRSS")

    def peak_mb(self) -> float:
        return self._mb("VmHWM")

    def _mb(self, name: str) -> float:
        kilobytes = re.findall(rf"{name}:\s*(\d+)", Path(f"/proc/{self.pid}/status").read_text())[0]
        return int(kilobytes) * 1024 / 1e6


def memory_of(process: stack.Process) -> Memory:
    if process.running is None:
        raise RuntimeError(f"{process.log.stem} is not running.")
    return Memory(process.running.pid)


def past_the_limits(clinic: Clinic) -> Iterator[tuple[str, Callable[[], tuple[int, bytes]]]]:
    """Each is tens of kilobytes on the wire."""
    too_many, too_long = _zeros_as_json(8_000_000), _zeros_as_json(5_900_000)
    table = b"acc_x (g),acc_y (g),acc_z (g)\n"
    rows = {"pocket.csv.gz": gzip.compress(b"rate: 1000 Hz\n" + table + b"0,0,1\n" * 8_000_000)}
    days = {"pocket.csv.gz": gzip.compress(b"rate: 30 Hz\n" + table + b"0,0,1\n" * 3_000_000)}
    spread = {
        "walk.zip": _zipped({f"{at}.csv": b"rate: 200 Hz\n" + table + b"0,0,1\n" * 860_000 for at in SEVEN})
    }
    push = gzip.compress(
        b'{"sessionId":"a","messageId":0,"payload":[%b]}' % (b'{"name":"gravity"},' * 2_500_000)[:-1]
    )
    phone, admin = clinic.phone.token, clinic.admin.token
    yield "A phone's walk", lambda: clinic.post_gzipped("/api/v1/recordings/", phone, too_many)
    yield "A phone's walk of 16 hours", lambda: clinic.post_gzipped("/api/v1/recordings/", phone, too_long)
    yield "A walk from staff", lambda: clinic.post_gzipped(clinic.api_path, admin, too_many)
    yield "A walk as a file", lambda: clinic.post_files(clinic.api_path, {"walk.json.gz": too_many})
    yield "A table", lambda: clinic.post_files(clinic.api_path, rows)
    yield "A table of 28 hours", lambda: clinic.post_files(clinic.api_path, days)
    yield "Seven tables, each within the limit", lambda: clinic.post_files(clinic.api_path, spread)
    yield "A table in the drop zone", lambda: clinic.post_files(clinic.drop_zone_path, rows)
    yield "A push", lambda: clinic.post_gzipped("/api/v1/sensor-logger/", phone, push)


def hours_of_seven() -> Iterator[tuple[str, Files]]:
    """An hour of seven sensors at 200 Hz, with four decimals, saved in four ways. Each is another walk."""
    columns = _hour(seed=1)
    yield "Seven tables", {f"{at}.csv": _table(["time (s)", *_AXES], own) for at, own in columns.items()}
    columns = _hour(seed=2)
    names = ["time (s)", *(f"{at}_{axis}" for at in SEVEN for axis in _AXES)]
    wide = np.hstack([columns[SEVEN[0]][:, :1], *(own[:, 1:] for own in columns.values())])
    yield "One wide table", {"walk.csv": _table(names, wide)}
    tables = {f"{at}.csv": _table(["time (s)", *_AXES], own) for at, own in _hour(seed=3).items()}
    european = {
        name: data.translate(bytes.maketrans(b",.", b";,")).replace(b"\n", b"\r\n")
        for name, data in tables.items()
    }
    yield "A zip of tables with decimal commas", {"walk.zip": _zipped(european)}
    sensors = [_sensor(at, own) for at, own in _hour(seed=4).items()]
    yield "`gait-walk/1`", {"walk.json": msgspec.json.encode({"format": "gait-walk/1", "sensors": sensors})}


def _hour(seed: int) -> dict[Placement, Array]:
    """Each sensor's time, acceleration and angular rate: two synthetic minutes, repeated with new noise."""
    walk = simulate(Walker(), SEVEN, duration_s=120, rate_hz=RATE_HZ, seed=seed).walk
    time_s, noise = np.arange(3600 * RATE_HZ) / RATE_HZ, np.random.default_rng(seed)
    found = {}
    for sensor in walk.sensors:
        motion = np.resize(
            np.hstack([values for values in (sensor.acc_mps2, sensor.gyr_dps) if values is not None]),
            (len(time_s), 6),
        )
        found[sensor.placement] = np.column_stack(
            [time_s, motion + noise.normal(0, 0.01, motion.shape)]
        ).round(4)
    return found


def _table(names: list[str], values: Array) -> bytes:
    parts = (
        msgspec.json.encode(rows.tolist())[2:-2].replace(b"],[", b"\n") for rows in np.array_split(values, 50)
    )
    return b"\n".join([",".join(names).encode(), *parts, b""])


def _sensor(placement: str, values: Array) -> dict[str, object]:
    time_s, *axes = (msgspec.Raw(msgspec.json.encode(column.tolist())) for column in values.T)
    acc, gyr = (dict(zip("xyz", three, strict=True)) for three in (axes[:3], axes[3:]))
    return {
        "placement": placement,
        "time_s": time_s,
        "acc": {"unit": "m/s2", **acc},
        "gyr": {"unit": "deg/s", **gyr},
    }


def _zeros_as_json(count: int) -> bytes:
    zeros = msgspec.Raw(b"[%b0]" % (b"0," * (count - 1)))
    sensor = {"placement": "pocket", "rate_hz": 100, "acc": {"unit": "g", "x": zeros, "y": zeros, "z": zeros}}
    return gzip.compress(msgspec.json.encode({"format": "gait-walk/1", "sensors": [sensor]}))


def _zipped(files: Files) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()
