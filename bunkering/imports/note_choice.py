"""A log's one column of delivery notes often stands beside several fuels, and means one of them."""

from collections import defaultdict
from functools import cached_property

from bunkering.imports.drafts import EntryDraft, LineDraft
from bunkering.imports.words import same_kind
from bunkering.models import Component
from fueleu.rules.fuels.batches import is_fossil
from fueleu.rules.rulesets import rule_set
from ships.models import Ship


class NoteChooser:
    def __init__(self, ship: Ship) -> None:
        self.ship = ship

    @cached_property
    def _fuels_of_notes(self) -> dict[str, set[str]]:
        fuels = defaultdict(set)
        components = Component.objects.filter(note__ship=self.ship)
        for number, fuel in components.values_list("note__number", "fuel"):
            fuels[number.casefold()].add(same_kind(fuel))
        return dict(fuels)

    def choose(self, entry: EntryDraft) -> None:
        """Leaves each line that has both a fuel and a note with only one of them."""
        lines = [line for line in entry.lines if line.fuel and line.note]
        for line, is_drawn in [(line, self._is_drawn(line, entry)) for line in lines]:
            line.fuel, line.note = ("", line.note) if is_drawn else (line.fuel, "")

    def _is_drawn(self, line: LineDraft, entry: EntryDraft) -> bool:
        source, fuel = entry.origin.source, same_kind(line.fuel)
        if (held := self._fuels_of_notes.get(line.note.casefold())) is None:
            source.warn(
                f'IMO {self.ship.imo} has no delivery note "{line.note}", so its fuel counts at '
                "default values. Import the note, and then this file again."
            )
            return False
        if fuel not in held or held == {fuel}:
            return fuel in held
        # One column for a blend may bear either fuel's name. Two columns are its two parts.
        in_row = {same_kind(one.fuel) for one in entry.lines} & held
        in_consumer = {same_kind(one.fuel) for one in entry.lines if one.role == line.role} & held
        if in_row == {fuel} or (in_consumer == {fuel} and not is_fossil(fuel, rule_set())):
            return True
        source.warn(
            f'Note "{line.note}" is a blend, and "{source.headings[line.column]}" has only one of '
            "its fuels, so it is not drawn from the note."
        )
        return False
