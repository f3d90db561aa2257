"""The installed command, the demo and bad configuration."""

import json
import re
import signal
import site
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from benchmarks import stack
from tests.browser import assert_accessible, wait_for_charts
from tests.services import finished
from tests.support import ROOT, missing, program
from tests.walks import synthetic_json

pytestmark = pytest.mark.services


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_serves_from_outside_the_checkout(tmp_path, source):
    """The dependencies are borrowed from this environment, so that the test needs no network."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    pip = [tmp_path / "venv/bin/python", "-m", "pip"]
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    if source == "wheel":
        subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    else:
        program("git"), (ROOT / ".git").exists() or missing("needs a git checkout")
        package = f"git+{ROOT.as_uri()}"
    subprocess.run([*pip, "install", *offline, "--ignore-installed", package], check=True)

    gaitweb, port = str(tmp_path / "venv/bin/gaitweb"), stack.free_port()
    options = {"cwd": tmp_path, "env": stack.clean_environment(GAITWEB_DATA_DIR=str(tmp_path), PYTHONPATH="")}
    add_user = [gaitweb, "add_user", "first", "--clinic", "C", "--role", "admin", "--print-token"]
    api = stack.Api(port, subprocess.check_output(add_user, text=True, **options).split()[-1])
    server = stack.Process([gaitweb, "serve", "--port", str(port)], tmp_path / "web.log", options)
    try:
        server.start()
        stack.wait_for(lambda: api.get("/healthz"), "the server")
        for path in ("/sign-in/", "/record/", "/static/gaitweb.css", "/static/plotly/plotly.min.js"):
            assert api.get(path)
        patient = api.create("patients/", {"name": "Synthetic"})["id"]
        recording = api.create(f"patients/{patient}/recordings/", synthetic_json())["id"]
        assert finished(api, recording)["result"]["status"] == "ok"
    finally:
        server.stop()
    (tmp_path / "walk.json").write_text(json.dumps(synthetic_json()))
    analyse = [tmp_path / "venv/bin/python", "-m", "analysis", "--json", "walk.json"]
    assert json.loads(subprocess.check_output(analyse, **options))["status"] == "ok"


@pytest.mark.browser
def test_the_demo_tells_its_stories_and_leaves_real_data_alone(tmp_path, chromium):
    (tmp_path / "temporary").mkdir()
    environment = stack.clean_environment(
        GAITWEB_DATA_DIR=str(tmp_path / "real"), TMPDIR=str(tmp_path / "temporary")
    )
    log = tmp_path / "demo.log"
    demo = stack.Process([*stack.GAITWEB, "demo", "--port", "0"], log, {"env": environment})
    try:
        demo.start()
        pattern = r"ready at (\S+)\s+Username: (\S+)\s+Password: (\S+)"
        url, username, password = stack.wait_for(
            lambda: re.search(pattern, log.read_text()), "the demo"
        ).groups()
        with chromium.new_context() as context:
            page = context.new_page()
            page.goto(url)
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Sign in").click()
            for story, status in [
                ("02 (good recovery)", "Improving"),
                ("(early dip)", "Stable"),
                ("(relapse)", "Declining"),
                ("(dip that lasts)", "Declining"),
                ("(slow slide, at home)", "Declining"),
                ("(good recovery, at home)", "Improving"),
                ("(missed visits)", "Overdue"),
                ("(phone left on a table)", "Walk needs attention"),
            ]:
                assert page.locator("tr", has_text=story).locator(".badge").first.inner_text() == status, (
                    story
                )
            page.get_by_role("link", name="01 (good recovery)").click()
            wait_for_charts(page)
            assert "has improved since before surgery" in page.locator(".lead").inner_text()
            assert_accessible(page)
    finally:
        demo.stop(signal.SIGTERM)
    assert not (tmp_path / "real").exists()
    assert not any((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"GAITWEB_URL": "gait.example.org"}, "GAITWEB_URL must be"),
        ({"GAITWEB_URL": "https://gait.example.org", "GAITWEB_DEBUG": "1"}, "GAITWEB_DEBUG"),
        ({"GAITWEB_SECRET_KEY": "short"}, "GAITWEB_SECRET_KEY needs"),
        ({"GAITWEB_IDLE_MINUTES": "soon"}, "GAITWEB_IDLE_MINUTES must be a number"),
        ({"DATABASE_URL": "mysql://user:secret@127.0.0.1/x"}, "DATABASE_URL must look like"),
        ({"REDIS_URL": "127.0.0.1"}, "REDIS_URL must be"),
    ],
)
def test_bad_configuration_stops_start_up_with_one_line(variables, cause):
    with stack.installation() as unstarted:
        unstarted.environment.update(variables)
        done = unstarted.run("serve", "--port", "0")
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert cause in line


def test_a_missing_database_is_named(postgres):
    with stack.installation(f"{postgres.url}_absent") as unstarted:
        (line,) = unstarted.run("serve", "--port", "0").stderr.splitlines()
    assert "cannot use its database" in line
    assert "absent" in line


@pytest.mark.parametrize(
    ("redis_url", "advice"),
    [("", "Start or restart `gaitweb serve`"), ("redis://127.0.0.1/0", "Check Redis, the Celery worker")],
)
def test_heartbeat_advises_on_the_workers_that_there_are(db, settings, redis_url, advice):
    settings.REDIS_URL = redis_url
    with pytest.raises(CommandError, match=advice) as refusal:
        call_command("heartbeat")
    assert ("Redis" in str(refusal.value)) == bool(redis_url)
