"""A statement's pages and its attachment."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import msgspec
import qrcode
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe
from qrcode.image.svg import SvgPathImage

from fueleu.accounts.models import Company
from fueleu.rules.inputs import Inputs
from fueleu.web.pdf import html_to_pdf, pdf_html
from reports.models import Handover, PartialReport, Pool, ShipYear, Submission
from reports.models.review import BULKY, Version
from reports.planning.cost import Cost
from reports.presentation import charts
from reports.presentation.costs import fleet_cost, ship_cost
from reports.presentation.fleet import allowance_totals, fleet_charts, fleet_totals
from reports.presentation.part_of_year import part_of_year, partial_report_notice
from reports.presentation.regime_columns import regime_columns
from reports.presentation.year_view import YearView, side_by_side
from reports.results.identity import Identity
from reports.results.recomputation import inputs_of
from reports.statements.attestation import attestation_of_pool, attestations_of
from reports.statements.data import ATTACHMENT, FORMAT, PoolData, PoolLine, ShipData, StatementData


@dataclass(frozen=True)
class Draft:
    """All that a statement says, gathered at one moment."""

    data: StatementData
    is_issued: bool = False
    context: dict[str, Any] = field(default_factory=dict)

    @property
    def shows_prices(self) -> bool:
        cost = self.context.get("cost")
        return cost is not None and any(charge.year_eur for charge in cost.regimes)

    def html(self, check_url: str = "") -> str:
        context = self.context | {
            "data": self.data,
            "is_issued": self.is_issued,
            "in_pdf": True,
            "now": timezone.now(),
            "check_url": check_url,
            "qr_code": check_url and _qr_code(check_url),
        }
        return pdf_html(f"pdf/{self.data.kind}.html", context)

    def pdf(self, check_url: str = "") -> bytes:
        return html_to_pdf(self.html(check_url), {ATTACHMENT: msgspec.json.encode(self.data)})


def _qr_code(address: str) -> SafeString:
    # Any mask is valid, and trying all eight is slow.
    image = qrcode.make(address, image_factory=SvgPathImage, border=0, mask_pattern=2)
    return mark_safe(image.to_string(encoding="unicode"))  # A path of squares, with no text in it.


def _ship_data(ship_year: ShipYear) -> ShipData:
    assert ship_year.assessment
    identity = Identity.of(ship_year.ship, ship_year.company)
    if ship_year.is_frozen:
        identity = ship_year.submissions.all()[0].identity
    return ShipData(identity, inputs_of(ship_year), ship_year.assessment)


def _draft_of_ship(ship: ShipData, verified: Version | None = None, **context: Any) -> Draft:
    inputs = ship.inputs
    context |= {"ship": ship.identity, "view": YearView(ship.results, inputs.rules)}
    if verified:
        context |= {"verified": verified, "attestations": attestations_of([verified])}
    else:
        context["comparison"] = side_by_side(inputs.records, inputs.year, inputs.rules)
    return Draft(StatementData(FORMAT, "ship", inputs.year, (ship,)), bool(verified), context)


def is_verified(ship_year: ShipYear) -> bool:
    """By a verifier who signed in here. The operator's word for it issues no statement."""
    is_settled = ship_year.stage == ShipYear.Stage.VERIFIED and not ship_year.blocking
    return is_settled and not ship_year.is_verified_outside


def _with_cost(cost: Cost | None) -> dict[str, Any]:
    """For a draft only. No statement shows the price of a trade."""
    return {"cost": cost.without_trades, "omits_trades": bool(cost.trade_eur)} if cost else {}


def ship_draft(ship_year: ShipYear) -> Draft:
    verified = ship_year.submissions.first() if is_verified(ship_year) else None
    is_handed_over = ship_year.company_id != ship_year.ship.company_id
    return _draft_of_ship(
        _ship_data(ship_year),
        verified,
        banked_g=ship_year.banked_g,
        part_of_year=part_of_year(ship_year),
        ship_year=ship_year,
        **_with_cost(None if verified or is_handed_over else ship_cost(ship_year)),
    )


def partial_draft(ship: ShipData, handover: Handover, report: PartialReport | None) -> Draft:
    verified = report if report and report.state == PartialReport.State.VERIFIED else None
    notice = partial_report_notice(handover.day, handover.rule_set)
    return _draft_of_ship(ship, verified, part_of_year=notice)


def standalone_draft(identity: Identity, inputs: Inputs) -> Draft:
    """A year under a rule set that is not its company's, or a year with no stored result."""
    return _draft_of_ship(ShipData(identity, inputs, inputs.assessed()))


def fleet_draft(company: Company, year: int) -> Draft:
    every_year = company.ship_years.filter(year=year)
    results = every_year.exclude(status__in=ShipYear.NOT_OWED_HERE)
    ship_years = list(results.select_related("ship", "company").order_by("ship__name"))
    data = StatementData(FORMAT, "fleet", year, tuple(map(_ship_data, ship_years)))
    covered = [one for one in ship_years if one.status != ShipYear.Status.OUT_OF_SCOPE]
    context = fleet_charts(results) | {
        "company": company,
        "totals": fleet_totals(results) | {"net_g": data.balance_g},
        "allowances": allowance_totals([company], year),
        "regime_columns": regime_columns(results),
        "rows": list(zip(ship_years, data.ships, strict=True)),
        "sold": list(every_year.exclude(pk__in=results).values_list("ship__name", flat=True)),
        "rule_sets": sorted({one.rule_set.title for one in ship_years}),
    }
    if is_issued := bool(covered) and all(map(is_verified, covered)):
        versions = Submission.objects.filter(ship_year__in=covered, state=Submission.State.VERIFIED)
        context["attestations"] = attestations_of(versions.defer(*BULKY))
    else:
        context |= _with_cost(fleet_cost(every_year, [company], year))
    return Draft(data, is_issued, context)


def pool_data(pool: Pool) -> PoolData:
    members = pool.members.select_related("ship_year__ship", "ship_year__company")
    lines = (
        PoolLine(year.ship.imo, year.ship.name, year.company.name, one.entering_g, one.leaving_g)
        for one in members.defer("ship_year__report_json")
        if (year := one.ship_year)
    )
    return PoolData(pool.rule_set, tuple(lines))


def pool_draft(pool: Pool) -> Draft:
    data = pool_data(pool)
    largest = sorted(data.lines, key=lambda line: -abs(line.entering_g))[:10]
    largest.sort(key=lambda line: line.entering_g)
    both = [grams for line in largest for grams in (line.entering_g, line.leaving_g)]
    context: dict[str, Any] = {
        "pool": pool,
        "before_chart": charts.balances(
            [(line.name, line.entering_g) for line in largest], also_fits=both
        ),
        "after_chart": charts.balances(
            [(line.name, line.leaving_g) for line in largest], also_fits=both
        ),
    }
    is_issued = pool.state == Pool.State.VERIFIED and not pool.outside_verifier
    if is_issued:
        context["attestations"] = [attestation_of_pool(pool)]
    return Draft(StatementData(FORMAT, "pool", pool.year, pool=data), is_issued, context)


def digest_of(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()
