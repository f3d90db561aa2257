"""The tests that a clinician has enabled for a patient."""

from collections.abc import Sequence

from django.db import transaction

from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recorder.models import Plan

# The two usual layouts of the 10 m walk: the course's length, and its timed middle part.
TIMED_M_OF_COURSE = {10: 6, 14: 10}


def plan_of(patient: Patient) -> Plan:
    return Plan.objects.filter(patient=patient).first() or Plan(patient=patient)


@transaction.atomic
def save_plan(patient: Patient, tests: Sequence[str], course_m: int) -> None:
    lock(patient.pk)
    Plan.objects.update_or_create(patient=patient, defaults={"tests": list(tests), "course_m": course_m})


def offered_tests(plan: Plan) -> list[dict[str, str | int]]:
    """For each enabled test, the keys that a walk of it carries."""
    course = {"distance_m": plan.course_m, "timed_distance_m": TIMED_M_OF_COURSE[plan.course_m]}
    return [{"test": test, **(course if test == "10mwt" else {})} for test in plan.tests]
