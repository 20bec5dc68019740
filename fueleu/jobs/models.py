from typing import Any

from django.db import models
from django.utils import timezone

from fueleu.accounts.models import Company
from fueleu.web.scoping import Access, Scoped


class Job(Scoped):
    """One piece of work: `kind` names its handler, and `subject_id` is what the handler gets."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    company = models.ForeignKey(
        Company,
        models.CASCADE,
        null=True,
        related_name="+",
        help_text="Empty for the installation's own work.",
    )
    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    label = models.CharField("work", max_length=300)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    postponements = models.PositiveSmallIntegerField(default=0)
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

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        scope = super().scope(user, access)
        runs_installation = user.is_superuser and user.confined_to is None
        return scope | models.Q(company=None) if runs_installation else scope

    def allows(self, user: Any, access: Access) -> bool:
        return Job.objects.for_user(user, access).filter(pk=self.pk).exists()


class Mail(models.Model):
    """It waits to be sent. It can hold a secret link, so it is deleted once it has gone."""

    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Mail to {self.to}"


class WeeklyRun(models.Model):
    """The last week for which a kind of weekly job was queued."""

    kind = models.CharField(max_length=40, unique=True)
    monday = models.DateField()

    def __str__(self) -> str:
        return f"{self.kind}, week of {self.monday}"


class Worker(models.Model):
    """A running worker's latest heartbeat, which `/healthz` reads."""

    name = models.CharField(max_length=200, unique=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
