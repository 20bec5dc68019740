"""Refuses a file that holds a control character, before any reader or message sees it."""

from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from bunkering.imports.problems import Unreadable
from fueleu.web.characters import character_fault


def check_text(text: str, place: str) -> None:
    if not text.isprintable() and (fault := character_fault(text)):
        raise Unreadable(f"{place}: {fault}")


def check_row(cells: Sequence[Any], number: int, sheet_name: str = "") -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, str) and not cell.isprintable():
            sheet = f" of sheet {sheet_name}" if sheet_name else ""
            check_text(cell, f"Row {number}, column {xl_col_to_name(column)}{sheet}")


def check_rows(rows: Iterable[Sequence[Any]], sheet_name: str = "") -> None:
    check_text(sheet_name, "A sheet's name")
    for number, cells in enumerate(rows, start=1):
        check_row(cells, number, sheet_name)
