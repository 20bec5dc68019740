"""Which of a ship's years its pages open on."""

from django.db.models import Exists, OuterRef, QuerySet

from reports.models import ComplianceDocument, ShipYear
from reports.workflow.deadlines import deadline_of


def year_needing_work(years: QuerySet[ShipYear], unless_chosen: str = "") -> ShipYear | None:
    """The earliest with a step still to take, or else the latest."""
    documents = ComplianceDocument.objects.filter(ship_year=OuterRef("pk"))
    light = years.defer("report_json", "coverage_json").order_by("year")
    listed = list(light.annotate(has_document=Exists(documents)))
    chosen = [one for one in listed if str(one.year) == unless_chosen]
    kept_here = (one for one in listed if not one.is_settled_outside)
    unfinished = [one for one in kept_here if deadline_of(one, has_document=one.has_document)]
    return next(iter(chosen or unfinished or listed[-1:]), None)
