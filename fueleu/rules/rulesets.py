"""Reads the rule sets from data/ and fills the cells that their annexes leave open."""

from dataclasses import asdict, replace
from decimal import Decimal

from fueleu.rules.findings import RuleError
from fueleu.rules.law import LawFileError, Table, as_parameters, cached_law, law_file, read_data
from fueleu.rules.parameters import LAST_YEAR, RuleSet
from fueleu.rules.voyages.territories import territories

ADOPTED = "2023"
PROPOSAL = "2021"
CODES = (ADOPTED, PROPOSAL)
OPEN_MARKS = ("TBM", "N/A")
STEPPED = ("intensity_cut", "gwp")


def rule_set(code: str = ADOPTED, year: int | None = None) -> RuleSet:
    """As it stands in that year. Without a year, as first enacted: never compute with that."""
    if code not in CODES:
        raise RuleError(f'There is no rule set "{code}". Use "{ADOPTED}" or "{PROPOSAL}".')
    return _load(code, _last_amended(code, year))


def years_of_change(code: str) -> list[int]:
    """The years from which a new limit or an amendment holds."""
    years = {cut.from_year for cut in rule_set(code, LAST_YEAR).intensity_cut}
    return sorted(years | {amendment.from_year for amendment in law_file(code).amendments})


def later_limits(code: str, year: int) -> dict[int, Decimal]:
    """Each change of the limit after that year, by the year from which it holds."""
    limits = {}
    for later in (later for later in years_of_change(code) if later > year):
        limit = rule_set(code, later).limit(later)
        if limit != rule_set(code, later - 1).limit(later - 1):
            limits[later] = limit
    return limits


def _last_amended(code: str, year: int | None) -> int | None:
    """The years between two amendments share one rule set, whatever year a user asks for."""
    if year is None:
        return None
    laws = (law_file(name) for name in (code, ADOPTED, "territories"))
    years = (amendment.from_year for law in laws for amendment in law.amendments)
    return max((from_year for from_year in years if from_year <= year), default=None)


@cached_law
def _load(code: str, year: int | None) -> RuleSet:
    data = read_data(code, year)
    if data["factors"]["fuels"].keys() != law_file(code).as_enacted["factors"]["fuels"].keys():
        raise LawFileError(
            f"{code}.toml: a record of any year may name any fuel, so an amendment cannot add or "
            "remove one. Add its row to [factors.fuels], and amend its values."
        )
    for series in STEPPED:  # A step may be written anywhere, and replaces an earlier of its year.
        steps = {step["from_year"]: step for step in data[series]}
        data[series] = [steps[from_year] for from_year in sorted(steps)]
    if code == ADOPTED:
        _fill_from_class(data["factors"])
    else:
        _fill_from_adopted(data["factors"], asdict(rule_set(ADOPTED, year).factors))
    rules = as_parameters(code, data, RuleSet)
    return replace(rules, scope=replace(rules.scope, territories=territories(year)))


def rule_set_choices() -> list[tuple[str, str]]:
    return [(code, rule_set(code).title) for code in CODES]


def fuel_choices() -> list[tuple[str, str]]:
    """Every fuel that a record may name. Each rule set has an answer for each of them."""
    rows = rule_set(ADOPTED).factors.fuels | {
        code: row
        for code, row in rule_set(PROPOSAL).factors.fuels.items()
        if code in rule_set(ADOPTED).factors.classed_by_grade
    }
    oils_first = sorted(rows, key=lambda code: not (rows[code].liquid and rows[code].wtt))
    return [(code, rows[code].name) for code in oils_first]


def _open_cells(row: Table) -> Table:
    return {column: cell for column, cell in row.items() if cell in OPEN_MARKS}


def _fill_from_class(table: Table) -> None:
    """Annex II: an open cell takes the highest default of its fuel class in that column."""
    printed = [dict(row) for row in table["fuels"].values()]
    for row in table["fuels"].values():
        row["open_cells"] = _open_cells(row)
        for column in row["open_cells"]:
            row[column] = max(
                Decimal(peer[column])
                for peer in printed
                if peer["fuel_class"] == row["fuel_class"] and peer[column] not in OPEN_MARKS
            )


def _fill_from_adopted(table: Table, adopted: Table) -> None:
    """The proposal has no rule for open cells or missing rows, so the adopted values stand in."""
    for code, row in table["fuels"].items():
        row["open_cells"] = _open_cells(row)
        row.update({column: adopted["fuels"][code][column] for column in row["open_cells"]})
    for code, row in adopted["fuels"].items():
        caveat = f"The proposal has no row for it, so the adopted values are used. {row['caveat']}"
        table["fuels"].setdefault(code, row | {"open_cells": {}, "caveat": caveat.strip()})
    table["open_slip"] = _open_cells(table["slip_percent"])
    for consumer in table["open_slip"]:
        table["slip_percent"][consumer] = adopted["slip_percent"][consumer]
