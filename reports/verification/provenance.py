"""Where a submitted year's records came from, as the database and the audit trail have it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from bunkering.models import DeliveryNote, Import
from fueleu.accounts.models import TrailEntry
from fueleu.rules.records import new_year
from fueleu.rules.vocabulary import Review
from reports.models import Submission
from reports.verification.year_facts import YearFacts
from reports.verification.year_outline import YearOutline, outline_of
from reports.verification.year_papers import notes_of, unscanned
from reports.workflow.plan_versions import version_in_force
from reports.workflow.review import verdicts_on_evidence


@dataclass(frozen=True)
class Provenance:
    submission: Submission

    @cached_property
    def facts(self) -> YearFacts:
        return YearFacts(self.submission.inputs, self.submission.assessment)

    @cached_property
    def outline(self) -> YearOutline:
        return outline_of(self.submission)

    @cached_property
    def verdicts(self) -> dict[str, Review]:
        return verdicts_on_evidence(self.submission)

    @property
    def entries(self) -> QuerySet[Any]:
        year, ship = self.submission.ship_year.year, self.submission.ship_year.ship
        return ship.entries.filter(end__gt=new_year(year), start__lt=new_year(year + 1))

    @property
    def stops(self) -> QuerySet[Any]:
        return self._stored("stops", self.submission.inputs.records.stops)

    @property
    def notes(self) -> QuerySet[Any]:
        return self._stored("notes", self.facts.notes)

    @property
    def connections(self) -> QuerySet[Any]:
        return self._stored("connections", self.facts.connections)

    def _stored(self, relation: str, frozen: Any) -> QuerySet[Any]:
        records = getattr(self.submission.ship_year.ship, relation)
        return records.filter(pk__in=[one.id for one in frozen])

    @cached_property
    def plan_fault(self) -> str:
        if not self.facts.has_plan:
            return "The ship has no monitoring plan."
        if version_in_force(self.submission.ship_year) is None:
            return "No version of its monitoring plan is assessed here as in compliance."
        return ""

    @cached_property
    def notes_to_see(self) -> list[DeliveryNote]:
        """More than `notes`: also the delivery on which the year began."""
        return notes_of(self.submission)

    @property
    def unscanned_notes(self) -> list[str]:
        return [note.number for note in unscanned(self.notes_to_see)]

    def edited_late(self, records: QuerySet[Any]) -> int:
        """How many of them were changed once the year was over."""
        ship_year = self.submission.ship_year
        changes = TrailEntry.objects.filter(
            kind=records.model._meta.label_lower,
            record_id__in=records.values("pk"),
            action="changed",
            at__range=(new_year(ship_year.year + 1), self.submission.submitted_at),
        )
        return changes.order_by().values("record_id").distinct().count()

    @cached_property
    def imports(self) -> list[Import]:
        """The company's own, that the year's records were read from."""
        file_ids = {
            pk
            for records in (self.entries, self.stops, self.notes, self.connections)
            for pk in records.order_by().values_list("source_file_id", flat=True).distinct()
            if pk
        }
        own = Import.objects.filter(company=self.submission.ship_year.company_id)
        batches = own.filter(pk__in=own.filter(files__in=file_ids).values("pk"))
        return list(batches.defer(*Import.BULKY).prefetch_related("files").order_by("id"))
