"""Records and API clients that web tests share."""

import pytest
from django.core.cache import cache
from django.db import connection
from django.test import Client

from gaitweb.accounts import tokens
from gaitweb.accounts.models import Clinic, User
from gaitweb.patients import devices
from gaitweb.patients.models import Patient

PASSWORD = "only ever used in tests"


def make_user(clinic, username, role):
    user = User(username=username, clinic=clinic, role=role)
    user.set_password(PASSWORD)
    user.save()
    return user


def bearer(token):
    return Client(headers={"Authorization": f"Bearer {token}"})


def signed_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def pair_device(patient):
    """The device and its token."""
    return devices.pair(devices.start_pairing(patient).code)


@pytest.fixture
def clinic(db):
    return Clinic.objects.create(name="Test clinic")


@pytest.fixture
def clinician(clinic):
    return make_user(clinic, "clinician", "clinician")


@pytest.fixture
def admin(clinic):
    return make_user(clinic, "admin", "admin")


@pytest.fixture
def outsider(db):
    """The admin of another clinic."""
    return make_user(Clinic.objects.create(name="Other clinic"), "outsider", "admin")


@pytest.fixture
def patient(clinic):
    return Patient.objects.create(clinic=clinic, name="Synthetic patient", height_m=1.72)


@pytest.fixture
def pages(clinician):
    """A clinician's signed-in client."""
    return signed_in(clinician)


@pytest.fixture
def api(clinician):
    return bearer(tokens.issue(clinician))


@pytest.fixture
def phone(patient):
    """The API client of a device paired with `patient`."""
    return bearer(pair_device(patient)[1])


@pytest.fixture(autouse=True)
def _fresh_rate_limits():
    cache.clear()


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_audit_trail():
    """Django empties the tables between tests, which the trail refuses. The trigger is made again."""
    flush = connection.ops_class.sql_flush
    trigger = {"sqlite": "audit_no_delete", "postgresql": "audit_no_truncate ON accounts_auditevent"}

    def unguarded(*args, **kwargs):
        return [f"DROP TRIGGER IF EXISTS {trigger[connection.vendor]}", *flush(*args, **kwargs)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(connection.ops_class, "sql_flush", unguarded)
        yield
