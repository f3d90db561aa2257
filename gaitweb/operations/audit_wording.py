"""What each action in the audit trail concerns, in words that follow "Read", "Changed" or "Refused".

An action is a route's name or a command's. Entries are for ever, so the names of earlier releases stay.
"""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from gaitweb.accounts.models import AuditEvent

_ACTIONS = [
    (_("the list of patients"), ["recovery:worklist", "patients:api_patients"]),
    (
        _("the patient's page"),
        ["recovery:patient", "recovery:trends", "recovery:visits", "recovery:set_up", "recovery:upload"],
    ),
    (_("the report"), ["recovery:report"]),
    (_("all measures"), ["recovery:measures_csv"]),
    (_("a comparison of visits"), ["recovery:compare"]),
    (_("the status and alerts"), ["recovery:api_course"]),
    (
        _("an alert"),
        ["recovery:respond_to_alert", "recovery:api_acknowledge_alert", "recovery:api_snooze_alert"],
    ),
    (_("the list of patients, by adding one"), ["patients:add"]),
    (_("details"), ["recovery:edit", "patients:api_patient", "patients:edit"]),
    (_("the record, to archived"), ["patients:archive"]),
    (_("the record, to active"), ["patients:restore"]),
    (_("the whole record"), ["operations:erase", "patients:erase"]),
    (_("a surgery"), ["recovery:edit_surgery", "patients:edit_surgery"]),
    (
        _("surgeries, by adding one"),
        ["recovery:add_surgery", "recovery:api_surgeries", "patients:add_surgery", "patients:api_surgeries"],
    ),
    (_("surgeries, by removing one"), ["recovery:delete_surgery", "patients:delete_surgery"]),
    (_("visits"), ["recovery:session", "recovery:api_sessions"]),
    (_("typed results, by adding one"), ["recovery:api_results"]),
    (_("a visit's results, scores or notes"), ["recovery:new_visit"]),
    (_("a visit's date"), ["recovery:redate_visit"]),
    (_("a typed result"), ["recovery:correct_result"]),
    (_("typed results, by removing one"), ["recovery:delete_result"]),
    (_("the ranges of scales"), ["recovery:scales"]),
    (_("a visit's notes"), ["recovery:save_notes"]),
    (_("outcome scores"), ["recovery:add_score", "recovery:delete_score"]),
    (_("a walk"), ["recordings:walk", "recordings:zoom", "recordings:api_recording", "recordings:pending"]),
    (
        _("walks, by upload"),
        ["upload", "files:upload", "recordings:api_staff_upload", "recordings:api_device_upload"],
    ),
    (_("dropped files, to list their walks"), ["files:group"]),
    (_("walks, by Sensor Logger"), ["recorder:api_push"]),
    (_("walks, by import"), ["import_walks"]),
    (_("a walk's details"), ["recovery:correct", "recordings:correct"]),
    (
        _("whether a walk counts"),
        ["recovery:exclude", "recovery:include", "recordings:exclude", "recordings:include"],
    ),
    (
        _("a walk's patient"),
        [
            "studies:move_walk",
            "recovery:choose_patient",
            "recovery:move",
            "recordings:move",
            "recordings:choose_patient",
        ],
    ),
    (_("the dates of walks"), ["recovery:confirm_dates"]),
    (_("phones, by making a pairing code"), ["recorder:pair", "patients:api_pairings"]),
    (_("phones, by pairing"), ["patients:api_devices"]),
    (_("phones, by revoking one"), ["recorder:revoke"]),
    (_("Sensor Logger's address"), ["recorder:add_logger"]),
    (_("its pairing"), ["recorder:api_this_device"]),
    (_("the number of phones"), ["recorder:count_devices"]),
    (_("tests on the phone"), ["recorder:tests"]),
    (_("whether a pairing code is its patient's"), ["recorder:whose_code"]),
    (_("the clinic's default tests"), ["recorder:default_tests"]),
    (
        _("the recorder on the clinic's phone"),
        ["recorder:clinic", "recorder:clinic_start", "recorder:clinic_sign_in_state"],
    ),
    (_("the list of patients, on the clinic's phone"), ["recorder:clinic_search"]),
    (_("trials on the clinic's phone"), ["recorder:clinic_visit", "recorder:clinic_measuring"]),
    (_("walks, on the clinic's phone"), ["recorder:clinic_upload"]),
    (_("a trial, by discarding it"), ["recorder:clinic_discard"]),
    (_("a value typed beside a trial"), ["recorder:clinic_by_hand"]),
    (
        _("studies"),
        [
            "studies:list",
            "studies:add",
            "studies:edit",
            "studies:delete",
            "studies:api_studies",
            "studies:api_study",
        ],
    ),
    (_("a study's participants"), ["studies:study", "studies:enrol", "studies:api_enrolments"]),
    (_("a study's results"), ["studies:cohort"]),
    (_("enrolment or consent"), ["studies:enrolment", "studies:api_enrolment"]),
    (_("enrolment, by withdrawal"), ["studies:withdraw", "studies:api_withdraw"]),
    (_("a study's data"), ["studies:export", "export_study"]),
    (_("a study's data, by download"), ["studies:download", "studies:api_download"]),
    (
        _("a study's exports"),
        [
            "studies:exports",
            "studies:export_list",
            "studies:delete_export",
            "studies:api_exports",
            "studies:api_export",
        ],
    ),
    (_("the whole database"), ["backup"]),
    (_("the audit trail"), ["operations:audit"]),
    (_("the status page"), ["operations:status"]),
    (_("retry of failed jobs"), ["operations:retry"]),
    (_("clinic settings"), ["accounts:settings"]),
    (_("the list of users"), ["accounts:users"]),
    (_("a user's page"), ["accounts:user"]),
    (_("new user"), ["accounts:invite", "add_user"]),
    (_("sign-in"), ["accounts:sign_in"]),
    (_("second step of sign-in"), ["accounts:second_step"]),
    (_("password link"), ["accounts:reset_link", "reset_user"]),
    (_("new password"), ["accounts:choose_password", "accounts:change_password"]),
    (_("change of role"), ["accounts:set_role"]),
    (_("role set to admin"), ["accounts:make_admin"]),
    (_("role set to clinician"), ["accounts:make_clinician"]),
    (_("disabling"), ["accounts:disable"]),
    (_("enabling"), ["accounts:enable"]),
    (_("sign-out everywhere"), ["accounts:end_sessions"]),
    (_("new authenticator app"), ["accounts:set_up_second_step"]),
    (_("removal of the authenticator app"), ["accounts:turn_off_second_step", "accounts:reset_second_step"]),
    (_("new recovery codes"), ["accounts:renew_recovery_codes"]),
    (_("new token"), ["accounts:new_token"]),
    (_("revocation of a token"), ["accounts:revoke_token"]),
]
SUBJECTS = {action: words for words, actions in _ACTIONS for action in actions}
# Where the words above would claim too much of a form that was only opened, or refused.
_UNSAVED = {
    "operations:erase": _("the erasure form"),
    "recovery:add_surgery": _("the form for a new surgery"),
    "files:upload": _("walks, in an upload that added none"),
    "recordings:api_staff_upload": _("walks, in an upload that added none"),
}


def subject(event: AuditEvent) -> str:
    name = event.action.rpartition(":")[2]
    is_unsaved = event.kind in (AuditEvent.Kind.READ, AuditEvent.Kind.REFUSED)
    subjects = SUBJECTS | _UNSAVED if is_unsaved else SUBJECTS
    words = str(subjects.get(event.action, name.removeprefix("api_").replace("_", " ")))
    return gettext("%(subject)s (API)") % {"subject": words} if name.startswith("api_") else words
