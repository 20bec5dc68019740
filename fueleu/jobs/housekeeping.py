"""Deletes what has only a short life. Beat runs it hourly, and `fueleu serve` at its start."""

from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from fueleu.jobs.models import Job
from fueleu.web.models import Receipt

KEPT_FOR = timedelta(days=7)


def forget_what_has_expired() -> None:
    long_ago = timezone.now() - KEPT_FOR
    Job.objects.filter(state=Job.State.DONE, finished_at__lt=long_ago).delete()
    Receipt.objects.filter(at__lt=long_ago).delete()
    call_command("clearsessions")
