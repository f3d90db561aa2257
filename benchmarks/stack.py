"""Real Gaitweb, Redis and PostgreSQL processes on loopback, for benchmarks and the fault tests."""

import http.client
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from http.cookies import SimpleCookie
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import psycopg

ROOT = Path(__file__).resolve().parents[1]
GAITWEB = (sys.executable, str(ROOT / "manage.py"))
CELERY = (sys.executable, "-m", "celery", "-A", "gaitweb")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition: Callable[[], Any], what: str, timeout_s: float = 180) -> Any:
    """The condition's first true value. A refused connection counts as not yet."""
    deadline = time.monotonic() + timeout_s
    while time.monotonic() < deadline:
        with suppress(OSError, http.client.HTTPException, psycopg.OperationalError):
            if value := condition():
                return value
        time.sleep(0.1)
    raise TimeoutError(f"Waited {timeout_s} s for {what}.")


def _opens(connection: Any) -> bool:
    connection.close()
    return True


@dataclass
class Process:
    """A command in a process group of its own, so that stopping it takes its children and nothing else."""

    command: Sequence[str]
    log: Path
    options: Mapping[str, Any] = field(default_factory=dict)
    is_ready: Callable[[], Any] = lambda: True
    running: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        with self.log.open("ab") as log:
            self.running = running = subprocess.Popen(
                self.command, stdout=log, stderr=log, process_group=0, **self.options
            )
        wait_for(lambda: running.poll() is not None or self.is_ready(), self.log.stem)
        if running.poll() is not None:
            raise RuntimeError(f"{self.log.stem} stopped:\n{self.log.read_text()}")

    def stop(self, how: signal.Signals = signal.SIGKILL) -> None:
        running, self.running = self.running, None
        if running:
            with suppress(ProcessLookupError):
                os.killpg(running.pid, how)
            running.wait()

    def has_ended_by_itself(self) -> bool:
        running = self.running
        return running is not None and running.poll() is not None and running is self.running


def postgres_programs() -> Path | None:
    found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)]
    return next((Path(path).resolve().parent for path in found if path), None)


@dataclass(frozen=True)
class Postgres:
    process: Process
    url: str  # of the maintenance database

    def new_database(self) -> str:
        name = f"gaitweb_{secrets.token_hex(4)}"
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{self.url.rpartition('/')[0]}/{name}"

    def crash(self) -> None:
        """PostgreSQL's immediate shutdown: no checkpoint, so the next start must recover."""
        self.process.stop(signal.SIGQUIT)


