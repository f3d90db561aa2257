"""The tests that a clinician has enabled for a patient, and the clinic's default."""

from collections.abc import Sequence
from uuid import UUID

from django.db import transaction

from gaitweb.patients.models import Patient
from gaitweb.patients.services import lock
from gaitweb.recorder.models import ClinicPlan, Plan

# The two usual layouts of the 10 m walk: the course's length, and its timed middle part.
TIMED_M_OF_COURSE = {10: 6, 14: 10}


def clinic_plan(clinic_id: UUID) -> ClinicPlan:
    return ClinicPlan.objects.filter(clinic_id=clinic_id).first() or ClinicPlan(clinic_id=clinic_id)


def plan_in_clinic(patient: Patient) -> Plan | ClinicPlan:
    return Plan.objects.filter(patient=patient).first() or clinic_plan(patient.clinic_id)


def plan_of(patient: Patient) -> Plan | ClinicPlan:
    """What the patient's own phone offers."""
    plan = plan_in_clinic(patient)
    return plan if isinstance(plan, Plan) or plan.applies_at_home else Plan(patient=patient)


@transaction.atomic
def save_plan(patient: Patient, tests: Sequence[str], course_m: int) -> None:
    lock(patient.pk)
    Plan.objects.update_or_create(patient=patient, defaults={"tests": list(tests), "course_m": course_m})


def offered_tests(plan: Plan | ClinicPlan) -> list[dict[str, str | int]]:
    """For each enabled test, the keys that a walk of it carries."""
    course = {"distance_m": plan.course_m, "timed_distance_m": TIMED_M_OF_COURSE[plan.course_m]}
    return [{"test": test, **(course if test == "10mwt" else {})} for test in plan.tests]
