"""What no page may have, whoever adds it."""

import re

from django.urls import reverse

from tests.test_access_matrix import ROUTES, routes, world  # noqa: F401

UNWANTED = {
    "an option of dashes": r"<option[^>]*>\s*-{3,}",
    "a number box, which drops a decimal comma": r'<input[^>]*type="number"',
    "a button that a choice could do without": r"<button(?![^>]*data-without-script)[^>]*>(Show|Draw|Apply)<",
}


def test_no_page_has_what_a_clinician_stumbles_over(world):  # noqa: F811
    arguments, client = world
    pages = {}
    for name, needed in routes():
        path = reverse(name, kwargs={key: arguments[key] for key in needed})
        if "GET" in ROUTES[name][1] and not path.startswith("/api/"):
            response = client("admin", path).get(path)
            if response.get("Content-Type", "").startswith("text/html"):
                pages[name] = response.text
    assert {"patients:add", "studies:cohort", "accounts:settings"} <= pages.keys()
    faults = [
        f"{name} has {what}"
        for name, text in pages.items()
        for what, pattern in UNWANTED.items()
        if re.search(pattern, text)
    ]
    assert not faults, "\n".join(faults)
