"""Whether errors in a FuelEU report are material: Regulation (EU) 2024/2027, Articles 18 and 20."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import ZERO, grouped, hours, plain, rounded, total
from fueleu.rules.fueleu_maritime.calculation import Calculation
from fueleu.rules.vocabulary import Labelled

LEVEL_PERCENT = 5


class Quantity(Labelled):
    FUEL = "fuel", "Fuel"
    ELECTRICITY = "electricity", "Electricity"
    DISTANCE = "distance", "Distance"
    TIME_AT_SEA = "time-at-sea", "Time at sea"
    TIME_AT_BERTH = "time-at-berth", "Time at berth"

    @property
    def unit(self) -> str:
        return {"fuel": "t", "electricity": "kWh", "distance": "nm"}.get(self.value, "h")

    def amount(self, value: Decimal) -> str:
        return f"{plain(rounded(value, 3))} {self.unit}"


@dataclass(frozen=True, slots=True)
class Weighing:
    """One reported total, and the uncorrected errors in it."""

    quantity: Quantity
    reported: Decimal
    errors: tuple[Decimal, ...] = ()
    """Each is the right value less the reported one."""

    @property
    def level(self) -> Decimal:
        return self.reported * LEVEL_PERCENT / 100

    @property
    def uncorrected(self) -> Decimal:
        """Opposite errors do not cancel: they may be in different fuels, or on different legs."""
        return total(map(abs, self.errors))

    @property
    def percent(self) -> Decimal | None:
        return self.uncorrected / self.reported * 100 if self.reported else None

    @property
    def is_material(self) -> bool:
        """Article 2(10): it must exceed the level."""
        return self.uncorrected > self.level

    @property
    def in_words(self) -> str:
        amount = self.quantity.amount
        return (
            f"the uncorrected misstatements of {self.quantity.label.lower()} add up to "
            f"{amount(self.uncorrected)}"
            f"{'' if self.percent is None else f' ({grouped(self.percent, 2)} %)'}, which is "
            f"{'above' if self.is_material else 'within'} {amount(self.level)}, or "
            f"{LEVEL_PERCENT} % of the {amount(self.reported)} reported"
        )


def reported_totals(assessment: Assessment) -> dict[Quantity, Decimal]:
    """Of the legs that the regulation covers, each in full."""
    legs = [leg for leg in assessment.legs if leg.share.eligible]
    return {
        Quantity.FUEL: total(leg.fuel_t for leg in legs),
        Quantity.ELECTRICITY: total(leg.shore_power_kwh for leg in legs),
        Quantity.DISTANCE: total(leg.distance_nm for leg in legs),
        Quantity.TIME_AT_SEA: total(hours(leg.end - leg.start) for leg in legs if not leg.is_stay),
        Quantity.TIME_AT_BERTH: total(hours(leg.end - leg.start) for leg in legs if leg.is_stay),
    }


def weighings(
    assessment: Assessment, errors: Iterable[tuple[str, Decimal]]
) -> dict[Quantity, Weighing]:
    listed = list(errors)
    return {
        quantity: Weighing(quantity, reported, tuple(by for of, by in listed if of == quantity))
        for quantity, reported in reported_totals(assessment).items()
    }


def with_more_fuel(
    calculation: Calculation, tonnes: Decimal, fuels: Collection[str] = ()
) -> Calculation:
    """Spreads the tonnes over what was burnt of these fuels, or else over all that was burnt."""
    burns = calculation.burns
    chosen = [burn for burn in burns if burn.batch.fuel in fuels] or burns
    if not (burnt := total(burn.tonnes for burn in chosen)):
        return calculation
    factor = max(1 + tonnes / burnt, ZERO)
    scaled = (replace(b, tonnes=b.tonnes * factor) if b in chosen else b for b in burns)
    return replace(calculation, burns=tuple(scaled))


def with_more_electricity(calculation: Calculation, kwh: Decimal) -> Calculation:
    return replace(calculation, shore_power_kwh=max(calculation.shore_power_kwh + kwh, ZERO))
