from django.urls import include, path

from bunkering import views

urlpatterns = [
    path("imports/", include("bunkering.imports.urls")),
    path("ships/<int:pk>/ovd.zip", views.ship_ovd, name="ship-ovd"),
    path("companies/<int:pk>/ovd.zip", views.company_ovd, name="company-ovd"),
    *views.LogPages.urls(),
    *views.NotePages.urls(),
    *views.DebunkeringPages.urls(),
    *views.ConnectionPages.urls(),
]
