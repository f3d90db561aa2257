"""An erasure can land between any two steps of a request."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.http import Http404

from gaitweb.accounts.models import AuditEvent
from gaitweb.operations import erasure
from gaitweb.patients.models import Patient, Surgery
from gaitweb.recordings.models import Recording
from gaitweb.recovery import corrections, status, surgeries
from gaitweb.studies.models import Study
from tests.privacy.saves import BY_STAFF, SAVES, path_of
from tests.test_access_matrix import ROUTES, routes

_RECORD_IDS = {"patient_id", "session_id", "result_id", "recording_id", "alert_id", "enrolment_id"}
OF_A_RECORD = {name for name, needed in routes() if _RECORD_IDS & set(needed)}


@contextmanager
def interrupted(step, interruption):
    """Interrupts before that query or transaction, counted from 0. Yields a list, filled if it came to it."""
    depth, steps, happened = len(connection.savepoint_ids), count(), []

    def wrapper(execute, sql, *rest):
        between_transactions = len(connection.savepoint_ids) == depth and "RELEASE" not in sql
        if not happened and between_transactions and "ROLLBACK" not in sql and next(steps) == step:
            happened.append(sql)
            interruption()
        return execute(sql, *rest)

    with connection.execute_wrapper(wrapper):
        yield happened


def at_every_step(request, interruption):
    """Yields the response to each interrupted try, and undoes that try afterwards."""
    for step in count():
        with transaction.atomic():
            with interrupted(step, interruption) as happened:
                response = request()
            if happened:
                connection.check_constraints()
                yield response
            transaction.set_rollback(True)
        if not happened:
            return


def rows_of(patient):
    """The tables that hold a row of the patient's."""
    keys = [(model, key) for model in apps.get_models() for key in model._meta.fields]
    owned = [
        model.objects.filter(**{key.name: patient}) for model, key in keys if key.related_model is Patient
    ]
    return [rows.model for rows in [Patient.objects.filter(pk=patient.pk), *owned] if rows.exists()]


def test_every_route_that_can_change_a_record_is_tried():
    writing = {name for name, (_, methods) in ROUTES.items() if methods - {"GET", "HEAD"}}
    assert (OF_A_RECORD & writing) - SAVES.keys() == {"operations:erase", "files:group"}


@pytest.mark.parametrize("name", SAVES)
def test_a_save_that_meets_an_erasure_is_refused_and_revives_nothing(record, name):
    Patient.objects.create(clinic=record.patient.clinic, name="Another")
    refusals = set()
    for response in at_every_step(
        lambda: SAVES[name](record), lambda: erasure.erase(record.patient, "admin")
    ):
        assert rows_of(record.patient) == []
        if response.status_code >= 400:
            refusals.add(response.status_code)
    if name == "patients:api_devices":
        assert refusals == {400}  # as for any code that no longer works
    elif name == "recorder:api_push":
        assert refusals and refusals <= {401, 499}
    else:
        assert refusals == ({404} if name in BY_STAFF else {401})


def test_of_two_erasures_one_is_recorded(record):
    def erase():
        return record.pages.post(path_of("operations:erase", record), {"name": record.patient.name})

    for _ in at_every_step(
        erase, lambda: Patient.objects.exists() and erasure.erase(record.patient, "other")
    ):
        assert AuditEvent.objects.filter(kind="erase").count() == 1


@pytest.mark.parametrize("name", sorted(name for name in OF_A_RECORD if "GET" in ROUTES[name][1]))
def test_a_read_that_meets_an_erasure_is_no_server_error(record, name):
    stretch = {"from_s": 0, "to_s": 5}  # for the zoomed chart
    client = record.api if ":api_" in name else record.pages
    tries = at_every_step(
        lambda: client.get(path_of(name, record), stretch), lambda: erasure.erase(record.patient, "admin")
    )
    assert {response.status_code for response in tries} - {200} == {404}


