from django.urls import include, path

from bunkering import views

urlpatterns = [
    path("imports/", include("bunkering.imports.urls")),
    *views.LogPages.urls(),
    *views.NotePages.urls(),
    *views.DebunkeringPages.urls(),
    *views.ConnectionPages.urls(),
]