@contextmanager
def postgres(*settings: str) -> Iterator[Postgres]:
    programs, port = postgres_programs(), free_port()
    if programs is None:
        raise FileNotFoundError("PostgreSQL's initdb was not found.")
    with tempfile.TemporaryDirectory(prefix="gaitweb-postgres-") as folder:
        options: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        initdb = [str(programs / "initdb"), "data", "-U", "gaitweb", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(initdb, check=True, capture_output=True, **options)
        url = f"postgres://gaitweb@127.0.0.1:{port}/postgres"
        command = [str(programs / "postgres"), "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", ""]
        command += [f"--{setting}" for setting in settings]
        log = Path(folder, "postgres.log")
        server = Postgres(Process(command, log, options, lambda: _opens(psycopg.connect(url))), url)
        try:
            server.process.start()
            yield server
        finally:
            server.crash()


@dataclass(frozen=True)
class Api:
    port: int
    token: str = ""

    def send(self, method: str, path: str, body: Any = None, **headers: str) -> tuple[int, Any]:
        """The status and the decoded answer. A path that is not absolute lies under /api/v1/."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        headers |= {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, path if path.startswith("/") else f"/api/v1/{path}", data, headers)
            response = connection.getresponse()
            content = response.read()
        is_json = "json" in response.getheader("Content-Type", "")
        return response.status, json.loads(content) if is_json else content

    def get(self, path: str) -> Any:
        return self._expect(200, "GET", path, None)

    def create(self, path: str, body: Any = None) -> Any:
        return self._expect(201, "POST", path, body)

    def new_phone(self, patient_id: str) -> "Api":
        code = self.create(f"patients/{patient_id}/pairings/")["code"]
        return Api(self.port, self.create("devices/", {"code": code})["token"])

    def _expect(self, wanted: int, method: str, path: str, body: Any) -> Any:
        status, answer = self.send(method, path, body)
        if status != wanted:
            raise RuntimeError(f"{method} {path} answered {status}: {answer}")
        return answer


@dataclass(frozen=True)
class Browser:
    """Sends the site's forms, and keeps its cookies."""

    port: int
    cookies: SimpleCookie = field(default_factory=SimpleCookie)

    def get(self, path: str) -> tuple[int, str]:
        return self._send("GET", path, None)

    def post(self, path: str, **fields: str) -> tuple[int, str]:
        token = self.cookies["csrftoken"].value
        return self._send("POST", path, urlencode(fields | {"csrfmiddlewaretoken": token}))

    def _send(self, method: str, path: str, body: str | None) -> tuple[int, str]:
        """The status, and where it redirects to."""
        cookies = "; ".join(f"{name}={cookie.value}" for name, cookie in self.cookies.items())
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            response.read()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return response.status, response.getheader("Location", "")


def clean_environment(**variables: str) -> dict[str, str]:
    """This process's environment without anything that could point at a real installation."""
    ours = ("GAITWEB_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | variables


@dataclass(frozen=True)
class Installation:
    environment: dict[str, str]
    port: int
    processes: dict[str, Process]

    def run(self, *arguments: str, stdin: str = "") -> subprocess.CompletedProcess[str]:
        command = [*GAITWEB, *arguments]
        return subprocess.run(command, env=self.environment, input=stdin, capture_output=True, text=True)

    def start(self) -> None:
        for process in self.processes.values():
            process.start()

    def new_admin(self, name: str = "admin") -> Api:
        return Api(self.port, self._add_admin(name, "--print-token").split()[-1])

    def signed_in_admin(self, name: str, password: str) -> Browser:
        self._add_admin(name, stdin=password)
        browser = Browser(self.port)
        browser.get("/sign-in/")
        if (answer := browser.post("/sign-in/", username=name, password=password)) != (302, "/"):
            raise RuntimeError(f"Signing in answered {answer}.")
        return browser

    def _add_admin(self, name: str, *flags: str, stdin: str = "") -> str:
        clinic = ("--clinic", "Synthetic clinic")
        done = self.run("add_user", name, *clinic, "--role", "admin", *flags, stdin=stdin)
        if done.returncode:
            raise RuntimeError(done.stderr)
        return done.stdout


@contextmanager
def installation(database_url: str = "", celery_workers: int = 0, **variables: str) -> Iterator[Installation]:
    """Not yet started. With `celery_workers`, it has a Redis, a worker of that many processes, and beat."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gaitweb-stack-")))
        environment = clean_environment(GAITWEB_DATA_DIR=str(folder), DATABASE_URL=database_url, **variables)
        port, redis_port, processes = free_port(), free_port(), {}

        def add(name: str, command: Sequence[str], is_ready: Callable[[], Any] = lambda: True) -> None:
            options = {"env": environment, "cwd": folder if name == "redis" else ROOT}
            processes[name] = Process(command, folder / f"{name}.log", options, is_ready)
            stack.callback(processes[name].stop)

        if celery_workers:
            environment["REDIS_URL"] = f"redis://127.0.0.1:{redis_port}/0"
            redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(redis_port), "--save", ""]
            add("redis", redis, lambda: _opens(socket.create_connection(("127.0.0.1", redis_port))))
        add(
            "web",
            [*GAITWEB, "serve", "--port", str(port)],
            lambda: Api(port).send("GET", "/healthz")[0] == 200,
        )
        if celery_workers:
            add("worker", [*CELERY, "worker", "--concurrency", str(celery_workers)])
            add("beat", [*CELERY, "beat"])
        yield Installation(environment, port, processes)
