from django.contrib import admin

from fueleu.jobs.models import Job
from fueleu.web.admin import ReadOnlyAdmin


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ["label", "state", "attempts", "created_at", "finished_at"]
    list_filter = ["state"]
