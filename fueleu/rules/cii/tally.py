"""Adds up a year's log for G1 and G5."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal

from fueleu.rules.cii.carbon import Carbon, blend_cf, carbon_of, why_uncredited
from fueleu.rules.cii.parameters import CiiRules
from fueleu.rules.cii.ship_to_ship import is_sts, sts_voyages
from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, fraction, hours, moment, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import Batch
from fueleu.rules.fuels.stock import Stock
from fueleu.rules.records import LogEntry, Operations, ShipRecords, new_year
from fueleu.rules.vocabulary import Adjustment, CiiType

NOTHING_SPECIAL = Operations()
COOLS_CARGO = (CiiType.GAS_CARRIER, CiiType.LNG_CARRIER)
UNSPLIT = "Others, or not split"
DCS_GROUPS = {
    "main-engine": "Main engines",
    "auxiliary-engine": "Auxiliary engines",
    "boiler": "Boilers",
}


@dataclass(slots=True)
class Totals:
    """CO2 is in tonnes. Work is capacity times miles."""

    co2_t: Decimal = ZERO
    fuel_t: Decimal = ZERO
    distance_nm: Decimal = ZERO
    work: Decimal = ZERO
    adjusted_co2_t: Decimal = ZERO
    adjusted_nm: Decimal = ZERO
    adjusted_work: Decimal = ZERO
    sts_co2_t: Decimal = ZERO
    electrical_co2_t: Decimal = ZERO
    boiler_co2_t: Decimal = ZERO
    pump_co2_t: Decimal = ZERO


@dataclass(slots=True)
class Tally:
    totals: Totals = field(default_factory=Totals)
    months: dict[int, tuple[datetime, Totals]] = field(default_factory=dict)
    """The totals as they stood at each month's last entry."""
    fuels: dict[tuple[Carbon, str], Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    not_under_way_t: dict[Carbon, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    carried_miles: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    laden_work: Decimal = ZERO
    unknown_cargo_nm: Decimal = ZERO
    hours_under_way: Decimal = ZERO
    findings: list[Finding] = field(default_factory=list)


class Tallier:
    def __init__(
        self, records: ShipRecords, year: int, cii_type: CiiType, capacity: int, rules: CiiRules
    ) -> None:
        self.records, self.cii_type, self.capacity, self.rules = records, cii_type, capacity, rules
        self.opens, self.closes = new_year(year), new_year(year + 1)
        self.roles: dict[int | None, str] = {
            machine.id: machine.role for machine in records.machines
        }
        self.groups = {key: DCS_GROUPS.get(role, UNSPLIT) for key, role in self.roles.items()}
        self.by_deadweight = not rules.types[cii_type].by_gross_tonnage
        self.tally = Tally()
        self._carbons: dict[bool, dict[Batch, Carbon]] = defaultdict(dict)

    def count(self) -> Tally:
        entries = sorted(self.records.entries, key=lambda entry: entry.start)
        stock = Stock(self.records.notes, self.rules.fueleu)
        stock.open_year(entries, self.opens)
        transfers = set(self._qualifying_transfers(entries))
        entries = list(filter(self._is_in_year, entries))
        for entry, following in zip(entries, [*entries[1:], None], strict=False):
            end = min(entry.end, self.closes)
            part = fraction(end - max(entry.start, self.opens), entry.end - entry.start)
            self._add(entry, part, self._burn(entry, part, stock), entry.id in transfers)
            if following is None or following.start.month != entry.start.month:
                self.tally.months[end.month + 12 * end.year] = end, replace(self.tally.totals)
        return self.tally

    def _burn(
        self, entry: LogEntry, part: Decimal, stock: Stock
    ) -> list[tuple[str, Decimal, Decimal]]:
        """Each line's role, tonnes and Cf."""
        day, tally, burnt = entry.end.date(), self.tally, []
        carbons = self._carbons[day >= self.rules.biofuel.applies_from]
        for line, mix in stock.draw(entry, part):
            blend, group = [], self.groups.get(line.consumer_id, UNSPLIT)
            for batch, share in mix:
                if (carbon := carbons.get(batch)) is None:
                    carbon = carbons[batch] = carbon_of(batch, day, self.rules)
                    self._note_uncredited(batch, carbon, day)
                tonnes = line.tonnes * (part * share)
                blend.append((carbon, tonnes))
                tally.fuels[carbon, group] += tonnes
                if not entry.distance_nm:
                    tally.not_under_way_t[carbon] += tonnes
            burnt.append(
                (self.roles.get(line.consumer_id, ""), line.tonnes * part, blend_cf(blend))
            )
        return burnt

    def _note_uncredited(self, batch: Batch, carbon: Carbon, day: date) -> None:
        if reason := why_uncredited(batch, day, self.rules):
            source = f" from {batch.label}" if batch.label else ""
            message = (
                f"CII: {carbon.name}{source} takes a fossil fuel's Cf of {carbon.cf}, "
                f"because {reason}."
            )
            self.tally.findings.append(
                Finding("cii-fossil-factor", Severity.INFO, message, record=batch.record)
            )

    def _add(
        self,
        entry: LogEntry,
        part: Decimal,
        burnt: list[tuple[str, Decimal, Decimal]],
        is_transfer: bool,
    ) -> None:
        totals, operations = self.tally.totals, entry.operations or NOTHING_SPECIAL
        plan = self.records.plan_on(entry.start.date())
        co2_t, distance_nm = ZERO, entry.distance_nm * part
        for _, tonnes, cf in burnt:
            co2_t += tonnes * cf
            totals.fuel_t += tonnes
        work = distance_nm * ((self.by_deadweight and plan.deadweight) or self.capacity)
        totals.co2_t += co2_t
        totals.distance_nm += distance_nm
        totals.work += work
        if distance_nm:
            self._add_transport(entry, operations, part, work)
        in_ice = operations.adjustment is Adjustment.ICE and plan.ice_class is not None
        if in_ice or operations.adjustment is Adjustment.SAFETY:
            totals.adjusted_co2_t += co2_t
            totals.adjusted_nm += distance_nm
            totals.adjusted_work += work
        elif entry.operations:
            totals.sts_co2_t += co2_t if is_transfer else ZERO
            self._add_cargo_fuel(entry, operations, part, burnt)

    def _add_transport(
        self, entry: LogEntry, operations: Operations, part: Decimal, work: Decimal
    ) -> None:
        tally, distance_nm = self.tally, entry.distance_nm * part
        under_way = operations.hours_under_way
        tally.hours_under_way += (
            hours(entry.end - entry.start) if under_way is None else under_way
        ) * part
        loads = entry.cargo_t, operations.teu, operations.passengers
        if loads == (None, None, None):
            tally.unknown_cargo_nm += distance_nm
        elif any(loads):
            tally.laden_work += work
            for unit, load in zip(("tonne", "TEU", "passenger"), loads, strict=True):
                if load:
                    tally.carried_miles[unit] += load * distance_nm

    def _add_cargo_fuel(
        self,
        entry: LogEntry,
        operations: Operations,
        part: Decimal,
        burnt: list[tuple[str, Decimal, Decimal]],
    ) -> None:
        """G5's electrical, boiler and other terms, each for the ship types that may use it."""
        rules, totals, is_tanker = (
            self.rules.corrections,
            self.tally.totals,
            self.cii_type is CiiType.TANKER,
        )
        kwh = operations.reefer_kwh
        if not (kwh or self.records.is_connected(entry)):
            kwh = operations.reefers * rules.reefer_kw * hours(entry.end - entry.start)
        kwh += operations.cooling_kwh if self.cii_type in COOLS_CARGO else ZERO
        kwh += operations.pump_kwh if is_tanker else ZERO
        sfoc = operations.sfoc or self.records.particulars.sfoc or rules.default_sfoc
        totals.electrical_co2_t += _co2_of(
            kwh * sfoc / GRAMS_PER_TONNE * part, "auxiliary-engine", burnt
        )
        if is_tanker:
            totals.boiler_co2_t += _co2_of(operations.heating_t * part, "boiler", burnt)
            totals.pump_co2_t += _co2_of(operations.pump_t * part, "cargo-pump", burnt)

    def _qualifying_transfers(self, entries: Sequence[LogEntry]) -> Iterator[int]:
        """Given every year's entries, since New Year does not end a voyage."""
        if self.cii_type is not CiiType.TANKER:
            return
        rules = self.rules.corrections
        for voyage in sts_voyages(entries, self.records.stops):
            if not voyage.is_too_long(rules):
                yield from (entry.id for entry in voyage.entries if is_sts(entry))
            elif any(map(self._is_in_year, voyage.under_way)):
                first = voyage.under_way[0]
                message = (
                    f"CII: the ship-to-ship voyage from {moment(first.start)} is over "
                    f"{rules.longest_sts_nm} nm or {rules.longest_sts_hours} hours, so G5 does not "
                    "correct it. If cargo was transferred on the way, add that stop."
                )
                self.tally.findings.append(
                    Finding("cii-sts-too-long", Severity.INFO, message, record=f"entry/{first.id}")
                )

    def _is_in_year(self, entry: LogEntry) -> bool:
        return entry.end > self.opens and entry.start < self.closes


def _co2_of(tonnes: Decimal, role: str, burnt: list[tuple[str, Decimal, Decimal]]) -> Decimal:
    """At the Cf of that role's fuel, or else of all the entry's, and never more than was burnt."""
    lines = [line for line in burnt if line[0] == role] or burnt
    burnt_t = total(mass for _, mass, _ in lines)
    if not (tonnes and burnt_t):
        return ZERO
    return total(mass * cf for _, mass, cf in lines) * min(tonnes / burnt_t, Decimal(1))
