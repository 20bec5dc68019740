"""Article 24: the earlier years for which a ship must hold a Document of Compliance."""

from fueleu.rules.voyages.activity import activity_of
from reports.models import ShipYear
from reports.results.recomputation import inputs_of


def first_unsettled_before(ship_year: ShipYear) -> ShipYear | None:
    earlier = ship_year.ship.years.filter(year__lt=ship_year.year, documents=None)
    in_scope = earlier.exclude(status=ShipYear.Status.OUT_OF_SCOPE).defer("report_json")
    return next(filter(_needs_document, in_scope.order_by("year")), None)


def _needs_document(ship_year: ShipYear) -> bool:
    """A call in the Union brings the duty, whether or not any fuel was logged."""
    if ship_year.energy_mj:
        return True
    findings = ship_year.assessment.findings if ship_year.assessment else ()
    if any(finding.code == "no-stops" for finding in findings):
        return True  # Nothing shows that the ship stayed away.
    inputs = inputs_of(ship_year)
    parts = activity_of(inputs.records, inputs.year, inputs.rules).legs
    return any(part.lasts and part.leg.is_stay and part.leg.share.value for part in parts)
