"""What every page tells the browser."""

import pytest

from tests.privacy.saves import path_of


@pytest.mark.parametrize(
    "name",
    ["accounts:sign_in", "recorder:app", "recovery:patient", "operations:audit", "patients:api_patient"],
)
def test_the_policy_allows_no_inline_script_and_no_other_origin(record, name):
    header = record.pages.get(path_of(name, record))["Content-Security-Policy"]
    policy = {directive: set(sources) for directive, *sources in map(str.split, header.split(";"))}
    assert policy.get("script-src", policy["default-src"]) == {"'self'"}
    assert set().union(*policy.values()) <= {"'self'", "'none'", "'unsafe-inline'", "data:", "blob:"}
    assert [directive for directive in policy if "'unsafe-inline'" in policy[directive]] == ["style-src"]


def test_no_page_is_stored(record):
    for path in (
        "/",
        "/sign-in/",
        "/nowhere/",
        "/api/v1/patients/",
        path_of("recovery:measures_csv", record),
    ):
        assert "no-store" in record.pages.get(path)["Cache-Control"], path
