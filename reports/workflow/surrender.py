"""What a company owes in EU ETS allowances for a year, and what it says it has surrendered."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from fueleu.accounts.models import Company, User
from fueleu.accounts.trail import trail_entry
from fueleu.rules.ets.assessment import ets_rules
from fueleu.rules.figures import total
from fueleu.web.scoping import Access
from fueleu.web.writing import snapshot
from reports.models import AllowanceShare, Surrender
from reports.planning.cost import whole_allowances


@dataclass(frozen=True)
class Bill:
    company: Company
    year: int
    shares_t: list[Decimal] = field(default_factory=list)
    surrenders: list[Surrender] = field(default_factory=list)

    @property
    def owed_t(self) -> int:
        return whole_allowances(total(self.shares_t))

    @property
    def surrendered_t(self) -> int:
        return sum(one.allowances_t for one in self.surrenders)

    @property
    def outstanding_t(self) -> int:
        return max(self.owed_t - self.surrendered_t, 0)

    @property
    def outstanding_eur(self) -> Decimal | None:
        price = self.company.allowance_price_eur
        if price is None or not self.outstanding_t:
            return None
        return price * self.outstanding_t


def bills(companies: Sequence[Company], leaving_out: Collection[int] = ()) -> list[Bill]:
    """One for each company and year with allowances. `leaving_out` has ids of ship-years."""
    tonnes, surrenders = defaultdict(list), defaultdict(list)
    shares = AllowanceShare.objects.filter(company__in=companies).order_by()
    columns = ("company", "ship_year__year", "ship_year", "allowances_t")
    for company_id, year, ship_year_id, allowances_t in shares.values_list(*columns):
        if allowances_t and ship_year_id not in leaving_out:
            tonnes[company_id, year].append(allowances_t)
    for one in Surrender.objects.filter(company__in=companies):
        surrenders[one.company_id, one.year].append(one)
    by_id = {company.pk: company for company in companies}
    return [
        Bill(by_id[company_id], year, tonnes[company_id, year], surrenders[company_id, year])
        for company_id, year in sorted(tonnes.keys() | surrenders.keys())
    ]


@transaction.atomic
def record_surrender(surrender: Surrender, *, by: User) -> Surrender:
    surrender.require(by, Access.EDIT)
    surrender.full_clean()
    if surrender.year < (first_year := ets_rules().first_year):
        raise ValidationError({"year": [f"The EU ETS covers shipping from {first_year}."]})
    if surrender.surrendered_on > timezone.now().date():
        raise ValidationError({"surrendered_on": ["Record a surrender once it has been made."]})
    if surrender.surrendered_on.year <= surrender.year:
        message = f"Allowances for {surrender.year} are surrendered after that year has ended."
        raise ValidationError({"surrendered_on": [message]})
    surrender.save()
    trail_entry(surrender, by, after=snapshot(surrender)).save()
    return surrender


@transaction.atomic
def remove_surrender(surrender: Surrender, *, by: User) -> None:
    """For one that was recorded by mistake. The audit trail keeps it."""
    surrender.require(by, Access.EDIT)
    trail_entry(surrender, by, before=snapshot(surrender)).save()
    surrender.delete()
