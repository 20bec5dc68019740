"""Deletes what has expired: finished jobs, unsent mail, receipts, kept uploads and sessions.

Celery beat runs it hourly, and `fueleu serve` runs it once at its start.
"""

from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from fueleu.jobs.models import Job, Mail
from fueleu.jobs.outbox import SEND_MAIL
from fueleu.web.kept_uploads import forget_expired_uploads
from fueleu.web.models import Receipt

RETENTION_PERIOD = timedelta(days=7)


def forget_what_has_expired() -> None:
    cutoff = timezone.now() - RETENTION_PERIOD
    Job.objects.filter(state=Job.State.DONE, finished_at__lt=cutoff).delete()
    Job.objects.filter(kind=SEND_MAIL, created_at__lt=cutoff).delete()
    Mail.objects.filter(created_at__lt=cutoff).delete()
    Receipt.objects.filter(at__lt=cutoff).delete()
    forget_expired_uploads()
    call_command("clearsessions")
