from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any
from uuid import uuid4

import msgspec
from django.db import models
from django.urls import reverse

from fueleu.accounts.models import Company
from fueleu.rules.assessment import Assessment
from fueleu.rules.fueleu_maritime.balance import repeat_factor
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.fueleu_maritime.calculation_json import figure as figure_json
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import new_year
from fueleu.rules.regime_interface import Headline, Regime
from fueleu.rules.regime_registry import all_regimes
from fueleu.rules.rulesets import rule_set, rule_set_choices
from fueleu.rules.voyages.coverage import Coverage
from fueleu.web.scoping import Scoped
from reports.planning.cost import Bills
from reports.planning.projection import Projection
from reports.results.finding_counts import FindingCount
from reports.results.rules_version import calculation_digest
from ships.models import Ship


def figure(label: str, places: int = 3) -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(label, max_digits=26, decimal_places=places, null=True)


class Revision(models.Model):
    """Counts a ship's changes. Its results are current when they have caught up with the count."""

    ship = models.OneToOneField(Ship, models.CASCADE, primary_key=True, related_name="revision")
    changed = models.PositiveBigIntegerField(default=0)
    computed = models.PositiveBigIntegerField(default=0)
    engine = models.CharField(max_length=16, blank=True)
    first_year = models.PositiveSmallIntegerField(
        default=0, help_text="The first that the uncomputed changes can reach. 0 for every year."
    )
    stamp = models.UUIDField(
        default=uuid4, help_text="New with each computation. A count recurs after a restore."
    )

    def __str__(self) -> str:
        return f"{self.computed} of {self.changed}"

    @property
    def is_stale(self) -> bool:
        return self.computed != self.changed or self.engine != calculation_digest()

    @staticmethod
    def stale(prefix: str = "") -> models.Q:
        current = {f"{prefix}computed": models.F(f"{prefix}changed")}
        return ~models.Q(**current, **{f"{prefix}engine": calculation_digest()})


