"""Which columns of an OVD log abstract hold fuel that was burnt, and whose."""

import re
from dataclasses import dataclass
from decimal import Decimal

from bunkering.imports.drafts import LineDraft
from bunkering.imports.table import Row, Table
from bunkering.imports.words import fuel_named, read_fuel, squeezed
from fueleu.rules.figures import total
from ships.models import FuelConsumer

Role = FuelConsumer.Role
ROLES = {
    "me": Role.MAIN_ENGINE,
    "ae": Role.AUXILIARY_ENGINE,
    "boiler": Role.BOILER,
    "inertgas": Role.INERT_GAS,
    "igg": Role.INERT_GAS,
    "gcu": Role.GAS_COMBUSTION,
    "dpp": Role.CARGO_PUMP,
    "incinerator": Role.INCINERATOR,
    "fuelcell": Role.FUEL_CELL,
    "other": Role.OTHER,
    "unsplit": "",
}
BURNT = re.compile(rf"({'|'.join(ROLES)})([1-6]?)consumption(.*)")
SHORT_NAMES = {"m": "methanol", "e": "ethanol"}
NITROGEN = "lngn2"
LOOKS_LIKE_FUEL = re.compile(
    r"cons(?!t|ign)|fuel|burn|foc$|[hl]s?fo(?!r)|mgo|mdo|lng|lpg|methanol|diesel|hvo|fame|ammonia"
    r"|^[dfg]o$"
)
# Parts of the totals, stock, forecasts, lubricants, water and names: none is further fuel burnt.
NOT_BURNT = re.compile(
    r"^(cargoheating|dp|dppcargopump)(consumption|fuel)|^rob|rob(type|2020)?$|fueleu$|otype$"
    r"|fuelbdn[2-8]?$|fueltype$|projected|(cylinder|system|lube?)oil|water|currentconsumption|sfoc"
)


@dataclass(frozen=True, slots=True)
class FuelColumn:
    key: str
    position: int
    role: str
    fuel: str = ""
    type_key: str = ""
    note_key: str = ""
    one_engine: bool = False


def fuel_columns(table: Table) -> list[FuelColumn]:
    found = (_column(key, position) for key, position in table.index.items())
    columns = [column for column in found if column]
    refuse_unread_fuel(table, {column.key for column in columns})
    return columns


def looks_like_fuel(key: str) -> bool:
    return bool(LOOKS_LIKE_FUEL.search(key)) and not NOT_BURNT.search(key)


def refuse_unread_fuel(table: Table, read: set[str]) -> None:
    for key in table.index:
        if key not in read and looks_like_fuel(key) and table.has_values(key):
            table.source.error(
                f'The column "{table.heading(key)}" looks like fuel, but the format has no such '
                "column in tonnes. Rename it, remove it, or map the file's columns."
            )


def _column(key: str, position: int) -> FuelColumn | None:
    if not (match := BURNT.fullmatch(key)):
        return None
    group, engine, rest = match.groups()
    role = str(ROLES[group])
    if re.fullmatch("(bdn[2-9])?", rest):
        # Only the main engine has references of its own.
        note_key = f"{'me' if group == 'me' else 'ae'}fuelbdn{rest[3:]}"
        return FuelColumn(key, position, role, note_key=note_key, one_engine=bool(engine))
    if rest == "o" and not engine:
        return FuelColumn(key, position, role, type_key=f"{key}type")
    fuel = SHORT_NAMES.get(rest) or fuel_named(rest)
    return FuelColumn(key, position, role, fuel, one_engine=bool(engine)) if fuel else None


def read_lines(row: Row, columns: list[FuelColumn]) -> list[LineDraft]:
    cells = row.cells
    masses = [(c, mass) for c in columns if cells[c.position] != "" and (mass := row.number(c.key))]
    lines = []
    for column, mass in masses:
        if column.one_engine and _is_in_group_sum(column, masses):
            _leave_out(row, column, mass, "is part of its group's sum")
            continue
        if column.fuel:
            lines.append(LineDraft(column.key, column.role, mass, column.fuel))
        elif column.note_key:
            lines += _by_note(row, column, mass, masses)
        elif squeezed(row.text(column.type_key)) == NITROGEN:
            row.table.source.warn("LNGN2 is nitrogen taken off the LNG, so it is not counted.")
            _leave_out(row, column, mass, "is nitrogen")
        else:
            lines.append(LineDraft(column.key, column.role, mass, read_fuel(row, column.type_key)))
    return lines or _stated_zero(row, columns)


def _leave_out(row: Row, column: FuelColumn, mass: Decimal, why: str) -> None:
    row.origin.pass_over(mass, f"Only its {row.table.heading(column.key)}, which {why}.")


def _is_in_group_sum(column: FuelColumn, masses: list[tuple[FuelColumn, Decimal]]) -> bool:
    """Single engines are an alternative to the sum of the same fuel for their group."""
    own = [(other, mass) for other, mass in masses if other.role == column.role]
    sums = [(other, mass) for other, mass in own if not other.one_engine]
    if any((other.fuel, other.note_key) == (column.fuel, column.note_key) for other, _ in sums):
        return True
    return total(mass for _, mass in sums) == total(m for other, m in own if other.one_engine)


def _stated_zero(row: Row, columns: list[FuelColumn]) -> list[LineDraft]:
    """In OVD an empty cell is not reported, but 0 says that nothing was burnt."""
    zeros = (column for column in columns if column.fuel and row.number(column.key) == 0)
    return [LineDraft(column.key, column.role, Decimal(0), column.fuel) for column in zeros][:1]


def _by_note(
    row: Row, column: FuelColumn, mass: Decimal, masses: list[tuple[FuelColumn, Decimal]]
) -> list[LineDraft]:
    if number := row.text(column.note_key):
        return [LineDraft(column.key, column.role, mass, note=number, note_column=column.note_key)]
    if mass == total(m for other, m in masses if other.role == column.role and not other.note_key):
        heading = row.table.heading(column.key)
        row.table.source.warn(f"{heading} repeats the sum by fuel type, so it is not added again.")
        _leave_out(row, column, mass, "repeats the sum by fuel type")
    else:
        row.error(column.key, "This mass names no delivery note, so its fuel is unknown.")
    return []