def test_a_missing_row_of_a_patient_who_is_still_there_stays_an_error(record, monkeypatch):
    monkeypatch.setattr(corrections, "set_excluded", lambda *_: Surgery.objects.get(procedure="None such"))
    with pytest.raises(Surgery.DoesNotExist):
        SAVES["recovery:exclude"](record)


def test_an_edit_does_not_bring_back_a_removed_surgery(record):
    for _ in at_every_step(lambda: SAVES["recovery:edit_surgery"](record), Surgery.objects.all().delete):
        assert not Surgery.objects.exists()


def test_an_edit_does_not_undo_archiving(record):
    for _ in at_every_step(
        lambda: SAVES["recovery:edit"](record),
        lambda: Patient.objects.update(archived_at="2026-01-01T00:00Z"),
    ):
        assert Patient.objects.get().archived_at


@pytest.mark.parametrize("name", ["studies:edit", "studies:api_study", "studies:api_exports"])
def test_a_save_does_not_bring_back_a_removed_study(record, name):
    study, path = Study.objects.filter(pk=record.arguments["study_id"]), path_of(name, record)
    as_json = {"content_type": "application/json"}
    no_visits = {"form-TOTAL_FORMS": 0, "form-INITIAL_FORMS": 0}
    visit = {"form-TOTAL_FORMS": 1, "form-0-name": "Once", "form-0-first_day": 0, "form-0-last_day": 9}
    request = {
        "studies:edit": lambda: record.pages.post(path, {"name": "Renamed"} | no_visits | visit),
        "studies:api_study": lambda: record.api.patch(path, {"name": "Renamed"}, **as_json),
        "studies:api_exports": lambda: record.api.post(path, {"format": "csv"}, **as_json),
    }[name]
    for _ in at_every_step(request, study.delete):
        assert not study.exists()


def test_a_walk_that_was_moved_meanwhile_is_not_changed_under_the_wrong_lock(record):
    as_read = Recording.objects.get()
    SAVES["studies:move_walk"](record)
    with pytest.raises(Http404):
        corrections.set_excluded(as_read, "Too late")


def test_judging_many_patients_passes_over_an_erased_one(record):
    other = Patient.objects.create(clinic=record.patient.clinic, name="Another")
    erasure.erase(record.patient, "admin")
    status.refresh_all([record.patient.pk, other.pk])
    assert Patient.objects.get().status.trend == "new"


def test_a_save_that_waits_for_an_erasure_s_lock_finds_the_patient_gone(transactional_db, patient):
    is_asking = threading.Event()

    def announce(execute, *arguments):
        is_asking.set()
        return execute(*arguments)

    def save():
        try:
            with connection.execute_wrapper(announce):
                surgeries.save(Surgery(patient=patient, date="2026-01-01"))
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool, transaction.atomic():
        erasure.erase(patient, "admin")
        saving = pool.submit(save)
        assert is_asking.wait(30)
    assert isinstance(saving.exception(), Patient.DoesNotExist)


@pytest.mark.parametrize("name", [*SAVES, "operations:erase"])
def test_locks_are_taken_on_patients_then_studies_then_the_rest(record, name, monkeypatch):
    # SQLite locks the whole file, but with this it still says which rows PostgreSQL would lock.
    for feature in ("has_select_for_update", "has_select_for_no_key_update"):
        monkeypatch.setattr(connection.features, feature, True)
    Patient.objects.create(clinic=record.patient.clinic, name="Another")
    taken = []

    def note(execute, sql, *rest):
        plain = sql.removesuffix(" FOR NO KEY UPDATE").removesuffix(" FOR UPDATE")
        if plain != sql:
            taken.append(sql.split(" FROM ")[1].split()[0].strip('"'))
        elif sql.startswith(("INSERT", "UPDATE", "DELETE")) and 'last_seen_at" =' not in sql:
            taken.append("a write")
        return execute(plain, *rest)

    with connection.execute_wrapper(note):
        if name in SAVES:
            SAVES[name](record)
        else:
            record.pages.post(path_of(name, record), {"name": record.patient.name})
    firsts = list(dict.fromkeys(taken))
    assert firsts[0] == "patients_patient"
    assert "studies_study" not in firsts[2:]
