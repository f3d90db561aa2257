from django.urls import path

from gaitweb.recordings.files import views

app_name = "files"
urlpatterns = [
    path("patients/<uuid:patient_id>/upload/", views.upload, name="upload"),
    path("patients/<uuid:patient_id>/upload/group/", views.group, name="group"),
]
