"""The population that a sample is drawn from: a year's voyages, stays, notes and shore power."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from hashlib import sha256

import msgspec

from fueleu.rules.figures import ZERO, hours, moment, rounded
from fueleu.rules.materiality import Quantity
from fueleu.rules.records import LogEntry
from fueleu.rules.vocabulary import Labelled
from fueleu.rules.voyages.itinerary import LegLine
from fueleu.rules.year_records import unreviewed
from reports.verification.year_facts import YearFacts


class Kind(Labelled):
    VOYAGE = "voyage", "Voyages"
    STAY = "stay", "Port stays"
    NOTE = "note", "Delivery notes"
    CONNECTION = "connection", "Shore power"


@dataclass(frozen=True)
class Item:
    key: str
    """It stays the same from one version of the report to the next."""
    kind: Kind
    label: str
    start: datetime
    amounts: dict[Quantity, Decimal]
    """As reported."""
    digest: str = ""
    """Of the records behind it. A check stands for as long as this does."""
    record: str = ""
    entries: tuple[LogEntry, ...] = ()
    is_doubted: bool = False
    """It has a finding or an estimate."""
    burnt_t: Decimal = ZERO
    proof_eur: Decimal = ZERO

    @property
    def is_leg(self) -> bool:
        return self.kind in (Kind.VOYAGE, Kind.STAY)

    @property
    def stakes(self) -> dict[str, Decimal]:
        """What it carries, by the total that this is part of."""
        if self.kind is Kind.NOTE:
            # A delivery that was typed too small still shows in what the log burnt from it.
            tonnes = max(self.amounts[Quantity.FUEL], self.burnt_t)
            return {"Fuel delivered (t)": tonnes, "Resting on proofs (EUR)": self.proof_eur}
        return {
            f"{'Fuel burnt' if name is Quantity.FUEL else name.label} ({name.unit})": amount
            for name, amount in self.amounts.items()
        }


def items_of(facts: YearFacts) -> list[Item]:
    """Legs outside the regulation are left out, as they are from the reported totals."""
    doubted = {finding.record for finding in facts.doubts()}
    items = [*_legs(facts), *_notes(facts), *_connections(facts)]
    return [
        replace(
            item,
            amounts={name: rounded(amount, 3) for name, amount in item.amounts.items()},
            is_doubted=(item.kind is not Kind.VOYAGE and item.record in doubted)
            or any(entry.estimate or f"entry/{entry.id}" in doubted for entry in item.entries),
        )
        for item in sorted(items, key=lambda item: (list(Kind).index(item.kind), item.start))
    ]


def title_of(leg: LegLine) -> str:
    if leg.is_stay:
        return f"Stay at {leg.origin}"
    unknown = "an unknown port"
    return f"Voyage from {leg.origin or unknown} to {leg.destination or unknown}"


def _digest(*parts: object) -> str:
    return sha256(msgspec.json.encode(parts)).hexdigest()


def _legs(facts: YearFacts) -> Iterator[Item]:
    starts, ends = [e.start for e in facts.entries], [e.end for e in facts.entries]
    for leg in (leg for leg in facts.assessment.legs if leg.share.eligible):
        entries = tuple(facts.entries[bisect_right(ends, leg.start) : bisect_left(starts, leg.end)])
        time = Quantity.TIME_AT_BERTH if leg.is_stay else Quantity.TIME_AT_SEA
        amounts = {Quantity.FUEL: leg.fuel_t, time: hours(leg.end - leg.start)}
        if leg.distance_nm or not leg.is_stay:
            amounts[Quantity.DISTANCE] = leg.distance_nm
        # Where it has a note, the note is the item.
        has_note = any(c.start <= leg.end and c.end >= leg.start for c in facts.connections)
        if leg.shore_power_kwh and not has_note:
            amounts[Quantity.ELECTRICITY] = leg.shore_power_kwh
        # A voyage is not a record, so the first log entry that begins on it stands for it.
        own = next((f"entry/{entry.id}" for entry in entries if entry.start >= leg.start), "")
        yield Item(
            leg.record or f"voyage/{leg.start:%Y%m%dT%H%M%S}",
            Kind.STAY if leg.is_stay else Kind.VOYAGE,
            f"{title_of(leg)}, {moment(leg.start)}",
            leg.start,
            amounts,
            _digest(
                title_of(leg), leg.start, leg.end, leg.share.value, [*amounts.values()], entries
            ),
            leg.record or own,
            entries,
        )


def _notes(facts: YearFacts) -> Iterator[Item]:
    as_written = {note.id: note for note in unreviewed(facts.inputs.records).notes}
    for note, stock in zip(facts.notes, facts.assessment.stock, strict=True):
        yield Item(
            f"note/{note.id}",
            Kind.NOTE,
            f"Delivery note {note.number}, {moment(note.delivered)}",
            note.delivered,
            {Quantity.FUEL: note.tonnes},
            _digest(as_written[note.id]),
            f"note/{note.id}",
            burnt_t=stock.burnt_before_t + stock.burnt_t,
            proof_eur=facts.euros_on_proofs.get(note, ZERO),
        )


def _connections(facts: YearFacts) -> Iterator[Item]:
    for one in facts.connections:
        yield Item(
            f"connection/{one.id}",
            Kind.CONNECTION,
            f"Shore power at {one.locode}, {moment(one.start)}",
            one.start,
            {Quantity.ELECTRICITY: one.kwh},
            _digest(replace(one, paper=None)),
            f"connection/{one.id}",
        )
