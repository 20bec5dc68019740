"""The list of data gaps that Regulation (EU) 2024/2027, Article 11(1)(b), gives the verifier."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import (
    GRAMS_PER_TONNE,
    MJ_PER_KWH,
    ZERO,
    fraction,
    grouped,
    hours,
    total,
)
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.certification import counted_lcv
from fueleu.rules.fuels.stock import Stock
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import Estimate, LogEntry, ShipRecords, new_year
from fueleu.rules.voyages.electricity import overlap
from fueleu.rules.voyages.legs import Leg, legs_of

SOURCE = "Regulation (EU) 2024/2027, Article 11(1)(b)"


@dataclass(frozen=True, slots=True)
class EstimatedEntry:
    """The part of it that lies in the year."""

    record: str
    start: datetime
    end: datetime
    estimate: Estimate
    legs: tuple[str, ...]
    fuel_t: Decimal
    energy_mj: Decimal
    in_scope_mj: Decimal

    @property
    def hours(self) -> Decimal:
        return hours(self.end - self.start)


@dataclass(frozen=True, slots=True)
class SurrogateData:
    entries: tuple[EstimatedEntry, ...] = ()
    voyages: int = 0
    stays: int = 0

    @property
    def hours(self) -> Decimal:
        return total(entry.hours for entry in self.entries)

    @property
    def fuel_t(self) -> Decimal:
        return total(entry.fuel_t for entry in self.entries)

    @property
    def energy_mj(self) -> Decimal:
        return total(entry.energy_mj for entry in self.entries)

    @property
    def in_scope_mj(self) -> Decimal:
        return total(entry.in_scope_mj for entry in self.entries)

    def hours_between(self, start: datetime, end: datetime) -> Decimal:
        return total(hours(overlap((one.start, one.end), (start, end))) for one in self.entries)

    def findings(self, year_mj: Decimal) -> Iterator[Finding]:
        """`year_mj` is all of the year's energy in FuelEU's scope."""
        if not self.entries:
            return
        methods = sorted({entry.estimate.method.label.lower() for entry in self.entries})
        message = (
            f"{grouped(self.hours, 1)} hours of the log are estimated ({'; '.join(methods)}): "
            f"{grouped(self.fuel_t, 1)} t of fuel, or {grouped(self.energy_mj)} MJ."
        )
        if year_mj:
            share = grouped(self.in_scope_mj / year_mj * 100, 1)
            message += f" They make up {share} % of the energy in FuelEU's scope."
        message += " The verifier gets the list. Measured data replaces an estimate when imported."
        yield Finding("data-estimated", Severity.WARNING, message)


def surrogate_data_of(records: ShipRecords, year: int, rules: RuleSet) -> SurrogateData:
    the_year = new_year(year), new_year(year + 1)
    estimated = [
        (entry, entry.estimate)
        for entry in records.entries
        if entry.estimate and overlap((entry.start, entry.end), the_year)
    ]
    if not estimated:
        return SurrogateData()
    legs, stock = legs_of(records, year, rules.scope), Stock(records.notes, rules)
    entries = []
    touched: dict[datetime, bool] = {}
    for entry, estimate in sorted(estimated, key=lambda pair: pair[0].start):
        span = max(entry.start, the_year[0]), min(entry.end, the_year[1])
        own_legs = [leg for leg in legs if overlap(span, (leg.start, leg.end))]
        touched |= {leg.start: leg.is_stay for leg in own_legs}
        part, whole_mj = _part(entry, *span), _energy_mj(entry, stock, rules)
        entries.append(
            EstimatedEntry(
                f"entry/{entry.id}",
                *span,
                estimate,
                tuple(leg.title for leg in own_legs),
                fuel_t=total(line.tonnes for line in entry.lines) * part,
                energy_mj=whole_mj * part,
                in_scope_mj=whole_mj * total(_in_scope(entry, span, leg) for leg in own_legs),
            )
        )
    stays = sum(touched.values())
    return SurrogateData(tuple(entries), voyages=len(touched) - stays, stays=stays)


def _part(entry: LogEntry, start: datetime, end: datetime) -> Decimal:
    return fraction(end - start, entry.end - entry.start) if start < end else ZERO


def _in_scope(entry: LogEntry, span: tuple[datetime, datetime], leg: Leg) -> Decimal:
    return _part(entry, max(span[0], leg.start), min(span[1], leg.end)) * leg.share.value


def _energy_mj(entry: LogEntry, stock: Stock, rules: RuleSet) -> Decimal:
    return entry.shore_power_kwh * MJ_PER_KWH + total(
        line.tonnes * share * GRAMS_PER_TONNE * counted_lcv(batch, rules)
        for line, mix in stock.draw(entry, Decimal(1))
        for batch, share in mix
    )
