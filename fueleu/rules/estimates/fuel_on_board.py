"""Fuel from the readings of what remained on board (ETS and MRV guidance, 7.4.4, method A)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from fueleu.rules.checks.remaining_on_board import AROUND_A_DELIVERY, NOTE_TANK
from fueleu.rules.estimates.fuel_choice import Energy, scaled
from fueleu.rules.estimates.neighbouring_days import Neighbours
from fueleu.rules.estimates.proposal import MARGIN, PLUS_MARGIN, NotUsable, Piece, Surrogate
from fueleu.rules.figures import ONE, ZERO, grouped, hours, moment, total
from fueleu.rules.fuels.batches import Batch, is_fossil, listed_as
from fueleu.rules.records import DeliveryNote, FuelLine, LogEntry, ShipRecords
from fueleu.rules.voyages.hours import leaves_fuel_blank

SOUNDING_ERROR_T = Decimal(1)
LEAST_SHARE_OF_NEIGHBOURS = Decimal("0.7")

Tonnes = dict[str, Decimal]
"""By tank: a fuel's code, or "note" and its number."""


class Soundings:
    def __init__(self, records: ShipRecords, neighbours: Neighbours) -> None:
        self.records, self.neighbours, self.fuels = records, neighbours, neighbours.fuels
        self.entries = sorted(records.entries, key=lambda entry: entry.start)
        self.notes = {_own_tank(note): note for note in records.notes}
        self.named = {name.casefold() for entry in self.entries for name, _ in entry.remaining_t}
        # A note's time is often only its day, so a reading near it may be from before or after.
        self.readings = [
            entry
            for entry in self.entries
            if entry.remaining_t
            and not entry.estimate
            and all(abs(entry.end - note.delivered) > AROUND_A_DELIVERY for note in records.notes)
        ]

    def estimate(self, pieces: Sequence[Piece]) -> Iterator[Surrogate]:
        start, end = pieces[0].start, pieces[-1].end
        before = next((entry for entry in reversed(self.readings) if entry.end <= start), None)
        after = next((entry for entry in self.readings if entry.end >= end), None)
        if not self.named:
            raise NotUsable("The log has no readings of the fuel remaining on board.")
        if not (before and after):
            raise NotUsable(
                f"The log gives no fuel remaining on board {'after' if before else 'before'} it, "
                "other than around a delivery."
            )
        burnt, sums = self._unlogged(before, after, self._logged(before, after, start, end))
        energy = self._with_margin(burnt)
        self._refuse_hidden_delivery(pieces, before, after, total(energy.values()))
        for piece, share in zip(pieces, self._shares(pieces), strict=True):
            working = (
                f"On board on {moment(before.end)}, plus delivered, less logged, less on board on "
                f"{moment(after.end)}: {sums}; {PLUS_MARGIN}. The margin, and fuel that is not "
                "fossil, count as the same energy of the least favourable fuel."
            )
            if share != ONE:
                working += (
                    f" The {grouped(piece.hours, 1)} h {piece.where} take "
                    f"{grouped(share * 100, 1)} % of it, by the rates of the neighbouring days."
                )
            lines = self.fuels.lines(scaled(energy, share))
            yield Surrogate(piece.start, piece.end, lines, working)

    def _logged(self, before: LogEntry, after: LogEntry, start: datetime, end: datetime) -> Tonnes:
        measured = [
            entry
            for entry in self.entries
            if before.end < entry.end <= after.end
            and not entry.estimate
            and not leaves_fuel_blank(entry, self.records)
        ]
        accounted = sum((entry.end - entry.start for entry in measured), end - start)
        if accounted < after.end - before.end:
            raise NotUsable(
                f"Another gap or estimate lies between the readings of {moment(before.end)} and "
                f"{moment(after.end)}, so their difference is not this gap's alone."
            )
        logged: Tonnes = defaultdict(Decimal)
        for line in (line for entry in measured for line in entry.lines):
            logged[self._tank_of(line)] += line.tonnes
        return logged

    def _unlogged(self, before: LogEntry, after: LogEntry, logged: Tonnes) -> tuple[Tonnes, str]:
        opening, closing = self._on_board(before), self._on_board(after)
        in_use = {self._tank_of(line) for line in (*before.lines, *after.lines) if line.tonnes}
        in_use |= {tank for held in (opening, logged) for tank in held if held[tank]}
        if unread := sorted(in_use - (opening.keys() & closing.keys())):
            raise NotUsable(
                f"The readings of {moment(before.end)} and {moment(after.end)} do not both give "
                f"{unread[0].upper()}, which the ship was burning or had on board."
            )
        delivered = self._delivered(before.end, after.end)
        burnt, sums = {}, []
        for tank in sorted(closing):
            terms = opening.get(tank, ZERO), delivered[tank], logged[tank], closing[tank]
            left_t = terms[0] + terms[1] - terms[2] - terms[3]
            if left_t < -SOUNDING_ERROR_T:
                raise NotUsable(
                    f"There is {grouped(-left_t, 1)} t more {tank.upper()} on board after it than "
                    "the records explain. Add the delivery note."
                )
            if left_t > 0:
                burnt[tank] = left_t
                figures = (grouped(tonnes, 3) for tonnes in (*terms, left_t))
                sums.append("{} {} + {} - {} - {} = {} t".format(tank.upper(), *figures))
        if not burnt:
            raise NotUsable("The readings around it show no fuel burnt. Check them.")
        return burnt, "; ".join(sums)

    def _on_board(self, entry: LogEntry) -> Tonnes:
        held: Tonnes = defaultdict(Decimal)
        for name, tonnes in entry.remaining_t:
            is_note = name.startswith(NOTE_TANK)
            held[name.casefold() if is_note else self._tank_of_fuel(Batch(name))] += tonnes
        return dict(held)

    def _delivered(self, since: datetime, until: datetime) -> Tonnes:
        delivered: Tonnes = defaultdict(Decimal)
        for note in self.records.notes:
            flows = [(note.delivered, note.tonnes), *((at, -t) for at, t in note.taken_off)]
            delivered[self._tank_of_note(note)] += total(
                tonnes for at, tonnes in flows if since < at <= until
            )
        return delivered

    def _with_margin(self, burnt: Tonnes) -> Energy:
        """The readings prove which fossil fuel was burnt. They prove no more of it than that."""
        energy: Energy = defaultdict(Decimal)
        for tank, tonnes in burnt.items():
            line = FuelLine(tonnes, tank)
            if tank.startswith(NOTE_TANK):
                if tank not in self.notes:
                    raise NotUsable(f"The readings name {tank.upper()}, which is not recorded.")
                line = replace(line, fuel="", note_id=self.notes[tank].id)
            for fuel, mj, is_proven in self.fuels.parts_of(line):
                consumer_id = self.fuels.worst_consumer(fuel)
                unproven = self.fuels.unproven(fuel, consumer_id)
                energy[consumer_id, fuel if is_proven else unproven] += mj
                energy[consumer_id, unproven] += mj * MARGIN
        return energy

    def _refuse_hidden_delivery(
        self, pieces: Sequence[Piece], before: LogEntry, after: LogEntry, energy_mj: Decimal
    ) -> None:
        """Fuel taken on without a note makes the difference too small, and still positive."""
        if not any(s.start < after.end and s.end > before.end for s in self.records.stops):
            return
        usual_mj = ZERO
        with suppress(NotUsable):
            usual_mj = total(map(self._usual_mj, pieces))
        if energy_mj < LEAST_SHARE_OF_NEIGHBOURS * usual_mj:
            raise NotUsable(
                "The ship was in port between the readings, and they show far less fuel than the "
                "days around it burnt. A delivery note may be missing."
            )

    def _shares(self, pieces: Sequence[Piece]) -> list[Decimal]:
        if len(pieces) == 1:
            return [ONE]
        usual_mj = list(map(self._usual_mj, pieces))
        return [mj / total(usual_mj) for mj in usual_mj]

    def _usual_mj(self, piece: Piece) -> Decimal:
        hourly = self.neighbours.rate_for(piece).hourly
        return total(hourly.values()) * hours(piece.end - piece.start)

    def _tank_of(self, line: FuelLine) -> str:
        if line.note_id is None:
            return self._tank_of_fuel(Batch(line.fuel))
        return self._tank_of_note(self.fuels.notes[line.note_id])

    def _tank_of_note(self, note: DeliveryNote) -> str:
        batch, own = note.components[0].batch, _own_tank(note)
        is_plain = len(note.components) == 1 and is_fossil(batch.fuel, self.fuels.rules)
        return self._tank_of_fuel(batch) if is_plain and own not in self.named else own

    def _tank_of_fuel(self, batch: Batch) -> str:
        return listed_as(batch, self.fuels.rules.factors.fuels, self.fuels.rules) or batch.fuel


def _own_tank(note: DeliveryNote) -> str:
    return f"{NOTE_TANK}{note.number}".casefold()
