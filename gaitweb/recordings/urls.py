from django.urls import path

from gaitweb.recordings import api, views

app_name = "recordings"
urlpatterns = [
    path("walks/<uuid:recording_id>/", views.walk, name="walk"),
    path("walks/<uuid:recording_id>/zoom/", views.zoom, name="zoom"),
    path("patients/<uuid:patient_id>/pending/", views.pending, name="pending"),
    path("api/v1/recordings/", api.DeviceUpload.as_view(), name="api_device_upload"),
    path("api/v1/recordings/<uuid:recording_id>/", api.RecordingDetail.as_view(), name="api_recording"),
    path("api/v1/patients/<uuid:patient_id>/recordings/", api.StaffUpload.as_view(), name="api_staff_upload"),
]
