from django.urls import path

from ships import views
from ships.stop_purposes import stop_purposes

urlpatterns = [
    path("ports/", views.find_ports, name="ports"),
    path("stops/<int:pk>/certificate.pdf", views.unsigned_certificate, name="stop-certificate"),
    path("ships/<int:pk>/stops/purposes/", stop_purposes, name="stop-purposes"),
    *views.ShipPages.urls(),
    *views.ConsumerPages.urls(),
    *views.EmissionTestPages.urls(),
    *views.PlanPages.urls(),
    *views.TechnologyPages.urls(),
    *views.CharterPages.urls(),
    *views.AbsencePages.urls(),
    *views.StopPages.urls(),
    *views.CertificatePages.urls(),
]