class ShipYear(Scoped):
    """A stored result. The columns repeat the report's headline figures for sorting and totals."""

    class Status(models.TextChoices):
        DEFICIT = "deficit"
        PENALTY_DUE = "penalty-due", "Penalty due"
        COMPLIANT = "compliant"
        NO_FIGURE = "no-figure", "No figure"
        OUT_OF_SCOPE = "out-of-scope", "Out of scope"
        OTHER_COMPANY = "other-company", "Settled by another"
        SETTLED_OUTSIDE = "settled-outside", "Settled elsewhere"

    class Stage(models.TextChoices):
        OPEN = "open"
        SUBMITTED = "submitted", "Under review"
        RETURNED = "returned"
        VERIFIED = "verified"

    FROZEN_STAGES = (Stage.SUBMITTED, Stage.VERIFIED)
    NOT_OWED_HERE = (Status.OTHER_COMPANY, Status.SETTLED_OUTSIDE)

    also_seen_by = "ship__company"

    ship = models.ForeignKey(Ship, models.CASCADE, related_name="years")
    company = models.ForeignKey(
        Company,
        models.PROTECT,
        related_name="ship_years",
        help_text="The one that answers for the year: it held the ship on 31 December.",
    )
    year = models.PositiveSmallIntegerField()
    rules = models.CharField("rule set", max_length=4, choices=rule_set_choices)
    status = models.CharField(max_length=15, choices=Status)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.OPEN)
    energy_mj = figure("energy in scope (MJ)")
    intensity = figure("intensity (gCO2eq/MJ)", places=10)
    balance_g = figure("balance (g CO2eq)")
    penalty_eur = figure("penalties (EUR)", places=0)
    cii = figure("CII, corrected", places=6)
    cii_rating = models.CharField("CII rating", max_length=1, blank=True)
    allowances_t = figure("EU ETS allowances (t)", places=6)
    headlines = models.JSONField(
        default=dict,
        editable=False,
        help_text="The value and rating of each regime that touches the year, by its key.",
    )
    data_until = models.DateTimeField(
        "data until (UTC)", null=True, help_text="Set only where the figures are partial."
    )
    coverage_json = models.TextField(default="", editable=False)
    forecast_penalty_eur = figure("forecast penalties (EUR)", places=0)
    carry_over_json = models.TextField(default="", editable=False)
    bills_json = models.TextField(default="", editable=False)
    projection_json = models.TextField(default="", editable=False)
    blocking = models.PositiveIntegerField("findings to fix", default=0)
    warnings = models.PositiveIntegerField("findings to check", default=0)
    open_findings_json = models.TextField(default="[]", editable=False)
    banked_g = models.BigIntegerField("banked for next year (g CO2eq)", default=0)
    left_at = models.DateTimeField(
        "sold or scrapped (UTC)", null=True, help_text="When the company's part of the year ended."
    )
    lacks_other_company_part = models.BooleanField(
        default=False, help_text="An outside company had the ship for a time that has no log."
    )
    is_verified_outside = models.BooleanField(
        default=False, help_text="The operator recorded the verification. No verifier did so here."
    )
    digest = models.CharField(max_length=64, editable=False, help_text="Of what a statement says.")
    report_json = models.TextField(editable=False)
    computed_at = models.DateTimeField("computed (UTC)")

    class Meta:
        ordering = ["-year", "ship__name"]
        verbose_name = "ship-year"
        constraints = [models.UniqueConstraint("ship", "year", name="one_result_per_ship_year")]
        indexes = [models.Index(fields=["year"])]

    def __str__(self) -> str:
        return f"{self.ship} {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("ship-year", args=[self.ship_id, self.year])

    def get_stage_display(self) -> str:  # type: ignore[no-redef]  # Django lets a model override it.
        if self.is_verified_outside:
            return "Verified outside"
        return "Closed" if self.is_settled_outside else self.Stage(self.stage).label

    @property
    def is_stale(self) -> bool:
        return self.ship.revision.is_stale

    @property
    def is_frozen(self) -> bool:
        return self.stage in self.FROZEN_STAGES

    @property
    def is_another_companys(self) -> bool:
        """A company outside this installation had the ship on 31 December, and settles the year."""
        return self.status == self.Status.OTHER_COMPANY

    @property
    def is_settled_outside(self) -> bool:
        """An opening position closes the year, so nothing is reported or owed for it here."""
        return self.status == self.Status.SETTLED_OUTSIDE

    @property
    def transferred_on(self) -> date | None:
        """The day on which the ship went to that company, if it was in this year."""
        if self.is_another_companys and self.left_at and self.left_at > new_year(self.year):
            return self.left_at.date()
        return None

    @property
    def rule_set(self) -> RuleSet:
        return rule_set(self.rules, self.year)

    @property
    def repeat_factor(self) -> Decimal:
        result = self.assessment and self.assessment.result
        return repeat_factor(result.carried.penalty_years_before if result else 0, self.rule_set)

    @property
    def regimes(self) -> list[Regime[Any]]:
        """Those that touch this year."""
        return [regime for regime in all_regimes() if regime.key in self.headlines]

    def headline_of(self, regime: Regime[Any]) -> Headline:
        return msgspec.convert(self.headlines.get(regime.key, {}), Headline)

    @staticmethod
    def headlines_from(assessment: Assessment) -> dict[str, Any]:
        """The `headlines` column, which spares a fleet's table from reading every report."""
        return {
            regime.key: {"value": figure_json(headline.value, 6), "rating": headline.rating}
            for regime, headline in assessment.regime_headlines().items()
        }

    @cached_property
    def coverage(self) -> Coverage | None:
        """None between an upgrade and the recomputation."""
        return msgspec.json.decode(self.coverage_json or "null", type=Coverage | None)

    @property
    def carry_over(self) -> Carried:
        """What it hands to the next year."""
        return msgspec.json.decode(self.carry_over_json, type=Carried)

    @cached_property
    def open_findings(self) -> list[FindingCount]:
        return msgspec.json.decode(self.open_findings_json, type=list[FindingCount])

    @cached_property
    def bills(self) -> Bills | None:
        """None between an upgrade and the recomputation."""
        return msgspec.json.decode(self.bills_json or "null", type=Bills | None)

    @cached_property
    def projection(self) -> Projection | None:
        """None if the year lacks no hour, is submitted, or has too little log to go by."""
        try:
            return msgspec.json.decode(self.projection_json or "null", type=Projection | None)
        except msgspec.ValidationError:
            if self.is_stale:
                return None
            raise

    @cached_property
    def assessment(self) -> Assessment | None:
        """None between an upgrade that changed the result's shape and its recomputation."""
        try:
            return msgspec.json.decode(self.report_json, type=Assessment)
        except msgspec.ValidationError:
            if self.is_stale:
                return None
            raise


class AllowanceShare(Scoped):
    """A company's own part of a ship's year. Unlike FuelEU, the ETS bills each for its period."""

    REGIME = "ets"

    ship_year = models.ForeignKey(ShipYear, models.CASCADE, related_name="allowance_shares")
    company = models.ForeignKey(Company, models.PROTECT, related_name="allowance_shares")
    first_day = models.DateField()
    allowances_t = figure("allowances (t)", places=6)

    class Meta:
        ordering = ["ship_year", "first_day"]

    def __str__(self) -> str:
        return f"{self.ship_year} from {self.first_day}"

    @property
    def cost_eur(self) -> Decimal | None:
        price = self.company.allowance_price_eur
        return None if price is None else price * (self.allowances_t or 0)


class YearRecord(Scoped):
    company_path = "ship_year__company"
    also_seen_by = "ship_year__ship__company"

    ship_year = models.ForeignKey(ShipYear, models.PROTECT)

    class Meta:
        abstract = True

    @property
    def ship_id(self) -> int:
        return self.ship_year.ship_id
