"""The checklist for starting. These tasks have no deadline."""

from collections.abc import Iterator

from django.urls import reverse

from fueleu.rules.rulesets import rule_set
from fueleu.web.scoping import Access
from reports.models import ShipYear
from reports.results.outside import POSITION_MISSING
from reports.todo.fleet import Fleet
from reports.todo.task import Kind, Task
from reports.workflow.deadlines import verification_due

IMPORT = Kind(
    "import",
    "Import your ships and their logs",
    shown_to=Access.EDIT,
    advice="A ship list, with OVD or THETIS-MRV files or your own spreadsheets.",
)
POSITION = Kind(
    "position",
    "Record each ship's position from last year",
    shown_to=Access.EDIT,
    advice="If that year was settled elsewhere. What was banked, borrowed or fined carries over.",
)
PRICE = Kind(
    "price",
    "Set the EU ETS allowance price",
    shown_to=Access.MANAGE,
    advice="Your own estimate. It turns allowances into euros.",
)
VERIFIER = Kind(
    "verifier",
    "Invite your verifier",
    shown_to=Access.MANAGE,
    advice="They review here what you submit.",
)


def first_import(fleet: Fleet) -> Iterator[Task]:
    path, with_ships = reverse("imports"), {ship.company_id for ship in fleet.ships}
    for company in fleet.companies:
        if company.pk not in with_ships:
            yield Task(IMPORT, company.pk, company.name, path, detail="no ships yet")
    logged = {result.ship_id for result in fleet.results}
    for ship in fleet.ships:
        if ship.pk not in logged:
            yield Task(IMPORT, ship.company_id, ship.name, path, detail="no log yet")


def positions(fleet: Fleet) -> Iterator[Task]:
    with_log = {result.company_id for result in fleet.results}
    for company in fleet.companies:
        if company.pk not in with_log and fleet.this_year > rule_set(company.rules).first_year:
            yield Task(POSITION, company.pk, company.name, reverse("ship-list"))
    in_scope = [one for one in fleet.results if one.status != ShipYear.Status.OUT_OF_SCOPE]
    first_years = {result.ship_id: result for result in reversed(in_scope)}
    for result in fleet.unfinished:
        if result is first_years[result.ship_id] and _lacks_position(result):
            path = reverse("ship-position", args=[result.ship_id])
            yield Task(POSITION, result.company_id, result.ship.name, path)


def _lacks_position(first: ShipYear) -> bool:
    """A first year that is still open after its verification was due was likely done elsewhere."""
    if first.is_frozen or first.is_another_companys or first.ship.company_id != first.company_id:
        return False
    is_unknown = any(finding.code == POSITION_MISSING for finding in first.open_findings)
    return is_unknown or (first.stage == ShipYear.Stage.OPEN and verification_due(first).has_passed)


def company_settings(fleet: Fleet) -> Iterator[Task]:
    verified_outside = {one.company_id for one in fleet.results if one.is_verified_outside}
    for company in fleet.companies:
        if company.allowance_price_eur is None:
            yield Task(PRICE, company.pk, company.name, reverse("company-edit", args=[company.pk]))
        if company.verifier_id is None and company.pk not in verified_outside:
            path = reverse("verifier-invite", args=[company.pk])
            yield Task(VERIFIER, company.pk, company.name, path)
