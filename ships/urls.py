from django.urls import path

from ships import views

urlpatterns = [
    path("ports/", views.find_ports, name="ports"),
    path("stops/<int:pk>/certificate.pdf", views.unsigned_certificate, name="stop-certificate"),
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
