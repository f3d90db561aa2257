from django.urls import path

from gaitweb.recorder import api, shell, views
from gaitweb.recorder.clinic import views as clinic
from gaitweb.recorder.push.api import PushBatch

app_name = "recorder"
urlpatterns = [
    path("record/", shell.page, name="app"),
    path("record/manifest.json", shell.manifest, name="manifest"),
    path("record/worker.js", shell.service_worker, name="service_worker"),
    path("record/whose-code/", api.WhoseCode.as_view(), name="whose_code"),
    path("test/", clinic.page, name="clinic_start"),
    path("test/sign-in-state/", clinic.sign_in_state, name="clinic_sign_in_state"),
    path("test/search/", clinic.search, name="clinic_search"),
    path("test/<uuid:patient_id>/", clinic.page, name="clinic"),
    path("test/<uuid:patient_id>/visit/", clinic.visit, name="clinic_visit"),
    path("test/<uuid:patient_id>/measuring/", clinic.count_measuring, name="clinic_measuring"),
    path("test/<uuid:patient_id>/walk/", clinic.upload, name="clinic_upload"),
    path("test/<uuid:patient_id>/discard/", clinic.discard, name="clinic_discard"),
    path("test/<uuid:patient_id>/by-hand/", clinic.set_by_hand, name="clinic_by_hand"),
    path("clinic/tests/", views.default_tests, name="default_tests"),
    path("patients/<uuid:patient_id>/tests/", views.choose_tests, name="tests"),
    path("patients/<uuid:patient_id>/devices/pair/", views.pair, name="pair"),
    path("patients/<uuid:patient_id>/devices/count/", views.count_devices, name="count_devices"),
    path("patients/<uuid:patient_id>/devices/sensor-logger/", views.add_logger, name="add_logger"),
    path("patients/<uuid:patient_id>/devices/<uuid:device_id>/revoke/", views.revoke, name="revoke"),
    path("api/v1/devices/me/", api.ThisDevice.as_view(), name="api_this_device"),
    path("api/v1/sensor-logger/", PushBatch.as_view(), name="api_push"),
]
