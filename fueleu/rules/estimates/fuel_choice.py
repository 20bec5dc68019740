"""Which fuel an estimate names, so that no regime gains from it.

More tonnes are worse under the ETS and CII, but more of a clean fuel is more FuelEU surplus. So
energy that was not measured is counted as oil, unless the fuel itself is worse than that.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import ROUND_CEILING, Decimal

from fueleu.rules.figures import GRAMS_PER_TONNE, ZERO, grouped
from fueleu.rules.fueleu_maritime.factors import factors_of
from fueleu.rules.fuels.batches import Batch, is_fossil, listed_as, row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import FuelLine, ShipRecords
from fueleu.rules.vocabulary import Consumer

GAS_OIL = "mdo"
OILS = ("hfo", "lfo", GAS_OIL, "lsfo-crude", "lsfo-blend", "ulsfo", "vlsfo")
KILOGRAM = Decimal("0.001")

Energy = dict[tuple[int | None, str], Decimal]
"""Megajoules, by consumer and fossil fuel."""


class FuelChoice:
    def __init__(self, records: ShipRecords, year: int, rules: RuleSet) -> None:
        self.year, self.rules = year, rules
        self.notes = {note.id: note for note in records.notes}
        self.machines = {machine.id: machine for machine in records.machines}
        self.burnt_by: dict[int | None, set[str]] = defaultdict(set)
        lines = (line for entry in records.entries for line in entry.lines if line.tonnes)
        for one in {(line.fuel, line.note_id, line.consumer_id): line for line in lines}.values():
            self.burnt_by[one.consumer_id].update(fuel for fuel, _, _ in self.parts_of(one))

    def parts_of(self, line: FuelLine) -> Iterator[tuple[str, Decimal, bool]]:
        """Each fuel in the line: its fossil equivalent, its MJ, and whether it is fossil itself."""
        parts = [(Batch(line.fuel), line.tonnes)]
        if line.note_id is not None:
            note = self.notes[line.note_id]
            parts = [(one.batch, line.tonnes * one.tonnes / note.tonnes) for one in note.components]
        for batch, tonnes in parts:
            row, fossil = row_for(batch.fuel, self.rules, batch.grade), self._fossil_code(batch)
            lcv = row.lcv if fossil else max(row.lcv, batch.lcv or ZERO)
            yield fossil or row.twin or GAS_OIL, tonnes * GRAMS_PER_TONNE * lcv, bool(fossil)

    def oil_for(self, consumer_id: int | None) -> str:
        """The least favourable that it has burnt, since it may have changed over in the gap."""
        burnt = self.burnt_by[consumer_id]
        if consumer_id is None:
            burnt = burnt.union(*self.burnt_by.values())
        oils = [fuel for fuel in sorted(burnt) if fuel in OILS]
        return max([GAS_OIL, *oils], key=lambda fuel: self.intensity(fuel, consumer_id))

    def unproven(self, fuel: str, consumer_id: int | None) -> str:
        """What a fuel counts as, where nothing shows that it was the one burnt."""
        oil = self.oil_for(consumer_id)
        is_worse = self.intensity(fuel, consumer_id) > self.intensity(oil, consumer_id)
        return fuel if is_worse else oil

    def worst_consumer(self, fuel: str) -> int | None:
        """Of those that burn it, the one with most slip. For other fuels it changes nothing."""
        users = [key for key, burnt in self.burnt_by.items() if fuel in burnt]
        if not row_for(fuel, self.rules).slips:
            return None
        return max(users, key=lambda key: self.intensity(fuel, key), default=None)

    def intensity(self, fuel: str, consumer_id: int | None) -> Decimal:
        kind = Consumer.ENGINE if consumer_id is None else self.machines[consumer_id].kind
        return factors_of(Batch(fuel), kind, self.rules, self.year).wtw

    def mj_per_tonne(self, fuel: str) -> Decimal:
        return row_for(fuel, self.rules).lcv * GRAMS_PER_TONNE

    def lines(self, energy: Energy) -> tuple[FuelLine, ...]:
        return tuple(
            FuelLine(
                (mj / self.mj_per_tonne(fuel)).quantize(KILOGRAM, ROUND_CEILING),
                fuel,
                consumer_id=consumer_id,
            )
            for (consumer_id, fuel), mj in energy.items()
            if mj
        )

    def in_words(self, energy: Mapping[tuple[int | None, str], Decimal]) -> str:
        return "; ".join(
            f"{self._name_of(consumer_id)} {grouped(mj / self.mj_per_tonne(fuel), 3)} t "
            f"{fuel.upper()}"
            for (consumer_id, fuel), mj in energy.items()
            if mj
        )

    def _name_of(self, consumer_id: int | None) -> str:
        if consumer_id is None:
            return "any consumer"
        machine = self.machines[consumer_id]
        return machine.role.replace("-", " ") or machine.kind.label

    def _fossil_code(self, batch: Batch) -> str | None:
        if not is_fossil(batch.fuel, self.rules):
            return None
        return listed_as(batch, self.rules.factors.fuels, self.rules)


def scaled(energy: Energy, factor: Decimal) -> Energy:
    return {key: mj * factor for key, mj in energy.items()}
