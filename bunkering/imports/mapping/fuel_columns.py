"""Sorts a log's columns of figures into fuel burnt, stock, deliveries and what is no fuel."""

import re
from dataclasses import dataclass, field
from statistics import mode

from bunkering.imports.mapping.cues import OTHER_MATTER, Cues, Role, cues_of, words_of
from bunkering.imports.mapping.model import FUEL_UNITS, VOLUME_UNITS, Basis, Meaning
from bunkering.imports.mapping.relations import Shape, builds_up, present, steps, typical
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.mapping.suggest_descriptors import (
    density_in_title,
    describes,
    grade_column_of,
)
from bunkering.imports.words import same_kind

# The largest container ships burn about 300 t a day at full speed.
MOST_T_A_DAY = 400
SMALL_DELIVERY_T = 60
USUAL_T_PER_M3 = 0.9
NEVER_A_MASS = (
    "derived",
    "density",
    "calorific",
    "intensity",
    "speed",
    "bio-share",
    "to-go",
)
SELDOM_A_MASS = ("property", "sulphur", "hours", "time", "date", "distance", "number", "imo")
IN_BRACKETS = re.compile(r"[(\[]([a-zA-Z0-9]{1,5})[)\]]$")
HOURLY = re.compile(r"\bper (h|hr|hour)\b")
DAILY = re.compile(r"\bper (day|d)\b|\b24 ?h|\bm?tpd\b")


@dataclass(eq=False)
class FuelColumn:
    series: Series
    tonnes: list[float | None]
    fuel: str
    """A fuel's code or the position of the column that names it. Empty while it is not known."""
    unit: str
    roles: frozenset[str]
    density: str = ""
    lacks_density: bool = False
    basis: str = ""
    reason: str = ""
    doubt: str = ""
    """A question, which stands unless a total or a stock confirms the column."""
    is_confirmed: bool = False
    is_residual: bool = False
    part_of: set[int] = field(default_factory=set)
    """The positions of the totals and stocks that it adds up to, with other columns."""

    def __str__(self) -> str:
        return str(self.series)

    @property
    def sum(self) -> float:
        return sum(present(self.tonnes))

    @property
    def is_total(self) -> bool:
        return self.series.cues.has("total", "including")

    @property
    def kind(self) -> str:
        """HFO, VLSFO and plain "FO" are of one kind."""
        unnamed = next(
            (hint for hint in ("blend", "biofuel", "gas") if self.series.cues.has(hint)), ""
        )
        return same_kind(self.fuel) or unnamed or ("hfo" if self.is_residual else "")

    def confirm(self, reason: str) -> None:
        self.is_confirmed, self.doubt, self.reason = True, "", reason

    def means(self, meaning: Meaning, reason: str) -> None:
        role = next(iter(self.roles)) if len(self.roles) == 1 and meaning == Meaning.FUEL else ""
        self.series.means(
            meaning,
            reason,
            unit=self.unit,
            fuel=self.fuel,
            role=role,
            basis=str(self.basis),
            density=self.density,
        )


@dataclass
class FuelColumns:
    burnt: list[FuelColumn] = field(default_factory=list)
    stocks: list[FuelColumn] = field(default_factory=list)
    deliveries: list[FuelColumn] = field(default_factory=list)
    unnamed: list[FuelColumn] = field(default_factory=list)
    """Their headings do not say that they are fuel. Only a total or a stock can."""

    def drop(self, column: FuelColumn, reason: str) -> None:
        self.burnt.remove(column)
        column.series.leave_out(reason)

    def adopt(self, column: FuelColumn) -> None:
        if column in self.unnamed:
            self.unnamed.remove(column)
            self.burnt.append(column)


