"""Whose each row of a mapped sheet is."""

from collections.abc import Sequence

from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.grid import is_total_label
from bunkering.imports.mapping.model import Meaning
from bunkering.imports.problems import UnknownWord
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.table import Row, as_text
from bunkering.imports.words import Group


class ShipFinder:
    def __init__(self, sheet: MappedSheet, rows: Sequence[Row]) -> None:
        self.sheet, self.resolver, self.fleet = sheet, sheet.resolver, sheet.resolver.fleet
        self.names = {row.text(Meaning.SHIP) for row in rows} - {""}
        self.current = self._ship_of_sheet()

    def _ship_of_sheet(self) -> str:
        """The ship that was chosen for this file, or that it names, or that was given for any."""
        sheet = self.sheet
        places = (" | ".join(sheet.title), sheet.name, sheet.source.name)
        named = self.resolver.meaning(Group.SHIP, sheet.name)
        named = (
            named
            or self.fleet.named(sheet.name)
            or next(filter(None, map(self.fleet.within, places)), "")
        )
        chosen = sheet.mapping.imo
        if chosen and chosen != sheet.options.imo:
            if named and named != chosen:
                sheet.source.warn(
                    f"It names {self.fleet.names[named]}, but goes to the ship that you chose."
                )
            return chosen
        return (
            named
            or sheet.options.imo
            or self.fleet.unlisted_number(sheet.title)
            or self._only_ship()
        )

    def _only_ship(self) -> str:
        title = self.sheet.title
        may_name_another = cues_of(title[:6]).has("ship", "imo") or self.fleet.may_name_a_ship(
            title
        )
        is_only = len(self.fleet.names) == 1 and self.sheet.options.suggest
        return next(iter(self.fleet.names)) if is_only and not may_name_another else ""

    def see_remark(self, row: Row) -> None:
        """A sheet may have a block for each ship, under its name."""
        texts = [text for text in map(as_text, row.cells) if text][:6]
        if not any(map(is_total_label, texts)):
            self.current = self.fleet.within(" | ".join(texts)) or self.current

    def ship_of(self, row: Row) -> str:
        """An empty cell stands for the ship above it, as in a merged cell."""
        if row.text(Meaning.IMO):
            self.current = self.resolver.imo(row)
        elif row.text(Meaning.SHIP):
            self.current = self._ship_named(row)
        elif not self.current and not self.names:
            source, name = self.sheet.source, self.sheet.name
            source.ask("Which ship is it for (--ship)?")
            if name in source.name and self.sheet.month is None and name:
                source.problems.ask_meaning(
                    UnknownWord(Group.SHIP, name, source.name, is_needed=False)
                )
        elif not self.current:
            row.error(Meaning.SHIP, "This is needed.")
        return self.current

    def _ship_named(self, row: Row) -> str:
        name = row.text(Meaning.SHIP)
        if imo := self.resolver.meaning(Group.SHIP, name) or self.fleet.named(name):
            return imo
        if len(self.names) == 1 and (given := self.sheet.mapping.imo or self.sheet.options.imo):
            return given
        row.error(
            Meaning.SHIP,
            f'There is no ship "{name}". Say which it is, or import the ship list too.',
        )
        self.sheet.source.problems.ask_meaning(UnknownWord(Group.SHIP, name, str(row.origin)))
        return ""
