"""Reads the rule sets from data/ and fills the cells that their annexes leave open."""

import tomllib
from dataclasses import asdict
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

import msgspec

from fueleu.rules.findings import RuleError
from fueleu.rules.parameters import RuleSet

ADOPTED = "2023"
PROPOSAL = "2021"
CODES = (ADOPTED, PROPOSAL)
OPEN_MARKS = ("TBM", "N/A")

Table = dict[str, Any]


def read_data(name: str) -> Table:
    return tomllib.loads((files("fueleu.rules") / "data" / f"{name}.toml").read_text("utf-8"))


@cache
def rule_set(code: str = ADOPTED) -> RuleSet:
    if code not in CODES:
        raise RuleError(f'There is no rule set "{code}". Use "{ADOPTED}" or "{PROPOSAL}".')
    data = read_data(code)
    if code == ADOPTED:
        _fill_from_class(data["factors"])
    else:
        _fill_from_adopted(data["factors"], asdict(rule_set(ADOPTED).factors))
    return msgspec.convert(data, RuleSet)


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