def fuel_column(series: Series, sample: Sample) -> FuelColumn:
    cues = series.cues
    stated = cues.unit or (sample.title_cues.unit if sample.title_cues.unit in FUEL_UNITS else "")
    in_rows = [cues_of([text]).unit for one in sample.meaning(Meaning.UNIT) for text in one.texts]
    stated = cues.unit or (mode(in_rows) if in_rows else stated)
    unit = stated if stated in FUEL_UNITS else "t"
    grade = grade_column_of(series, sample.meaning(Meaning.GRADE))
    fuel = str(grade.position) if grade else cues.grade
    roles = cues.roles or frozenset(
        [Role.BOILER.value] if cues.has("heating") and not cues.has("part") else []
    )
    factor = float(FUEL_UNITS[unit])
    column = FuelColumn(series, [t and t * factor for t in series.figures], fuel, unit, roles)
    is_a_ledger = cues.flow == "burnt" or sample.meaning(Meaning.ROW_KIND)
    if is_a_ledger and series.has_figures and max(present(series.figures)) <= 0:
        column.tonnes, column.basis = [t and -t for t in column.tonnes], Basis.NEGATIVE
    # "Fuel oil" is any fuel where it also stands above MGO.
    is_generic = any(one.cues.has("residual") and "mdo" in one.cues.grades for one in sample.series)
    column.is_residual = cues.has("residual") and not (is_generic or cues.has("distillate"))
    if unit in VOLUME_UNITS:
        densities = [one for one in sample.meaning(Meaning.DENSITY) if describes(one.cues, cues)]
        column.density = "" if densities else density_in_title(sample, series)
        column.lacks_density = not (densities or column.density)
        usual = (
            typical(densities[0].figures) if densities else float(column.density or USUAL_T_PER_M3)
        )
        by_row = densities[0].figures if densities else [usual] * len(column.tonnes)
        by_row = [(d or usual) / (1000 if usual > 2 else 1) for d in by_row]
        column.tonnes = [m3 and m3 * (d or 0) for m3, d in zip(column.tonnes, by_row, strict=True)]
    return column


def sorted_columns(sample: Sample) -> FuelColumns:
    found = FuelColumns()
    for series in sample.free():
        if not series.is_numeric:
            continue
        if reason := why_no_fuel(series):
            series.leave_out(reason)
        elif _is_named_as_fuel(series, sample):
            _sort(fuel_column(series, sample), found, sample)
        elif series.has_figures and not series.cues.has("day", "month", "year", "voyage", "zone"):
            found.unnamed.append(fuel_column(series, sample))
    for column in list(found.deliveries):
        has_burnt = any(other.kind in ("", column.kind) for other in found.burnt if other.sum)
        if _share_filled(column) > 0.6 and (column.roles or not has_burnt):
            column.doubt = (
                f"Is {column} fuel burnt? It is headed as a delivery, but most rows have one."
            )
            found.deliveries.remove(column)
            found.burnt.append(column)
    return found


def why_no_fuel(series: Series) -> str:
    """Empty for a column that may hold an amount of fuel."""
    cues = series.cues
    if cues.has(*OTHER_MATTER) and not _may_be_fuel_all_the_same(series):
        return "Its heading names something other than fuel."
    if not _may_be_an_amount(cues):
        return "It is not an amount of fuel."
    figures = [figure for figure in series.figures if figure]
    has_both_signs = len(figures) + 5 < 5 * sum(figure < 0 for figure in figures) < 5 * len(figures)
    if cues.flow == "planned" or (has_both_signs and cues.flow != "burnt" and not cues.roles):
        return "It is a plan, a warranty or a difference."
    if cues.has("rate") and not any(
        rate.search(words_of(series.heading)) for rate in (DAILY, HOURLY)
    ):
        return "It is a rate or an average."
    return ""


def _may_be_fuel_all_the_same(series: Series) -> bool:
    cues = series.cues
    if cues.flow != "burnt":
        return False
    if cues.has("lubricant"):  # No ship burns tonnes of it a day.
        return cues.unit == "t" and typical(series.figures) > 2
    return bool(cues.grades)


def _may_be_an_amount(cues: Cues) -> bool:
    is_a_mass = cues.unit in FUEL_UNITS
    if cues.has("note"):
        return is_a_mass or cues.has("quantity")
    if cues.has("energy") and not (cues.flow == "burnt" and cues.names_fuel and not is_a_mass):
        return False
    if cues.has(*NEVER_A_MASS) or (cues.unit and not is_a_mass):
        return False
    if is_a_mass or not cues.has(*SELDOM_A_MASS):
        return True
    is_burnt = cues.flow == "burnt" and (cues.names_fuel or cues.has("number"))
    return is_burnt and not cues.has("property", "sulphur")


def _is_named_as_fuel(series: Series, sample: Sample) -> bool:
    cues = series.cues
    is_a_mass = bool(cues.unit) or cues.has("quantity")
    if cues.grades or cues.has("blend", "biofuel") or cues.flow in ("burnt", "stock", "delivered"):
        return True
    if cues.names_fuel or cues.roles or cues.has("heating"):
        return is_a_mass or not cues.unknown
    is_plain = not cues.unknown and (is_a_mass or cues.has("total", "running", "meter"))
    has_grades = bool(sample.meaning(Meaning.GRADE))
    return is_plain and (has_grades or bool(cues.unit))


