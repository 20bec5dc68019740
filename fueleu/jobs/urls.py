from django.urls import path

from fueleu.jobs import views

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("jobs/", views.jobs, name="jobs"),
    path("jobs/<int:pk>/retry/", views.retry, name="job-retry"),
]
