"""Signs that a record is wrong. None of them changes a figure, and sound data raises none."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import combinations

from fueleu.rules.checks.remaining_on_board import stock_mismatches
from fueleu.rules.cii.parameters import GapLimits, cii_rules
from fueleu.rules.figures import ZERO, grouped, hours, moment, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import DeliveryNote, FuelLine, LogEntry, ShipRecords, new_year
from fueleu.rules.rulesets import ADOPTED, rule_set

SLACK_NM = 30
OIL_LCV = Decimal("0.0405")
SLIP_OF_A_THOUSAND = 20
MOST_SHORE_KW = 30_000
SAME_DELIVERY = timedelta(hours=6)


def implausible_records(
    records: ShipRecords, year: int, eur_per_t: Decimal, limits: GapLimits | None = None
) -> Iterator[Finding]:
    """`eur_per_t` is the year's penalty for each tonne burnt, to put a rough price on a doubt."""
    opens, closes = new_year(year), new_year(year + 1)
    if limits := limits or cii_rules(year).gap_limits:
        judge = _EntryJudge(records, eur_per_t, rule_set(ADOPTED, year), limits)
        for entry in records.entries:
            if entry.end > opens and entry.start < closes:
                yield from judge.doubts(entry)
    yield from _duplicate_notes([note for note in records.notes if note.delivered.year == year])
    yield from stock_mismatches(records, year, eur_per_t)


class _EntryJudge:
    def __init__(
        self, records: ShipRecords, eur_per_t: Decimal, rules: RuleSet, limits: GapLimits
    ) -> None:
        self.rules = rules
        self.knots = limits.knots_of(records.ship_type)
        self.hourly_t = limits.daily_t_of(records.ship_type, records.gross_tonnage) / 24
        self.eur_per_t = eur_per_t
        self.note_fuels = {note.id: note.components[0].batch.fuel for note in records.notes}

    def doubts(self, entry: LogEntry) -> Iterator[Finding]:
        for code, text, euros in self._doubts(entry):
            message = f"The log entry from {moment(entry.start)} to {moment(entry.end)} {text}"
            yield Finding(code, Severity.WARNING, message, euros or None, f"entry/{entry.id}")

    def _doubts(self, entry: LogEntry) -> Iterator[tuple[str, str, Decimal]]:
        length, tonnes = hours(entry.end - entry.start), total(line.tonnes for line in entry.lines)
        if entry.distance_nm > self.knots * length + SLACK_NM:
            speed = grouped(entry.distance_nm / length)
            yield (
                "impossible-speed",
                f"makes {speed} knots. Check its times, and that it is in nm.",
                ZERO,
            )
        most_t = self.hourly_t * (length + 1)
        if tonnes > most_t and (as_oil_t := total(map(self._as_oil_t, entry.lines))) > most_t:
            rate = f"burns {grouped(tonnes / length * 24)} t a day"
            if as_oil_t > SLIP_OF_A_THOUSAND * most_t:
                text = f"{rate}, which looks like kilograms or litres. Give tonnes."
                yield "unit-slip", text, tonnes * Decimal("0.999") * self.eur_per_t
            else:
                yield "impossible-consumption", f"{rate}, too much for this ship. Check it.", ZERO
        if entry.shore_power_kwh > MOST_SHORE_KW * length:
            yield "unit-slip", "draws more shore power than any berth gives. Give kWh.", ZERO

    def _as_oil_t(self, line: FuelLine) -> Decimal:
        fuel = line.fuel or self.note_fuels[line.note_id or 0]
        return line.tonnes * row_for(fuel, self.rules).lcv / OIL_LCV


def _duplicate_notes(notes: Sequence[DeliveryNote]) -> Iterator[Finding]:
    def content(note: DeliveryNote) -> list[tuple[str, Decimal]]:
        return sorted((part.batch.fuel, part.tonnes) for part in note.components)

    for one, other in combinations(sorted(notes, key=lambda note: note.id), 2):
        if abs(one.delivered - other.delivered) < SAME_DELIVERY and content(one) == content(other):
            yield Finding(
                "duplicate-note",
                Severity.WARNING,
                f"Delivery notes {one.number} and {other.number} have the same fuel and mass at "
                "nearly the same time. If they are one delivery, delete one.",
                record=f"note/{other.id}",
            )
