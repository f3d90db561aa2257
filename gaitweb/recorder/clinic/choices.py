"""What is already chosen when a patient is opened on the clinic's phone."""

from dataclasses import dataclass

from gaitweb.patients.models import Patient
from gaitweb.recorder import plans, wording
from gaitweb.recorder.clinic import trials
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
    """As at the last visit. Walks at home say nothing of the test that staff use."""
    plan = plans.plan_in_clinic(patient)
    walks = patient.recordings.filter(excluded_reason="").select_related("session").order_by("-started_at")
    own = trials.of_patient(patient).filter(excluded_reason="").order_by("-started_at")
    last = own.first()
    courses = own.filter(test="10mwt", distance_m__in=list(plans.TIMED_M_OF_COURSE))
    worn = walks.values_list("placements", flat=True)[:_WALKS_LOOKED_AT]
    carried = (one[0] for one in worn if len(one) == 1 and one[0] in wording.PLACEMENTS)
    return Choices(
        tests=plan.tests,
        test=last.test if last else plan.tests[0],
        pace=last.pace if last else "comfortable",
        aid=_last_aid(patient, walks.first()),
        placement=next(carried, "right_pocket"),
        course_m=int(courses.values_list("distance_m", flat=True).first() or plan.course_m),
    )


def _last_aid(patient: Patient, walk: Recording | None) -> str:
    walked = TypedResult.objects.filter(session__patient=patient, test__in=list(wording.TESTS))
    typed = walked.order_by("session__date", "typed_at").last()
    if typed and (walk is None or typed.session.date > walk.session.date):
        return typed.aid
    return walk.aid if walk else "none"
