"""What the risk analysis, the sample and the checks all read from a submitted year."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from fueleu.rules.assessment import Assessment
from fueleu.rules.checks.stakes import Stakes
from fueleu.rules.figures import ZERO, fraction, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import (
    NO_PLAN,
    DeliveryNote,
    FuelLine,
    LogEntry,
    ShoreConnection,
    new_year,
)
from fueleu.rules.voyages.electricity import overlap

TOPICS = {
    "attribution": """call-missing call-suspected departure-without-arrival entry-spans-legs
        eu-assumed jurisdiction-unclear maybe-transhipment offshore-assumed purpose-contradicted
        purpose-missing sailing-in-port stop-incomplete voyage-open voyage-without-start
        yard-voyage yard-voyage-contradicted""",
    "distance": """distance-above-route distance-below-route ice-without-distance impossible-speed
        no-ice-distance no-open-water""",
    "gaps": """absence absence-contradicted data-estimated fuel-missing log-ends-early log-gap
        log-gap-abroad log-starts-late part-year short-gaps""",
    "fuel": """fuel-above-history fuel-below-history impossible-consumption no-power-in-port
        too-little-fuel unit-slip""",
    "consumers": "auxiliaries-unused-at-sea boiler-unused consumer-missing consumer-silent",
    "supply": """burnt-before-delivery burnt-not-supplied duplicate-note note-overdrawn
        stock-mismatch supplied-not-burnt""",
    "factors": """default-needs-certificate factor-missing fuel-not-in-annex grade-assumed
        grade-differs lcv-assumed lcv-differs slip-assumed""",
    "proofs": "evidence-missing fossil-fallback note-incomplete proof-incomplete",
    "substitutes": """berth-power-missing certificate-unsigned fuel-burnt-while-connected
        generators-ran technology-unproven wind-power-missing""",
}
OTHER = "other"
TOPIC_OF_CODE = {code: topic for topic, codes in TOPICS.items() for code in codes.split()}


def topic_of(finding: Finding) -> str:
    if finding.code.startswith("shore-power"):
        return "substitutes"
    return TOPIC_OF_CODE.get(finding.code, OTHER)


def counted(number: int, one: str, several: str = "") -> str:
    return f"{number:,} {one if number == 1 else several or f'{one}s'}"


def first_few(names: Iterable[str], most: int = 5) -> str:
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


@dataclass(frozen=True)
class YearFacts:
    inputs: Inputs
    assessment: Assessment

    @cached_property
    def entries(self) -> list[LogEntry]:
        opens, closes = new_year(self.inputs.year), new_year(self.inputs.year + 1)
        within = (e for e in self.inputs.records.entries if e.end > opens and e.start < closes)
        return sorted(within, key=lambda entry: entry.start)

    @cached_property
    def notes(self) -> list[DeliveryNote]:
        """Delivered, burnt or in stock in the year."""
        by_id = {note.id: note for note in self.inputs.records.notes}
        return [by_id[line.note_id] for line in self.assessment.stock]

    @cached_property
    def connections(self) -> list[ShoreConnection]:
        opens, closes = new_year(self.inputs.year), new_year(self.inputs.year + 1)
        return [
            one
            for one in self.inputs.records.connections
            if one.start < closes and (one.end > opens or one.start >= opens)
        ]

    @property
    def has_plan(self) -> bool:
        return self.inputs.records.plan_on(date(self.inputs.year, 12, 31)) is not NO_PLAN

    def doubts(self, *topics: str) -> list[Finding]:
        """The findings that are more than notes: on these topics, or on all."""
        doubts = (one for one in self.assessment.findings if one.severity is not Severity.INFO)
        return [one for one in doubts if not topics or topic_of(one) in topics]

    def part_in_year(self, entry: LogEntry) -> Decimal:
        year = new_year(self.inputs.year), new_year(self.inputs.year + 1)
        return fraction(overlap((entry.start, entry.end), year), entry.end - entry.start)

    @cached_property
    def _burnt(self) -> list[tuple[FuelLine, Decimal]]:
        """Each fuel line, with its tonnes that lie in the year."""
        parts = ((entry, self.part_in_year(entry)) for entry in self.entries)
        return [(line, line.tonnes * part) for entry, part in parts for line in entry.lines]

    @cached_property
    def logged_t(self) -> Decimal:
        return total(tonnes for _, tonnes in self._burnt)

    @cached_property
    def without_note_t(self) -> dict[str, Decimal]:
        """By fuel, what was burnt with no note named."""
        by_fuel = defaultdict[str, Decimal](Decimal)
        for line, tonnes in self._burnt:
            if line.note_id is None and tonnes:
                by_fuel[line.fuel] += tonnes
        return by_fuel

    @cached_property
    def fossil_without_note_t(self) -> Decimal:
        """Burnt with no note named, beyond what the year's notes have left to cover it."""
        rules = self.inputs.rules
        unlinked_t = total(t for fuel, t in self.without_note_t.items() if is_fossil(fuel, rules))
        spare_t = total(
            max(stock.closing_t, ZERO) * part.tonnes / note.tonnes
            for note, stock in zip(self.notes, self.assessment.stock, strict=True)
            for part in note.components
            if is_fossil(part.batch.fuel, rules)
        )
        return max(unlinked_t - spare_t, ZERO)

    @cached_property
    def euros_on_proofs(self) -> dict[DeliveryNote, Decimal]:
        """What the year would cost more under FuelEU, if that note's proofs were rejected."""
        calculation, result = self.assessment.calculation, self.assessment.result
        if not (calculation and result):
            return {}
        stakes = Stakes(self.inputs.records, self.inputs.rules, calculation, result)
        euros = {}
        for note in self.notes:
            proven = {
                part.batch
                for part in note.components
                if not (part.reviewed_batch.lacks or is_fossil(part.batch.fuel, self.inputs.rules))
            }
            burns = tuple(
                replace(burn, batch=replace(burn.batch, lacks="its proof is rejected"))
                if burn.batch in proven
                else burn
                for burn in calculation.burns
            )
            if burns != calculation.burns:
                euros[note] = stakes.if_calculation_were(replace(calculation, burns=burns)) or ZERO
        return euros
