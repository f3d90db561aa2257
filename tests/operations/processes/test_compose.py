"""docker-compose.yml's commands and environment, run natively. Only hosts, ports and paths are swapped."""

import http.client
import json
import os
import re
import ssl
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest
import yaml

from benchmarks import stack
from tests.support import ROOT, missing, program
from tests.walks import synthetic_json

pytestmark = pytest.mark.services

COMPOSE = ROOT / "docker-compose.yml"


def test_the_file_fits_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_every_service_has_a_health_check_and_only_caddy_is_published():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    assert all("healthcheck" in service for service in services.values())
    assert [name for name, service in services.items() if "ports" in service] == ["caddy"]
    assert "\nUSER gaitweb\n" in (ROOT / "Dockerfile").read_text()


def test_the_image_is_built_with_a_compiler_and_carries_none():
    """vqf has no wheel for Linux on ARM, so there pip compiles its C++."""
    instructions = re.sub(r"(?m)^#.*", "", (ROOT / "Dockerfile").read_text())
    build, image = re.split(r"(?m)^FROM ", instructions)[1:]
    assert build.index(" g++") < build.index("pip install --requirement")
    assert not re.search(r"apt-get|pip install", image)
    assert build.split()[0] == image.split()[0]  # what is compiled fits only the same Python and C library


def configure(folder, domain):
    return subprocess.run([ROOT / "deploy/configure.sh", domain], cwd=folder, capture_output=True, text=True)


def test_secrets_are_made_once(tmp_path):
    assert configure(tmp_path, "gait.example.org").returncode == 0
    first = (tmp_path / ".env").read_text()
    assert "exists" in configure(tmp_path, "other.example.org").stderr
    assert (tmp_path / ".env").read_text() == first


def on_loopback(text, ports):
    text = re.sub(r"\b(web|postgres|redis)(?=:(8000|5432|6379))|0\.0\.0\.0", "127.0.0.1", text)
    return re.sub(r"\b(8000|5432|6379|2080)\b", lambda port: str(ports[port[0]]), text)


@pytest.fixture(scope="module")
def deployed(tmp_path_factory):
    program("redis-server"), program("caddy"), stack.postgres_programs() or missing("needs PostgreSQL")
    folder, https_port = tmp_path_factory.mktemp("compose"), stack.free_port()
    configure(folder, f"localhost:{https_port}")
    values = dict(line.split("=", 1) for line in (folder / ".env").read_text().split())
    flags = [flag[2:] for flag in yaml.safe_load(COMPOSE.read_text())["services"]["postgres"]["command"][1:]]
    with ExitStack() as cleanup:
        postgres = cleanup.enter_context(stack.postgres(*flags))
        with psycopg.connect(postgres.url, autocommit=True) as connection:
            connection.execute("CREATE DATABASE gaitweb")  # as the image does
            ports = {port: stack.free_port() for port in ("8000", "6379", "2080")} | {
                "5432": connection.info.port
            }
        text = on_loopback(COMPOSE.read_text(), ports).replace("/etc/caddy/", f"{folder}/")
        text = re.sub(r"\$\{(\w+)(?::-([^}]*)|:\?[^}]*)?\}", lambda m: values.get(m[1], m[2]), text)
        services = yaml.safe_load(text)["services"]
        local = "admin off\n\tdefault_bind 127.0.0.1\n\tauto_https disable_redirects"
        local += "\n\tservers {\n\tprotocols h1\n\t}"
        caddyfile = on_loopback((ROOT / "deploy/Caddyfile").read_text(), ports).replace("admin off", local)
        (folder / "Caddyfile").write_text(caddyfile)
        (folder / "gaitweb").write_text(f'#!/bin/sh\nexec python "{ROOT}/manage.py" "$@"\n')
        (folder / "gaitweb").chmod(0o755)
        path = [folder, Path(sys.executable).parent, stack.postgres_programs(), os.environ["PATH"]]
        machine = {"PATH": os.pathsep.join(map(str, path)), "PYTHONPATH": str(ROOT), "HOME": str(folder)}

        def options(name):
            return {
                "cwd": folder,
                "env": machine | {k: v or "" for k, v in services[name]["environment"].items()},
            }

        def run(name, *command):
            return subprocess.run(command, capture_output=True, text=True, **options(name))

        def healthy(name):
            return run(name, *services[name]["healthcheck"]["test"][1:]).returncode == 0

        for name in ("redis", "web", "beat", "worker", "caddy"):
            process = stack.Process(services[name]["command"], folder / f"{name}.log", options(name))
            cleanup.callback(process.stop)
            process.start()
            if name in ("redis", "web", "worker"):
                stack.wait_for(lambda name=name: healthy(name), f"{name} to be healthy")
        assert healthy("postgres")
        stack.wait_for(lambda: stack.Api(ports["2080"]).send("GET", "/")[0] == 200, "Caddy")
        authority = folder / ".local/share/caddy/pki/authorities/local/root.crt"
        stack.wait_for(authority.exists, "Caddy's certificate authority")

        def send(method, path, body=None, **headers):
            context = ssl.create_default_context(cafile=authority)
            with closing(http.client.HTTPSConnection("localhost", https_port, context=context)) as connection:
                headers = {name.replace("_", "-"): value for name, value in headers.items()}
                connection.request(method, path, body and json.dumps(body), headers)
                response = connection.getresponse()
                return SimpleNamespace(status=response.status, headers=response.headers, body=response.read())

        stack.wait_for(lambda: send("GET", "/healthz").status == 200, "HTTPS")
        yield SimpleNamespace(
            run=run, send=send, ports=ports, database=services["web"]["environment"]["DATABASE_URL"]
        )


