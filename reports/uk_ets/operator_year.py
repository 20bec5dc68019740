"""An operator's scheme year: its periods of all its ships, less its claims, rounded once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.figures import grouped, hours, total
from fueleu.rules.steps import Step, number
from fueleu.rules.uk_ets.claims import Claim, JudgedClaim, judge_claims
from fueleu.rules.uk_ets.emissions import Tally, UkActivity, summed_tallies
from fueleu.rules.uk_ets.obligation import Obligation, obligation_of
from fueleu.rules.uk_ets.parameters import ORDER, UkEtsRules, uk_ets_rules
from fueleu.rules.voyages.coverage import HALF_A_DAY, cut_by, length_of
from fueleu.rules.voyages.hours import Cover
from reports.models import ShipYear, UkFuelClaim, UkShare, UkStepTaken
from reports.uk_ets.claims import as_claim, with_batches, with_eu_credit
from reports.workflow.deadlines import Due

SERVICE = "The regulator's reporting service, July 2026"


@dataclass(frozen=True)
class OperatedShip:
    """A ship that left and came back within the year has several shares."""

    shares: list[UkShare]

    @property
    def ship_year(self) -> ShipYear:
        return self.shares[0].ship_year

    @cached_property
    def tally(self) -> Tally:
        return summed_tallies([share.period.tally for share in self.shares])

    @property
    def first_day(self) -> date:
        return self.shares[0].period.first_day

    @property
    def last_day(self) -> date:
        left_at = self.ship_year.left_at
        return min(self.shares[-1].period.last_day, left_at.date() if left_at else date.max)

    @property
    def is_held(self) -> bool:
        """Otherwise its pages went with it to another company."""
        return self.shares[0].company_id in (
            self.ship_year.company_id,
            self.ship_year.ship.company_id,
        )

    @property
    def path(self) -> str:
        arguments = [self.ship_year.ship_id, self.ship_year.year, "uk-ets"]
        return reverse("ship-year-regime", args=arguments) if self.is_held else ""

    def covers(self, moment: datetime) -> bool:
        periods = (share.period for share in self.shares)
        return any(one.first_day <= moment.date() <= one.last_day for one in periods)

    @cached_property
    def shortfall(self) -> str:
        """What its log lacks. Hours that are missing anywhere could hide a UK call."""
        in_uk, anywhere, lacking = self.tally.missing_hours, self._missing_time(), []
        if in_uk >= 1 or self.tally.lacks_data:
            lacking.append(f"{grouped(in_uk, 1)} h in UK ports or on UK voyages")
        if anywhere > HALF_A_DAY:
            lacking.append(f"{grouped(hours(anywhere))} h of its period")
        return ", and ".join(lacking)

    def _missing_time(self) -> timedelta:
        coverage = self.ship_year.coverage
        spans = [
            (_midnight(one.period.first_day), _midnight(one.period.last_day) + timedelta(days=1))
            for one in self.shares
        ]
        parts = cut_by(coverage.of(Cover.MISSING) if coverage else (), spans)
        return length_of(part for part, inside in parts if inside)


@dataclass
class OperatorYear:
    company: Company
    year: int
    ships: list[OperatedShip] = field(default_factory=list)
    claim_rows: list[UkFuelClaim] = field(default_factory=list)
    steps_taken: list[UkStepTaken] = field(default_factory=list)
    """The year's, and the application for the plan, which is made only once."""
    is_first: bool = False

    @classmethod
    def of(cls, company: Company, year: int) -> "OperatorYear":
        found = (one for one in operator_years([company]) if one.year == year)
        return next(found, cls(company, year))

    @property
    def rules(self) -> UkEtsRules:
        return uk_ets_rules(self.year)

    @property
    def path(self) -> str:
        return reverse("uk-operator", args=[self.company.pk, self.year])

    @cached_property
    def tally(self) -> Tally:
        return summed_tallies([ship.tally for ship in self.ships])

    @cached_property
    def claims(self) -> list[tuple[UkFuelClaim, JudgedClaim]]:
        """With their warnings, for which the ships' logs are read."""
        judged = self._judged(with_eu_credit(self.claim_rows))
        return list(zip(self.claim_rows, judged, strict=True))

    @cached_property
    def obligation(self) -> Obligation:
        claimed_t = total(one.co2_t for one in self._judged(list(map(as_claim, self.claim_rows))))
        northern_ireland = self.tally.of(UkActivity.NORTHERN_IRELAND)
        return obligation_of(self.tally.reported, northern_ireland, claimed_t, self.rules)

    @property
    def cost_eur(self) -> Decimal | None:
        price = self.company.uk_allowance_price_eur
        return None if price is None else price * self.obligation.allowances

    def working(self) -> Iterator[Step]:
        owed = self.obligation
        for title, how, tonnes, source in (
            ("Emissions", "Of all the ships", owed.emitted.co2e, f"{ORDER}, paragraph 38"),
            ("Fuel claims", "Their CO2 only", -owed.claimed.co2e, f"{ORDER}, paragraph 37"),
            (
                "Northern Ireland deduction",
                "On those voyages, less their part of the claims",
                -owed.deduction.co2e,
                f"{ORDER}, paragraph 15(1). {SERVICE}",
            ),
        ):
            yield Step(title, how, number(tonnes, 3), "t", source)
        how = f"{number(owed.for_surrender.co2e, 3)} t, rounded once for the operator"
        yield Step("Allowances", how, number(Decimal(owed.allowances)), "t", SERVICE, True)

    def due(self, step: str) -> Due:
        deadline, day = self.rules.deadlines[step], self.rules.due(step, self.year)
        return Due(step, day, deadline.task, self.year, deadline.source)

    def deadlines(self) -> Iterator[Due]:
        if self.is_first:
            first = min(one.period.first_activity for ship in self.ships for one in ship.shares)
            task, source = "Apply for the monitoring plan", f"{ORDER}, paragraphs 9 and 17"
            yield Due(
                UkStepTaken.Step.PLAN.value, self.rules.plan_due(first), task, self.year, source
            )
        yield from sorted(map(self.due, self.rules.deadlines), key=lambda due: due.day)

    def taken(self, step: str) -> UkStepTaken | None:
        return next((one for one in self.steps_taken if one.step == step), None)

    def _judged(self, claims: Sequence[Claim]) -> list[JudgedClaim]:
        return judge_claims(claims, self.tally.all_fuel_t, self.rules, ets_rules(self.year))


