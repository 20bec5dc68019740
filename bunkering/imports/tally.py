"""Every tonne in a file is accounted for: it is stored, or it is listed as replaced.

One side of each balance is summed from the rows as they were read. The other is asked of the
database after writing. An import whose sides differ is refused.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

import msgspec
from django.db.models import Max, Min, QuerySet, Sum

from bunkering.imports.drafts import Draft, EntryDraft, ShipDrafts
from bunkering.imports.reconciliation import Balance, ShipAccount
from bunkering.models import Component, Debunkering, FuelLine, ShoreConnection
from fueleu.rules.figures import ZERO, grouped, rounded, total
from fueleu.rules.rulesets import fuel_choices
from ships.models import LogEntry, Ship

SECONDS_A_DAY = 86_400
EPOCH = date(1970, 1, 1).toordinal()
LOG_QUANTITIES = {"distance_nm": ("Distance", "nm"), "shore_power_kwh": ("Shore power", "kWh")}


@dataclass(slots=True)
class WrittenLog:
    entries: list[EntryDraft] = field(default_factory=list)
    others: list[LogEntry] = field(default_factory=list)
    """The ship's stored entries that the files do not give."""
    still_estimated: list[int] = field(default_factory=list)
    """The ids of entries whose fuel the files leave blank, so that its estimate stays."""


@dataclass(slots=True)
class Written:
    """Which records of a ship hold what the files gave."""

    log: WrittenLog = field(default_factory=WrittenLog)
    notes: dict[int, Draft] = field(default_factory=dict)
    debunkerings: dict[int, Draft] = field(default_factory=dict)
    connections: dict[int, Draft] = field(default_factory=dict)

    def add_note(self, note_id: int, draft: Draft, before_t: Decimal) -> None:
        if earlier := self.notes.get(note_id):
            earlier.is_replaced = True
            earlier.origin.pass_over(before_t, f"Replaced by {draft.origin}, of the same number.")
        elif before_t and before_t != total(
            part.values.get("mass_t", ZERO) for part in draft.parts
        ):
            reason = f"It replaces the stored note {draft.values['number']}, with these tonnes."
            draft.origin.pass_over(before_t, reason)
        self.notes[note_id] = draft


def keep_latest(written: dict[int, Draft], record_id: int, draft: Draft) -> None:
    if earlier := written.get(record_id):
        earlier.is_replaced = True
        earlier.origin.pass_over(
            earlier.values.get("mass_t"), f"Replaced by {draft.origin}, of the same time."
        )
    written[record_id] = draft


def reconcile(ship: Ship, drafts: ShipDrafts, written: Written) -> ShipAccount | None:
    """None where the files only list the ship."""
    rows = len(drafts.entries) + sum(len(note.parts) for note in drafts.notes)
    if not (rows := rows + len(drafts.connections) + len(drafts.debunkerings)):
        return None
    tally = _Tally(ship)
    tally.add_log(drafts.entries, written.log)
    tally.add_notes(drafts.notes, written.notes)
    tally.add_debunkerings(drafts.debunkerings, written.debunkerings)
    tally.add_connections(drafts.connections, written.connections)
    account = ShipAccount(ship.imo, ship.name, tally.closed(), rows, len(written.log.entries))
    account.proposed_stops = [stop for stop, _ in drafts.proposed_stops]
    if entries := written.log.entries:
        account.start, account.end = entries[0].start, entries[-1].end
        account.first_day, daily_t = _daily_tonnes(entries)
        account.encoded_daily_t = msgspec.Raw(msgspec.json.encode(daily_t))
    for balance in account.balances:
        if not balance.adds_up:
            drafts.first_seen.source.error(
                f"IMO {ship.imo}, {balance.label}: the files have "
                f"{grouped(balance.in_file - balance.replaced, 3)} {balance.unit}, but "
                f"{grouped(balance.stored, 3)} would be stored."
            )
    return account


