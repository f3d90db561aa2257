"""WebKitGTK's browser on a virtual screen, driven through the few W3C WebDriver commands that tests need."""

import http.client
import json
import os
import signal
import subprocess
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.stack import free_port, wait_for
from tests.support import program

LIMIT_S = 60
_ELEMENT = "element-6066-11e4-a52e-4f735466cecf"  # the standard's key for a reference to an element


class WebDriverError(Exception):
    pass


@dataclass(frozen=True)
class Window:
    port: int
    session: str

    def command(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        return _request(self.port, method, f"/session/{self.session}{path}", body)

    def goto(self, url: str) -> None:
        self.command("POST", "/url", {"url": url})

    def reload(self) -> None:
        self.command("POST", "/refresh", {})

    def run(self, script: str, *arguments: Any) -> Any:
        """The script is a function's body. A promise that it returns is awaited."""
        return self.command("POST", "/execute/sync", {"script": script, "args": arguments})

    def click(self, xpath: str) -> None:
        self.command("POST", f"/element/{self._find(xpath)[_ELEMENT]}/click", {})

    def hold(self, xpath: str, until: Callable[[], Any]) -> None:
        """Keep the pointer down on an element until the function returns."""
        steps = [
            {"type": "pointerMove", "origin": self._find(xpath), "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
        ]
        self.command("POST", "/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": steps}]})
        until()
        self.command("DELETE", "/actions")

    def _find(self, xpath: str) -> dict[str, str]:
        return self.command("POST", "/element", {"using": "xpath", "value": xpath})


@contextmanager
def open_window(home: Path) -> Iterator[Window]:
    """The browser keeps its files under `home`."""
    driver, xvfb = program("WebKitWebDriver"), program("Xvfb")
    with ExitStack() as stack:
        # Xvfb picks a free display, and prints its number once it is ready.
        screen = [xvfb, "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x1024x24"]
        display = stack.enter_context(_running(screen, stdout=subprocess.PIPE)).stdout.readline()
        assert display, "Xvfb did not start."
        environment = {"PATH": os.environ["PATH"], "HOME": str(home), "DISPLAY": f":{int(display)}"}
        port = free_port()
        stack.enter_context(_running([driver, "--host=127.0.0.1", f"--port={port}"], env=environment))
        wait_for(lambda: _request(port, "GET", "/status"), "WebKitWebDriver")
        # Without options the driver starts the MiniBrowser that came with it.
        capabilities = {"alwaysMatch": {"timeouts": {"implicit": 1000 * LIMIT_S}}}
        yield Window(port, _request(port, "POST", "/session", {"capabilities": capabilities})["sessionId"])


@contextmanager
def _running(command: list[str], **options: Any) -> Iterator[subprocess.Popen]:
    """In a process group of its own, so that the processes it starts end with it."""
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)


def _request(port: int, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=2 * LIMIT_S)
    try:
        connection.request(method, path, None if body is None else json.dumps(body))
        response = connection.getresponse()
        value = json.load(response)["value"]
    finally:
        connection.close()
    if response.status != 200:
        raise WebDriverError(f"{method} {path}: {value['error']}: {value['message']}")
    return value
