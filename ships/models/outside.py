"""What was settled or traded outside this installation, as the operator records it."""

from collections.abc import Iterator
from decimal import Decimal

from django.db import models
from django.utils import timezone

from fueleu.rules.checks.ranges import Range
from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, grouped
from fueleu.rules.fueleu_maritime.balance import borrowing_limit_g, repayment_g
from fueleu.rules.fueleu_maritime.calculation import Carried
from fueleu.rules.parameters import LAST_YEAR, RuleSet
from fueleu.rules.rulesets import rule_set
from fueleu.web.documents import DocumentField
from fueleu.web.fields import DayField, OptionalQuantity, QuantityField, positive
from fueleu.web.records import Fault
from ships.models.ship import ShipRecord

RATINGS = [(letter, letter) for letter in "ABCDE"]
SIGNED_TONNES = Range(Decimal(-(10**8)), Decimal(10**8), "t")
ROUNDING_T = Decimal(1)
"""A verifier's report may give whole tonnes."""


def optional(label: str, help_text: str = "", within: Range | None = None) -> OptionalQuantity:
    return QuantityField(label, within=within, null=True, blank=True, help_text=help_text)


class VerifiersFigures(models.Model):
    """Article 16(4), as the operator copies them from the verifier's report."""

    energy_mj = QuantityField(
        "energy in scope (MJ)",
        within=Range(ZERO, Decimal(10**11), "MJ"),
        decimal_places=3,
        null=True,
        blank=True,
    )
    intensity = optional("GHG intensity (gCO2eq/MJ)", within=Range(ZERO, Decimal(300), "gCO2eq/MJ"))
    balance_t = optional(
        "compliance balance (t CO2eq)",
        "The year's own, before any banking, borrowing or pooling. A deficit is negative.",
        SIGNED_TONNES,
    )
    report = DocumentField("verification report", blank=True)

    class Meta:
        abstract = True


class OutsideRecord(ShipRecord):
    year = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True

    @property
    def rule_set(self) -> RuleSet:
        return rule_set(self.ship.company.rules, self.year)

    def year_faults(self) -> Iterator[Fault]:
        first_year = rule_set(self.ship.company.rules).first_year
        if not first_year <= self.year <= LAST_YEAR:
            yield "year", f"Give a year from {first_year}, when FuelEU began, to {LAST_YEAR}."


