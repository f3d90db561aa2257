from django.urls import path

from gaitweb.studies.api import exports as exports_api
from gaitweb.studies.api import studies as api
from gaitweb.studies.views import exports, participants, study, walks

app_name = "studies"
urlpatterns = [
    path("studies/", study.list_studies, name="list"),
    path("studies/new/", study.add_study, name="add"),
    path("studies/<uuid:study_id>/", participants.show_study, name="study"),
    path("studies/<uuid:study_id>/settings/", study.edit_study, name="edit"),
    path("studies/<uuid:study_id>/delete/", study.delete_study, name="delete"),
    path("studies/<uuid:study_id>/cohort/", study.cohort, name="cohort"),
    path("studies/<uuid:study_id>/enrol/", participants.enrol, name="enrol"),
    path("studies/<uuid:study_id>/exports/", exports.exports, name="exports"),
    path("studies/<uuid:study_id>/exports/list/", exports.export_list, name="export_list"),
    path("enrolments/<uuid:enrolment_id>/", participants.edit_enrolment, name="enrolment"),
    path("enrolments/<uuid:enrolment_id>/withdraw/", participants.withdraw, name="withdraw"),
    path("exports/<uuid:export_id>/download/", exports.download_export, name="download"),
    path("exports/<uuid:export_id>/delete/", exports.delete_export, name="delete_export"),
    path("walks/<uuid:recording_id>/move/<uuid:patient_id>/", walks.move, name="move_walk"),
    path("api/v1/studies/", api.StudyList.as_view(), name="api_studies"),
    path("api/v1/studies/<uuid:study_id>/", api.StudyDetail.as_view(), name="api_study"),
    path("api/v1/studies/<uuid:study_id>/enrolments/", api.EnrolmentList.as_view(), name="api_enrolments"),
    path("api/v1/studies/<uuid:study_id>/exports/", exports_api.ExportList.as_view(), name="api_exports"),
    path("api/v1/enrolments/<uuid:enrolment_id>/", api.EnrolmentDetail.as_view(), name="api_enrolment"),
    path("api/v1/enrolments/<uuid:enrolment_id>/withdrawal/", api.Withdrawal.as_view(), name="api_withdraw"),
    path("api/v1/exports/<uuid:export_id>/", exports_api.ExportDetail.as_view(), name="api_export"),
    path("api/v1/exports/<uuid:export_id>/download/", exports_api.ExportFile.as_view(), name="api_download"),
]
