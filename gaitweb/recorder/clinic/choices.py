"""What is already chosen when a patient is opened on the clinic's phone."""

from dataclasses import dataclass

from gaitweb.patients.models import Patient
from gaitweb.recorder import plans, wording
from gaitweb.recordings.models import Recording
from gaitweb.recovery.models import TypedResult

_WALKS_LOOKED_AT = 50


@dataclass(frozen=True)
class Choices:
    tests: list[str]  # the usual ones, which are offered first
    test: str
    pace: str
    aid: str
    placement: str
    course_m: int


def choices_for(patient: Patient) -> Choices:
    """As at the last visit, typed or recorded. Walks at home say nothing of how staff test."""
    plan = plans.plan_in_clinic(patient)
    walks = patient.recordings.filter(device=None, excluded_reason="").order_by("-started_at")
    last = _last_result(patient, walks.first())
    courses = walks.filter(test="10mwt", distance_m__in=list(plans.TIMED_M_OF_COURSE))
    worn = walks.values_list("placements", flat=True)[:_WALKS_LOOKED_AT]
    carried = (one[0] for one in worn if len(one) == 1 and one[0] in wording.PLACEMENTS)
    return Choices(
        tests=plan.tests,
        test=last.test if last else plan.tests[0],
        pace=last.pace if last else "comfortable",
        aid=last.aid if last else "none",
        placement=next(carried, "right_pocket"),
        course_m=int(courses.values_list("distance_m", flat=True).first() or plan.course_m),
    )


def _last_result(patient: Patient, walk: Recording | None) -> Recording | TypedResult | None:
    walked = TypedResult.objects.filter(session__patient=patient, test__in=list(wording.TESTS))
    typed = walked.order_by("session__date", "typed_at").last()
    if typed and (walk is None or typed.session.date > walk.session.date):
        return typed
    return walk
