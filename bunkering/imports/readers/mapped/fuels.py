"""Reads a mapped row's fuel: which it is, whose, from which note, and its mass."""

from decimal import Decimal

from bunkering.imports.mapping.cues import cues_of, fuel_in
from bunkering.imports.mapping.model import FROM_NOTE, VOLUME_UNITS, Column, Meaning
from bunkering.imports.readers.mapped.sheet import MappedSheet
from bunkering.imports.table import Row
from bunkering.imports.words import (
    NONE,
    Group,
    ask_meaning,
    company_meaning,
    same_kind,
    unknown_fuel,
)
from fueleu.rules.figures import rounded


class FuelReader:
    def __init__(self, sheet: MappedSheet) -> None:
        self.sheet = sheet
        self.notes, self.densities = sheet.of(Meaning.NOTE), sheet.of(Meaning.DENSITY)
        self.grade_keys = {
            sheet.keys[int(one.fuel)] for one in sheet.columns if one.fuel.isdecimal()
        }
        self._last_word: dict[str, str] = {}
        self._last_density: dict[tuple[str, str], Decimal] = {}

    def see_grades(self, row: Row) -> None:
        """A log may name the fuel only when it changes."""
        self._last_word |= {key: word for key in self.grade_keys if (word := row.text(key))}

    def fuel(self, row: Row, column: Column, bio_percent: int = 0) -> str:
        """A code or a blend. Empty where it is not known, or left to the delivery note."""
        if not column.fuel.isdecimal():
            return "" if column.fuel == FROM_NOTE else column.fuel
        key = self.sheet.keys[int(column.fuel)]
        word = row.text(key)
        if not word and (word := self._last_word.get(key, "")):
            row.origin.warn(key, "It names no fuel, so the one before is taken.")
        fuel = company_meaning(row, Group.FUEL, word) or fuel_in(word, bio_percent)
        if not fuel and not (
            self.sheet.mapping.quantity == Meaning.FUEL and self.note(row, column)[1]
        ):
            if word:
                ask_meaning(row, key, Group.FUEL, unknown_fuel(word))
            else:
                row.need(key, word)
        return fuel

    def role(self, row: Row, column: Column) -> str:
        word = row.text(Meaning.CONSUMER)
        if column.role or not word:
            return column.role
        role = company_meaning(row, Group.CONSUMER, word) or cues_of([word]).role
        if not role and not cues_of([word]).roles:
            ask_meaning(row, Meaning.CONSUMER, Group.CONSUMER, f'Which consumer is "{word}"?')
        return "" if role == NONE else role

    def note(self, row: Row, column: Column) -> tuple[str, str]:
        """The key of its column of notes, and the number there."""
        key = _key_for(column, self.notes)
        return key, row.text(key).strip("-")

    def density(self, row: Row, column: Column, fuel: str = "") -> Decimal | None:
        """In kg/m3. A log gives it when it changes, so an empty cell keeps the one before."""
        key = _key_for(column, self.densities)
        if stated := row.number(key) or (column.density and Decimal(column.density)):
            # No fuel is near 2 in either unit, so t/m3 is told apart.
            self._last_density[key, fuel] = stated * 1000 if stated < 2 else stated
        return self._last_density.get((key, fuel))

    def tonnes(self, row: Row, key: str, column: Column, amount: Decimal, fuel: str) -> Decimal:
        if self.sheet.unit(row, key, column) not in VOLUME_UNITS:
            return amount
        density = self.density(row, column, fuel)
        if amount and not density:
            row.error(key, "This is a volume, and the row has no density for it.")
        return rounded(amount * (density or 0) / 1000, 6)


def _key_for(column: Column, described: list[tuple[str, Column]]) -> str:
    """Of the columns of notes or densities, the one that is most plainly for this column."""
    fitting = [
        (bool(other.role) + bool(other.fuel) + (other.fuel == column.fuel), -n, key)
        for n, (key, other) in enumerate(described)
        if other.role in ("", column.role)
        and (
            not other.fuel
            or column.fuel == FROM_NOTE
            or same_kind(other.fuel) == same_kind(column.fuel)
        )
    ]
    return max(fitting)[2] if fitting else ""
