from django.urls import path

from gaitweb.recovery import api, course_api
from gaitweb.recovery.views import alert, home, patient, record, scales, session, visit, walk

app_name = "recovery"
urlpatterns = [
    path("", home.home, name="worklist"),
    path("whose/", home.choose_whose, name="choose_whose"),
    path("patients/<uuid:patient_id>/", patient.patient, name="patient"),
    path("patients/<uuid:patient_id>/trends/", patient.trends, name="trends"),
    path("patients/<uuid:patient_id>/visits/", patient.visits, name="visits"),
    path("patients/<uuid:patient_id>/set-up/", patient.set_up, name="set_up"),
    path("patients/<uuid:patient_id>/add-files/", patient.upload, name="upload"),
    path("patients/<uuid:patient_id>/report/", patient.report, name="report"),
    path("patients/<uuid:patient_id>/measures.csv", patient.measures_csv, name="measures_csv"),
    path("patients/<uuid:patient_id>/compare/", session.compare_sessions, name="compare"),
    path("patients/<uuid:patient_id>/edit/", record.edit_patient, name="edit"),
    path("patients/<uuid:patient_id>/surgeries/new/", record.edit_surgery, name="add_surgery"),
    path("patients/<uuid:patient_id>/surgeries/<uuid:surgery_id>/", record.edit_surgery, name="edit_surgery"),
    path(
        "patients/<uuid:patient_id>/surgeries/<uuid:surgery_id>/delete/",
        record.delete_surgery,
        name="delete_surgery",
    ),
    path("walks/<uuid:recording_id>/correct/", walk.correct, name="correct"),
    path("walks/<uuid:recording_id>/exclude/", walk.exclude, name="exclude"),
    path("walks/<uuid:recording_id>/include/", walk.include, name="include"),
    path("walks/<uuid:recording_id>/move/", walk.choose_patient, name="choose_patient"),
    path("patients/<uuid:patient_id>/confirm-dates/", walk.confirm_dates, name="confirm_dates"),
    path("alerts/<uuid:alert_id>/response/", alert.respond, name="respond_to_alert"),
    path("sessions/<uuid:session_id>/", session.session, name="session"),
    path("sessions/<uuid:session_id>/redate/", visit.redate, name="redate_visit"),
    path("patients/<uuid:patient_id>/visits/new/", visit.new_visit, name="new_visit"),
    path("results/<uuid:result_id>/correct/", visit.correct_result, name="correct_result"),
    path("results/<uuid:result_id>/delete/", visit.delete_result, name="delete_result"),
    path("scales/", scales.scales, name="scales"),
    path("api/v1/patients/<uuid:patient_id>/surgeries/", api.SurgeryList.as_view(), name="api_surgeries"),
    path("api/v1/patients/<uuid:patient_id>/sessions/", api.SessionList.as_view(), name="api_sessions"),
    path("api/v1/patients/<uuid:patient_id>/results/", api.TypedResultList.as_view(), name="api_results"),
    path("api/v1/patients/<uuid:patient_id>/course/", course_api.CourseDetail.as_view(), name="api_course"),
    path(
        "api/v1/alerts/<uuid:alert_id>/acknowledgement/",
        course_api.Acknowledgement.as_view(),
        name="api_acknowledge_alert",
    ),
    path("api/v1/alerts/<uuid:alert_id>/snooze/", course_api.Snooze.as_view(), name="api_snooze_alert"),
]
