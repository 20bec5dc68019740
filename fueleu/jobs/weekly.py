"""Jobs that run once a week. Any worker starts them, so they need no Celery beat."""

from collections.abc import Callable
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from fueleu.jobs.models import WeeklyRun
from fueleu.jobs.queue import enqueue
from fueleu.jobs.runner import handles

WeeklyHandler = Callable[[date], None]
_labels: dict[str, str] = {}


def every_week(kind: str, label: str) -> Callable[[WeeklyHandler], WeeklyHandler]:
    """Like `handles`. The handler gets the week's Monday, and must be safe to run twice."""

    def register(handler: WeeklyHandler) -> WeeklyHandler:
        _labels[kind] = label
        handles(kind)(lambda ordinal: handler(date.fromordinal(ordinal)))
        return handler

    return register


def start_weekly_jobs() -> None:
    """A new installation waits for its first Monday. Weeks without a worker are not made up."""
    today = timezone.now().date()
    monday = today - timedelta(days=today.weekday())
    for kind, label in _labels.items():
        run, _ = WeeklyRun.objects.get_or_create(kind=kind, defaults={"monday": monday})
        if run.monday >= monday:
            continue
        with transaction.atomic():
            # It is one UPDATE, so only one of many workers wins.
            if WeeklyRun.objects.filter(kind=kind, monday__lt=monday).update(monday=monday):
                enqueue(kind, monday.toordinal(), company_id=None, label=label)