class _Tally:
    def __init__(self, ship: Ship) -> None:
        self.ship, self.fuel_names = ship, dict(fuel_choices())
        self.balances: dict[tuple[str, str], Balance] = {}

    def closed(self) -> list[Balance]:
        for one in self.balances.values():
            one.in_file, one.replaced = rounded(one.in_file, 6), rounded(one.replaced, 6)
            one.stored = rounded(one.stored, 6)
        return [one for one in self.balances.values() if one.in_file or one.stored]

    def _add(
        self, side: str, amount: Decimal | None, label: str, unit: str, fuel: str = ""
    ) -> None:
        label = f"{label}: {self.fuel_names[fuel]}" if fuel else label
        balance = self.balances.setdefault((label, unit), Balance(label, unit, fuel))
        setattr(balance, side, getattr(balance, side) + (amount or ZERO))

    @cached_property
    def _note_shares(self) -> dict[str, list[tuple[str, Decimal]]]:
        parts = defaultdict(list)
        components = Component.objects.filter(note__ship=self.ship)
        for number, fuel, mass_t in components.values_list("note__number", "fuel", "mass_t"):
            parts[number.casefold()].append((fuel, mass_t))
        return {
            number: [(fuel, mass_t / total(t for _, t in held)) for fuel, mass_t in held]
            for number, held in parts.items()
        }

    def _add_burnt(self, side: str, lines: Iterable[tuple[str, str | None, Decimal]]) -> None:
        for fuel, note, mass_t in lines:
            # A replaced row may name a note that does not exist.
            shares = [(fuel, 1)] if fuel else self._note_shares.get(str(note).casefold(), [("", 1)])
            for part, share in shares:
                self._add(side, mass_t * share, "Burnt", "t", part)

    def add_log(self, rows: Sequence[EntryDraft], written: WrittenLog) -> None:
        for side, counted in (("in_file", rows), ("replaced", [r for r in rows if r.is_replaced])):
            masses: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
            for row in counted:
                for line in row.lines:
                    masses[line.fuel, line.note] += line.mass_t
            self._add_burnt(side, ((*key, mass_t) for key, mass_t in masses.items()))
            for name, (label, unit) in LOG_QUANTITIES.items():
                self._add(side, total(getattr(row, name) or ZERO for row in counted), label, unit)
        if not written.entries:
            return
        first, last = written.entries[0].end, written.entries[-1].end
        others = [entry.pk for entry in written.others if first <= entry.end <= last]
        stored = _without(self.ship.entries.filter(end__range=(first, last)), others)
        given = _without(stored, written.still_estimated)
        sums = stored.aggregate(Min("id"), Max("id"), *(Sum(name) for name in LOG_QUANTITIES))
        # PostgreSQL has no statistics of uncommitted rows, and would read every ship's lines.
        ids = sums["id__min"] or 0, sums["id__max"] or 0
        lines = FuelLine.objects.filter(entry__in=given, entry__id__range=ids).order_by()
        self._add_burnt("stored", lines.values_list("fuel", "note__number").annotate(Sum("mass_t")))
        for name, (label, unit) in LOG_QUANTITIES.items():
            self._add("stored", sums[f"{name}__sum"], label, unit)

    def add_notes(self, notes: Sequence[Draft], written: dict[int, Draft]) -> None:
        for note in notes:
            for part in note.parts:
                for side in _sides_of(note):
                    fuel, mass_t = part.values.get("fuel", ""), part.values.get("mass_t")
                    self._add(side, mass_t, "Delivered", "t", fuel)
        if written:
            components = Component.objects.filter(note__in=list(written))
            for fuel, mass_t in components.values_list("fuel", "mass_t"):
                self._add("stored", mass_t, "Delivered", "t", fuel)

    def add_debunkerings(self, taken: Sequence[Draft], written: dict[int, Draft]) -> None:
        for draft in taken:
            for side in _sides_of(draft):
                self._add(side, draft.values["mass_t"], "Taken off or blended on board", "t")
        if written:
            stored = Debunkering.objects.filter(pk__in=list(written)).values_list(
                "mass_t", flat=True
            )
            self._add("stored", total(stored), "Taken off or blended on board", "t")

    def add_connections(self, connections: Sequence[Draft], written: dict[int, Draft]) -> None:
        label = "Shore power connections"
        for connection in connections:
            for side in _sides_of(connection):
                self._add(side, connection.values.get("energy_kwh"), label, "kWh")
        if written:
            stored = ShoreConnection.objects.filter(pk__in=list(written))
            self._add("stored", total(stored.values_list("energy_kwh", flat=True)), label, "kWh")


def _without(entries: QuerySet[LogEntry], ids: list[int]) -> QuerySet[LogEntry]:
    return entries.exclude(pk__in=ids) if ids else entries


def _sides_of(draft: Draft) -> list[str]:
    return ["in_file", "replaced"] if draft.is_replaced else ["in_file"]


def _daily_tonnes(entries: Sequence[EntryDraft]) -> tuple[date, list[tuple[int, float]]]:
    """Each entry's fuel is spread evenly over its time. It is only for a chart."""
    by_day: dict[int, float] = defaultdict(float)
    for entry in entries:
        start, end = entry.start.timestamp() / SECONDS_A_DAY, entry.end.timestamp() / SECONDS_A_DAY
        rate, day = float(entry.tonnes) / (end - start), int(start)
        while day < end:
            by_day[day] += rate * (min(end, day + 1) - max(start, day))
            day += 1
    days = range(min(by_day), max(by_day) + 1)
    runs = groupby(round(by_day[day], 1) for day in days)
    return date.fromordinal(EPOCH + days[0]), [(len(list(run)), tonnes) for tonnes, run in runs]