class OpeningPosition(OutsideRecord, VerifiersFigures):
    """How a year that was settled elsewhere ended, and so how the next one opens."""

    year = models.PositiveSmallIntegerField(
        "year settled elsewhere", help_text="The year after it opens with this position."
    )
    penalty_years = models.PositiveSmallIntegerField(
        "years in a row with a penalty",
        help_text="0 if there was no penalty for that year, 1 if for that year only, and so on.",
    )
    banked_t = optional("surplus banked (t CO2eq)", "For the next year. Leave it empty if none.")
    borrowed_t = optional(
        "borrowed (t CO2eq)", "From the next year, without the surcharge. Leave it empty if none."
    )
    document_number = models.CharField(
        "Document of Compliance number",
        max_length=100,
        blank=True,
        help_text="The ship needs it to join a pool.",
    )
    document_issued_on = DayField("document issued on", null=True, blank=True)
    document = DocumentField("copy of the document", blank=True)
    cii_rating = models.CharField(
        "CII rating for that year", max_length=1, choices=RATINGS, blank=True
    )
    cii_rating_before = models.CharField(
        "CII rating for the year before it", max_length=1, choices=RATINGS, blank=True
    )
    verifier = models.CharField(max_length=200, blank=True)
    pooled_t = optional(
        "received from a pool (t CO2eq)", "Negative if the ship gave surplus.", SIGNED_TONNES
    )
    penalty_eur = optional("penalty on the deficit (EUR)")
    avoided_penalty_eur = optional(
        "penalty avoided by borrowing (EUR)",
        "Needed only if the ship made no EU call in the next year.",
    )

    class Meta:
        ordering = ["ship_id", "-year"]
        default_related_name = "positions"
        constraints = [models.UniqueConstraint("ship", "year", name="one_position_a_year")]

    def __str__(self) -> str:
        return f"Position after {self.year}"

    @property
    def carried(self) -> Carried:
        return Carried(
            banked_g=Decimal(int((self.banked_t or ZERO) * GRAMS_PER_TONNE)),
            borrowed_last_year_g=Decimal(int((self.borrowed_t or ZERO) * GRAMS_PER_TONNE)),
            penalty_years_before=self.penalty_years,
            avoided_penalty_eur=self.avoided_penalty_eur if self.borrowed_t else None,
        )

    @property
    def ratings(self) -> dict[int, str]:
        by_year = {self.year - 1: self.cii_rating_before, self.year: self.cii_rating}
        return {year: rating for year, rating in by_year.items() if rating}

    def faults(self) -> Iterator[Fault]:
        if year_faults := list(self.year_faults()):
            yield from year_faults
        elif self.year >= timezone.now().year:
            yield "year", f"{self.year} has not ended. Give the last year that was settled."
        else:
            yield from self._penalty_faults()
            yield from self._borrowing_faults()
            yield from self._document_faults()

    def _penalty_faults(self) -> Iterator[Fault]:
        rules = self.rule_set
        most = self.year - rules.first_year + 1
        # Only a missed RFNBO sub-target brings a penalty without a deficit.
        needs_deficit = not rules.rfnbo or self.year < rules.rfnbo.subtarget_from_year
        if self.penalty_years > most:
            yield "penalty_years", f"Penalties began with {rules.first_year}, so at most {most}."
        elif self.penalty_eur and not self.penalty_years:
            yield "penalty_years", f"There was a penalty for {self.year}, so this is at least 1."
        elif self.penalty_years and needs_deficit and (self.banked_t or self.borrowed_t):
            message = f"A ship that banked or borrowed in {self.year} had no penalty for it."
            yield "penalty_years", f"{message} Give 0, or leave the amount empty."

    def _borrowing_faults(self) -> Iterator[Fault]:
        if not self.borrowed_t:
            return
        rules = self.rule_set
        articles = rules.flexibility.articles
        if self.banked_t:
            yield "borrowed_t", "A ship banks a surplus or borrows for a deficit, never both."
        if self.pooled_t:
            yield "borrowed_t", f"A ship in a pool cannot borrow ({articles['pool_or_borrow']})."
        if self.energy_mj:
            limit_g = borrowing_limit_g(rules.limit(self.year), self.energy_mj, rules)
            if self.borrowed_t > (limit_t := limit_g / GRAMS_PER_TONNE) + ROUNDING_T:
                message = f"With that energy, the limit is {grouped(limit_t, 3)} t"
                yield "borrowed_t", f"{message} ({articles['borrowing']}(a))."

    def _document_faults(self) -> Iterator[Fault]:
        issued_on = self.document_issued_on
        if (issued_on or self.document) and not self.document_number:
            yield "document_number", "Give the document's number too."
        if issued_on and not (self.year < issued_on.year and issued_on <= timezone.now().date()):
            yield "document_issued_on", f"Give a day after {self.year}, and not in the future."

    def conflicts(self) -> Iterator[Fault]:
        others = {other.year: other for other in self.others()}
        if self.year in others:
            yield "year", f"The ship has a position after {self.year} already. Edit that one."
        adjacent = filter(None, map(others.get, (self.year - 1, self.year + 1)))
        if self.borrowed_t and any(other.borrowed_t for other in adjacent):
            article = self.rule_set.flexibility.articles["borrowing"]
            yield "borrowed_t", f"A ship cannot borrow in two years running ({article}(b))."
        if self.year == self.rule_set.first_year:
            yield from self._balance_faults(Carried())
        elif before := others.get(self.year - 1):
            yield from self._balance_faults(before.carried)

    def _balance_faults(self, brought: Carried) -> Iterator[Fault]:
        """Where the verifier's balance is given, the position must follow from it."""
        if self.balance_t is None:
            return
        brought_g = brought.banked_g - repayment_g(brought.borrowed_last_year_g, self.rule_set)
        left_t = self.balance_t + brought_g / GRAMS_PER_TONNE + (self.pooled_t or ZERO)
        leaves = f"The verifier's figures leave {grouped(left_t, 3)} t"
        if (self.banked_t or ZERO) > max(left_t, ZERO) + ROUNDING_T:
            yield "banked_t", f"{leaves}. If the rest came from a pool, give that amount too."
        elif self.borrowed_t and abs(self.borrowed_t + left_t) > ROUNDING_T:
            yield "borrowed_t", f"{leaves}, and a ship borrows exactly its deficit."
        elif left_t < -ROUNDING_T and not (self.borrowed_t or self.penalty_years):
            advice = "Count its penalty, or give what was borrowed or received from a pool."
            yield "penalty_years", f"{leaves}, a deficit. {advice}"


class OutsideTrade(OutsideRecord):
    """Article 21: the ship's part in a pool whose other ships are not in this installation."""

    class Direction(models.TextChoices):
        BOUGHT = "bought"
        SOLD = "sold"

    direction = models.CharField("bought or sold", max_length=6, choices=Direction)
    amount_t = QuantityField("surplus (t CO2eq)", validators=[positive])
    pool_name = models.CharField("pool", max_length=200, help_text="Its name, or its manager's.")
    price_eur_per_t = optional("price (EUR per t CO2eq)", "Statements do not show it.")
    verified_on = DayField(
        "pool verified on",
        null=True,
        blank=True,
        help_text="Leave it empty while the trade is only planned or agreed. It counts from then.",
    )
    document = DocumentField(
        "evidence", blank=True, help_text="Such as the pool's allocation in the FuelEU database."
    )

    class Meta:
        ordering = ["ship_id", "-year"]
        verbose_name = "trade with an outside pool"
        verbose_name_plural = "trades with outside pools"
        default_related_name = "trades"
        constraints = [models.UniqueConstraint("ship", "year", name="one_outside_pool_a_year")]

    def __str__(self) -> str:
        return f"Surplus {self.direction} for {self.year}"

    @property
    def received_g(self) -> int:
        """Negative if sold."""
        grams = int(self.amount_t * GRAMS_PER_TONNE)
        return grams if self.direction == self.Direction.BOUGHT else -grams

    @property
    def cost_eur(self) -> Decimal | None:
        """Negative if sold."""
        price = self.price_eur_per_t
        return None if price is None else price * self.received_g / GRAMS_PER_TONNE

    def faults(self) -> Iterator[Fault]:
        yield from self.year_faults()
        day = self.verified_on
        if day and not (self.year < day.year and day <= timezone.now().date()):
            yield "verified_on", f"Give a day after {self.year}, and not in the future."

    def conflicts(self) -> Iterator[Fault]:
        if self.others().filter(year=self.year).exists():
            article = self.rule_set.flexibility.articles["pool"]
            yield "year", f"A ship joins one pool a year ({article}). Edit its {self.year} trade."
