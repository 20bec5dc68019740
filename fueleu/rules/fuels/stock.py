"""Which fuel a log line burnt, and how much of it its delivery note still covers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, fraction, grouped
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import ESTIMATED, Batch, is_fossil, row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LATEST, DeliveryNote, FuelLine, LogEntry, new_year
from fueleu.rules.vocabulary import FuelClass

OVERDRAWN = "more was burnt than the note delivered"
NO_NOTE = "it is not linked to a delivery note with a proof"
TOO_EARLY = "it was burnt before the note delivered it"
GRAM = Decimal("0.000001")

Mix = list[tuple[Batch, Decimal]]
"""Batches with their parts of the mass."""


@dataclass(frozen=True, slots=True)
class StockLine:
    note_id: int
    number: str
    delivered_t: Decimal
    debunkered_t: Decimal
    burnt_before_t: Decimal
    burnt_t: Decimal

    @property
    def closing_t(self) -> Decimal:
        return self.delivered_t - self.debunkered_t - self.burnt_before_t - self.burnt_t


class Stock:
    """Draw on it in order of time: a note's certified values go to the fuel burnt first."""

    def __init__(self, notes: Iterable[DeliveryNote], rules: RuleSet) -> None:
        self.rules = rules
        self.notes = {note.id: note for note in notes}
        self.burnt: dict[int, Decimal] = defaultdict(Decimal)
        self.burnt_before: dict[int, Decimal] = {}
        self.year_closes = LATEST
        self._by_type: dict[str, Mix] = {}

    def open_year(self, entries: Iterable[LogEntry], opens: datetime) -> None:
        """Burns all that the entries burnt before the year."""
        for entry in entries:
            if entry.start < opens:
                before = min(entry.end, opens) - entry.start
                self.draw(entry, fraction(before, entry.end - entry.start))
        self.burnt_before = dict(self.burnt)
        self.year_closes = new_year(opens.year + 1)

    def draw(self, entry: LogEntry, part: Decimal) -> list[tuple[FuelLine, Mix]]:
        """Burns a part of an entry. Returns each line that has a mass, with what it is made of."""
        mixes, drawn = self._take_from_notes(entry, part) if self.notes else {}, []
        for line in entry.lines:
            if line.tonnes:
                mix = self._unnoted(line.fuel) if line.note_id is None else mixes[line.note_id]
                if entry.estimate and line.note_id is None:
                    mix = [(replace(batch, label=ESTIMATED), share) for batch, share in mix]
                drawn.append((line, mix))
        return drawn

    def _take_from_notes(self, entry: LogEntry, part: Decimal) -> dict[int, Mix]:
        wanted: dict[int, Decimal] = {}
        for line in entry.lines:
            if line.note_id is not None:
                wanted[line.note_id] = wanted.get(line.note_id, ZERO) + line.tonnes * part
        # Annex I counts only fuel that was delivered by the end of the reporting period.
        burnt_by = min(entry.end, self.year_closes - timedelta.resolution)
        return {key: self._take(self.notes[key], t, burnt_by) for key, t in wanted.items()}

    def _take(self, note: DeliveryNote, tonnes: Decimal, by: datetime) -> Mix:
        left = max(note.tonnes - note.debunkered_t - self.burnt[note.id], ZERO)
        self.burnt[note.id] += tonnes
        if by < note.delivered:
            covered, why_not = ZERO, TOO_EARLY
        else:
            covered, why_not = ONE if tonnes - left < GRAM else left / tonnes, OVERDRAWN
        return [(batch, share) for batch, share in self._batches(note, covered, why_not) if share]

    def _batches(
        self, note: DeliveryNote, covered: Decimal, why_not: str
    ) -> Iterator[tuple[Batch, Decimal]]:
        for component in note.components:
            batch, portion = component.reviewed_batch, component.tonnes / note.tonnes
            if is_fossil(batch.fuel, self.rules):
                yield Batch(batch.fuel, batch.grade), portion
                continue
            yield batch, portion * covered
            if covered < ONE:
                yield replace(batch, lacks=why_not), portion * (1 - covered)

    def _unnoted(self, fuel: str) -> Mix:
        if fuel not in self._by_type:
            lacks = "" if is_fossil(fuel, self.rules) else NO_NOTE
            self._by_type[fuel] = [(Batch(fuel, lacks=lacks), ONE)]
        return self._by_type[fuel]

    def lines(self, year: int) -> list[StockLine]:
        """The notes that were delivered, burnt or still in stock in the year."""
        lines = []
        for note in sorted(self.notes.values(), key=lambda note: (note.delivered, note.number)):
            before = self.burnt_before.get(note.id, ZERO)
            burnt = self.burnt[note.id] - before
            line = StockLine(note.id, note.number, note.tonnes, note.debunkered_t, before, burnt)
            carried_in = note.delivered.year < year and before and line.closing_t > 0
            if burnt or carried_in or note.delivered.year == year:
                lines.append(line)
        return lines

    def findings(self, year: int) -> Iterator[Finding]:
        for line in self.lines(year):
            if line.burnt_t:
                for code, severity, text in self._faults(line):
                    message = f"Delivery note {line.number}: {text}"
                    yield Finding(code, severity, message, record=f"note/{line.note_id}")

    def _faults(self, line: StockLine) -> Iterator[tuple[str, Severity, str]]:
        note = self.notes[line.note_id]
        if line.closing_t <= -GRAM:
            text = f"{grouped(-line.closing_t, 3)} t more was burnt than it delivered."
            yield "note-overdrawn", Severity.WARNING, text
        if self.rules.certification.note_needs_volume and not note.has_volume_and_density:
            yield "note-incomplete", Severity.WARNING, "Annex I asks for its volume and density."
        for component in note.components:
            batch, row = component.reviewed_batch, row_for(component.batch.fuel, self.rules)
            if row.fuel_class is FuelClass.FOSSIL or batch.lacks:
                continue
            needs = [] if component.has_document else ["attach the proof"]
            if row.fuel_class is FuelClass.BIO and batch.feedstock is None:
                needs.append("name the feedstock")
            if needs:
                text = (
                    f"The figures use the certified value of {row.name}. "
                    f"Before submitting, {' and '.join(needs)}."
                )
                yield "proof-incomplete", Severity.BLOCKING, text
