import pytest
from django.db import Error as DatabaseError
from django.db import connection

from gaitweb.accounts.models import AuditEvent
from tests.fixtures import signed_in


def trail():
    return list(AuditEvent.objects.order_by("pk").values_list("actor", "kind", "action", "patient_id"))


def test_reads_changes_exports_and_refusals_are_recorded(pages, api, patient):
    pages.get(patient.get_absolute_url())
    api.get(f"/api/v1/patients/{patient.pk}/")
    pages.post(f"/patients/{patient.pk}/edit/", {"name": "Renamed"})
    pages.get(f"/patients/{patient.pk}/measures.csv")
    pages.get(f"/patients/{patient.pk}/erase/")
    assert trail() == [
        ("clinician", "read", "recovery:patient", patient.pk),
        ("clinician", "read", "patients:api_patient", patient.pk),
        ("clinician", "change", "recovery:edit", patient.pk),
        ("clinician", "export", "recovery:measures_csv", patient.pk),
        ("clinician", "refused", "operations:erase", None),
    ]


_REWRITES = {
    "any": [
        "UPDATE accounts_auditevent SET actor = 'other'",
        "DELETE FROM accounts_auditevent",
        "INSERT INTO accounts_auditevent SELECT * FROM accounts_auditevent WHERE true "
        "ON CONFLICT (id) DO UPDATE SET actor = 'other'",
    ],
    "sqlite": [
        "REPLACE INTO accounts_auditevent SELECT * FROM accounts_auditevent",
        "INSERT OR REPLACE INTO accounts_auditevent SELECT * FROM accounts_auditevent",
    ],
    "postgresql": ["TRUNCATE accounts_auditevent", "TRUNCATE accounts_clinic CASCADE"],
}


@pytest.mark.parametrize("statement", _REWRITES["any"] + _REWRITES[connection.vendor])
def test_the_database_refuses_to_alter_the_trail(transactional_db, pages, statement):
    pages.get("/")
    with pytest.raises(DatabaseError, match="append-only"), connection.cursor() as cursor:
        cursor.execute(statement)
    assert trail() == [("clinician", "read", "recovery:worklist", None)]


def test_the_page_filters_and_shows_only_its_own_clinic(pages, admin, outsider, patient):
    pages.get(patient.get_absolute_url())
    manager = signed_in(admin)
    assert patient.name in manager.get("/clinic/audit/", {"patient": patient.pk, "actor": "Clinician"}).text
    assert patient.name not in manager.get("/clinic/audit/", {"kind": "export"}).text
    assert "No entry matches" in signed_in(outsider).get("/clinic/audit/", {"patient": patient.pk}).text
