from django.db import models
from django.utils import timezone

from fueleu.accounts.models import Company
from fueleu.web.scoping import Scoped


class Job(Scoped):
    """One piece of work: `kind` names its handler, and `subject_id` is what the handler gets."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    company = models.ForeignKey(Company, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    label = models.CharField("work", max_length=300)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField("queued (UTC)", auto_now_add=True)
    due_at = models.DateTimeField(
        default=timezone.now, help_text="When a lease runs out, or a queued job is announced again."
    )
    finished_at = models.DateTimeField("finished (UTC)", null=True, blank=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["state", "due_at"]),
            models.Index(fields=["kind", "subject_id"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "subject_id"],
                condition=models.Q(state="queued"),
                name="one_queued_job_per_subject",
            )
        ]

    def __str__(self) -> str:
        return self.label


class Worker(models.Model):
    """A running worker's latest heartbeat, which `/healthz` reads."""

    name = models.CharField(max_length=200, unique=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
