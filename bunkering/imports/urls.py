from django.urls import path

from bunkering.imports import views

urlpatterns = [
    path("", views.imports, name="imports"),
    path("<int:pk>/", views.detail, name="import-detail"),
    path("<int:pk>/confirm/", views.confirm, name="import-confirm"),
    path("files/<int:pk>/", views.source_file, name="import-file"),
]