def test_check_deploy_is_clean(deployed):
    done = deployed.run("web", "gaitweb", "check", "--deploy", "--fail-level", "WARNING")
    assert done.returncode == 0, done.stderr


def test_https_carries_hsts_and_secure_cookies(deployed):
    headers = deployed.send("GET", "/sign-in/").headers
    assert "max-age=31536000" in headers["Strict-Transport-Security"]
    assert re.match(r"__Host-csrftoken=.*; Secure", headers["Set-Cookie"])
    assert stack.Api(deployed.ports["8000"]).send("GET", "/sign-in/")[0] == 301


def test_a_walk_is_analysed_and_a_client_cannot_choose_its_address(deployed):
    made = deployed.run(
        "web", "gaitweb", "add_user", "first", "--clinic", "C", "--role", "admin", "--print-token"
    )
    headers = {"Authorization": f"Bearer {made.stdout.split()[-1]}", "Content_Type": "application/json"}

    def api(method, path, body=None):
        return json.loads(
            deployed.send(method, f"/api/v1/{path}", body, X_Forwarded_For="192.0.2.1", **headers).body
        )

    patient = api("POST", "patients/", {"name": "Synthetic"})["id"]
    assert api("POST", f"patients/{patient}/pairings/")["url"].startswith("https://localhost:")
    recording = api("POST", f"patients/{patient}/recordings/", synthetic_json())["id"]
    stack.wait_for(lambda: api("GET", f"recordings/{recording}/")["status"] == "done", "the analysis")
    with psycopg.connect(deployed.database) as connection:
        addresses = connection.execute(
            "SELECT DISTINCT address FROM accounts_auditevent WHERE actor = 'first'"
        )
        assert addresses.fetchall() == [("127.0.0.1",)]


def test_the_proxy_s_word_on_the_address_is_taken(deployed):
    made = deployed.run(
        "web", "gaitweb", "add_user", "second", "--clinic", "C", "--role", "admin", "--print-token"
    )
    as_proxy = stack.Api(deployed.ports["8000"], made.stdout.split()[-1])
    assert as_proxy.send("GET", "patients/", X_Forwarded_For="192.0.2.7", X_Forwarded_Proto="https")[0] == 200
    with psycopg.connect(deployed.database) as connection:
        addresses = connection.execute("SELECT address FROM accounts_auditevent WHERE actor = 'second'")
        assert addresses.fetchall() == [("192.0.2.7",)]