def operator_years(companies: Sequence[Company]) -> list[OperatorYear]:
    """Those with a ship, a claim or a step, oldest first. No log is read."""
    by_id = {company.pk: company for company in companies}
    years: dict[tuple[int, int], OperatorYear] = {}

    def year_of(company_id: int, year: int) -> OperatorYear:
        return years.setdefault((year, company_id), OperatorYear(by_id[company_id], year))

    shares = (
        UkShare.objects.filter(company__in=companies)
        .select_related("ship_year__ship")
        .defer("ship_year__report_json", "ship_year__projection_json")
        .order_by("ship_year__year", "ship_year__ship__name", "id")
    )
    by_ship = defaultdict(list)
    first_years: dict[int, int] = {}
    for share in shares:
        by_ship[share.company_id, share.ship_year.year, share.ship_year_id].append(share)
    for (company_id, year, _), own in by_ship.items():
        operator = year_of(company_id, year)
        operator.ships.append(OperatedShip(own))
        operator.is_first = first_years.setdefault(company_id, year) == year
    for claim in with_batches(UkFuelClaim.objects.filter(company__in=companies)):
        year_of(claim.company_id, claim.year).claim_rows.append(claim)
    for taken in UkStepTaken.objects.filter(company__in=companies):
        is_plan = taken.step == UkStepTaken.Step.PLAN
        year = first_years.get(taken.company_id, taken.year) if is_plan else taken.year
        year_of(taken.company_id, year).steps_taken.append(taken)
    return [years[key] for key in sorted(years)]


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)