def _sort(column: FuelColumn, found: FuelColumns, sample: Sample) -> None:
    cues, shape = column.series.cues, Shape.of(column.series.figures, sample.before)
    is_too_much = tonnes_a_day(column, sample) > MOST_T_A_DAY
    if cues.flow == "delivered":
        found.deliveries.append(column)
    elif _is_stock(column, shape, sample, is_too_much=is_too_much):
        found.stocks.append(column)
    else:
        if _is_running(column, shape, is_too_much=is_too_much):
            _take_rises(column, sample)
        elif cues.has("rate"):
            is_hourly = HOURLY.search(words_of(column.series.heading))
            column.basis = Basis.HOURLY_RATE if is_hourly else Basis.DAILY_RATE
        if why := _why_it_may_not_be_burnt(column, shape, sample):
            column.doubt = f"Is {column} fuel burnt? {why}"
        found.burnt.append(column)


def _is_stock(column: FuelColumn, shape: Shape, sample: Sample, *, is_too_much: bool) -> bool:
    cues = column.series.cues
    if cues.flow == "stock":
        is_a_tank = re.search("(?i)tank", column.series.heading)
        wanders = shape.rises >= 4 and shape.rises * 2 > shape.falls and not is_a_tank
        may_be_burnt = cues.has("burnt") or cues.roles or (wanders and cues.names_fuel)
        return (
            is_too_much or shape.is_stock(2) or _has_other_end(column, sample) or not may_be_burnt
        )
    if cues.flow or cues.roles:
        return False
    if shape.is_stock(2 if is_too_much else 8):
        column.reason = "It falls from row to row, as a stock does."
        return True
    return _has_other_end(column, sample)


def _has_other_end(column: FuelColumn, sample: Sample) -> bool:
    """Such as "HFO on departure" beside "HFO on arrival"."""
    cues = column.series.cues
    alike = [
        one.cues
        for one in sample.series
        if one.cues.grades == cues.grades and one.cues.flow == cues.flow and one.is_numeric
    ]
    ends = [("departure", "arrival"), ("start", "end")]
    return any(
        cues.has(own) and not cues.has(other) and any(one.has(other) for one in alike)
        for pair in ends
        for own, other in (pair, pair[::-1])
    )


def _is_running(column: FuelColumn, shape: Shape, *, is_too_much: bool) -> bool:
    cues = column.series.cues
    if cues.flow == "running":
        return True
    if cues.has("meter"):
        return shape.is_running(2) or (not shape.falls and (is_too_much or cues.flow == "meter"))
    return shape.is_running(3) if is_too_much else shape.is_running(8) and _grows(column)


def _why_it_may_not_be_burnt(column: FuelColumn, shape: Shape, sample: Sample) -> str:
    cues = column.series.cues
    if cues.has(*OTHER_MATTER):
        return "Its heading also names something else."
    if cues.flow == "stock" and not cues.has("burnt"):
        return "It is headed as a stock, but does not fall like one."
    if not column.basis and shape.is_stock(8):
        return "Its heading says so, but it falls from row to row like a stock."
    if not column.basis and builds_up(column.tonnes, sample.before):
        return "It climbs from row to row. If it is a running total, say so."
    if cues.has("energy") or (
        not cues.unit
        and (bracket := IN_BRACKETS.search(column.series.heading))
        and cues_of([bracket[1]]).unknown
    ):
        return "Its unit is not one of mass or volume that is known."
    is_plain = not (cues.flow or cues.roles or cues.activity or column.basis)
    if is_plain and _share_filled(column) < 0.3 and typical(column.tonnes) > SMALL_DELIVERY_T:
        return "It has a few large figures, like deliveries."
    return ""


def _grows(column: FuelColumn) -> bool:
    """A ship that speeds up also burns more each day, but not three times as much."""
    figures = [figure for figure in column.tonnes if figure]
    return max(figures) > 3 * min(figures) or len(figures) > 14


def _take_rises(column: FuelColumn, sample: Sample) -> None:
    readings = column.series.figures
    rises = steps([one or None for one in readings], sample.before)
    column.tonnes = [
        None if rise is None or rise < 0 or not reading else rise * (tonnes or 0) / reading
        for rise, reading, tonnes in zip(rises, readings, column.tonnes, strict=True)
    ]
    column.basis = Basis.RUNNING
    column.reason = "It is a running total or a meter, so its rise is what was burnt."


def _share_filled(column: FuelColumn) -> float:
    return sum(map(bool, column.tonnes)) / max(len(column.tonnes), 4)


def tonnes_a_day(column: FuelColumn, sample: Sample) -> float:
    """Of its busier rows. A row with no known length counts as long as the others."""
    gaps = sample.gaps
    usual_h = typical(gaps) or 24 * 31
    rates = sorted(
        t * 24 / max(h or usual_h, 24) for t, h in zip(column.tonnes, gaps, strict=True) if t
    )
    return rates[int(len(rates) * 0.9)] if rates else 0
