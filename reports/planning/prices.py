"""The company's own prices. A price that is not given is a trade that is not made."""

from decimal import Decimal

from fueleu.rules.checks.ranges import RANGES, Range
from fueleu.rules.figures import ZERO
from fueleu.rules.findings import RuleError
from fueleu.rules.fueleu_maritime.calculation_json import Request
from fueleu.rules.parameters import RuleSet
from reports.planning.changes import Blend

PRICE = Range(ZERO, Decimal(100_000), "EUR per tonne")
MASS = Range(ZERO, Decimal(10**8), "t")
OWN_RANGES = {"e": RANGES["e"], "percent": Range(Decimal(1), Decimal(100), "%")}
USUAL_SECONDS, LONGEST_SECONDS = 20, 300


class Priced(Request):
    def range_of(self, name: str) -> Range:
        return OWN_RANGES.get(name, PRICE if name.endswith("eur") else MASS)


class FuelOffer(Priced, kw_only=True):
    fuel: str
    price_eur: Decimal
    replaced_price_eur: Decimal
    replaces: str = "hfo"
    e: Decimal | None = None
    percent: Decimal = Decimal(100)
    most_t: Decimal | None = None

    @property
    def blend(self) -> Blend:
        return Blend(self.fuel, self.replaces, self.e, self.percent)

    def premium_eur(self, rules: RuleSet) -> Decimal:
        return self.price_eur - self.replaced_price_eur * self.blend.replaced_per_t(rules)


class Prices(Priced, kw_only=True):
    """In euros per tonne of CO2eq. Fuel offers are per tonne of fuel."""

    buy_eur: Decimal | None = None
    buy_most_t: Decimal | None = None
    sell_eur: Decimal | None = None
    sell_most_t: Decimal | None = None
    banked_eur: Decimal = ZERO
    next_year_eur: Decimal | None = None
    """What a tonne of deficit will cost next year. By default, the ship's own penalty."""
    allowance_eur: Decimal = ZERO
    fuels: tuple[FuelOffer, ...] = ()
    forecast: bool = False
    seconds: int = USUAL_SECONDS

    def check(self, rules: RuleSet, *, year_is_open: bool) -> None:
        if self.buy_eur is not None and (self.sell_eur or ZERO) > self.buy_eur:
            raise RuleError("Surplus cannot sell for more than it costs to buy.")
        if not 1 <= self.seconds <= LONGEST_SECONDS:
            raise RuleError(f"The time limit must be from 1 to {LONGEST_SECONDS} seconds.")
        if self.looks_ahead and not year_is_open:
            raise RuleError("The year is over, so there is no forecast and no fuel to change.")
        for offer in self.fuels:
            offer.blend.check(rules)

    @property
    def looks_ahead(self) -> bool:
        return self.forecast or bool(self.fuels)
