from django.urls import path

from bunkering.imports import mapping_page, views

urlpatterns = [
    path("", views.imports, name="imports"),
    path("<int:pk>/", views.detail, name="import-detail"),
    path("words/", views.words, name="import-words"),
    path("templates/<slug:name>.xlsx", views.template, name="import-template"),
    path("files/<int:pk>/", views.source_file, name="import-file"),
    path("files/<int:pk>/columns/", mapping_page.map_columns, name="import-mapping"),
]
