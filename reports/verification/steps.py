"""What each step of a verification gives the desk, the conclusion and the export."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from fueleu.rules.regime_interface import Sheets
from fueleu.web.actions import Action
from reports.models import Query, Submission, VerificationFile


@dataclass(frozen=True)
class Engagement:
    """A file, and the version of the report that it is looked at with."""

    submission: Submission
    file: VerificationFile

    def queries(self) -> QuerySet[Query]:
        """This verifier's own. The year may have had another verifier, or another company."""
        staff = self.file.verifier.staff.values("email")
        return self.submission.ship_year.queries.filter(asked_by__in=staff)


class Step:
    """One tab of the file. List it in `reports/verification/registry.py`."""

    slug: str
    title: str

    @property
    def template(self) -> str:
        """It extends admin/verification/frame.html, and fills the block `step`."""
        return f"admin/verification/{self.slug.replace('-', '_')}.html"

    def url(self, submission: Submission) -> str:
        return reverse("admin:reports_submission_step", args=[submission.pk, self.slug])

    def actions(self, request: HttpRequest, engagement: Engagement) -> dict[str, Action]:
        return {}

    def context(
        self, request: HttpRequest, engagement: Engagement
    ) -> dict[str, Any] | HttpResponse:
        """Or a response of its own, such as a download."""
        return {}

    def left_to_do(self, engagement: Engagement) -> list[str]:
        """What must be done before the file goes to its independent review."""
        return []

    def summary(self, engagement: Engagement) -> str:
        """A sentence on the method for the verification report, which the company reads."""
        return ""

    def sheets(self, engagement: Engagement) -> Sheets:
        """Its part of the exported workbook."""
        return {}

    def documents(self, engagement: Engagement) -> Iterable[tuple[str, Any]]:
        """The stored files that go into the export, each with its name there."""
        return ()
