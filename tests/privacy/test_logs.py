"""What the server's own log handler writes, and what the supplied proxy does."""

import io
import json
import logging
import os
import subprocess

import pytest
from django.core.exceptions import SuspiciousOperation
from django.db import transaction

from gaitweb.recordings import analyses, patient_details
from gaitweb.recordings.models import Recording
from gaitweb.recovery import analysis_job
from tests.privacy.saves import MARK, NAME, SAVES
from tests.support import ROOT, program
from tests.walks import run_jobs


@pytest.fixture
def log(monkeypatch):
    (console,) = (handler for handler in logging.getLogger().handlers if handler.name == "console")
    monkeypatch.setattr(console, "stream", io.StringIO())
    return console.stream.getvalue


def failing(kind):
    def fail(*_):
        try:
            raise KeyError(NAME)
        except KeyError as cause:
            raise kind(f"There is a problem with {NAME}") from cause

    return fail


@pytest.mark.parametrize(("kind", "status"), [(ValueError, 500), (SuspiciousOperation, 400)])
def test_a_failed_request_logs_the_kind_of_error_and_no_name(record, log, monkeypatch, kind, status):
    monkeypatch.setattr(patient_details, "save", failing(kind))
    record.pages.raise_request_exception = False
    response = SAVES["recovery:edit"](record)
    assert (response.status_code, MARK in response.text) == (status, False)
    assert kind.__name__ in log()
    assert "in edit_patient" in log()
    assert MARK not in log()


def test_a_failed_job_logs_and_stores_no_name(record, log, monkeypatch):
    monkeypatch.setattr(analysis_job, "examine", failing(ValueError))
    walk = Recording.objects.get()
    analyses.request(walk)
    run_jobs()
    assert "ValueError" in log()
    assert MARK not in log() + walk.analyses.latest("pk").error


def test_an_error_that_django_quotes_is_logged_without_its_text(transactional_db, log):
    transaction.on_commit(failing(ValueError), robust=True)
    logging.getLogger("library").error("It raised %r", ValueError(NAME))
    assert "ValueError" in log()
    assert MARK not in log()


def test_the_supplied_proxy_logs_no_address_and_no_header():
    command = [program("caddy"), "adapt", "--config", ROOT / "deploy" / "Caddyfile"]
    config = json.loads(subprocess.check_output(command, env=os.environ | {"GAITWEB_DOMAIN": "localhost"}))
    for log in config["logging"]["logs"].values():
        for field in ("request>uri", "request>headers"):
            assert log["encoder"]["fields"][field] == {"filter": "delete"}
