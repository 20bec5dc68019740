"""Remembers a company's layouts by their headings."""

from collections.abc import Iterator
from dataclasses import replace

import msgspec

from bunkering.imports import limits
from bunkering.imports.mapping.grid import arranged, find_header, headings_of, signature_of
from bunkering.imports.mapping.model import Mapping
from bunkering.imports.sheets import Sheet
from bunkering.imports.table import ROWS_SEARCHED_FOR_HEADER
from bunkering.models import ColumnMapping, ImportFile


def _signature(sheet: Sheet, mapping: Mapping) -> str:
    turned = arranged(sheet, mapping)
    return signature_of(headings_of(turned, mapping.first_heading_row, mapping.first_data_row))


def remember(file: ImportFile, sheet: Sheet, mapping: Mapping) -> None:
    """The ship is not remembered, since the next file in this layout may be another's."""
    signature = _signature(sheet, mapping)
    if file.mapping and file.mapping.get("signature") != signature:
        others = [one for one in file.other_mappings if one.get("signature") != signature]
        file.other_mappings = [file.mapping, *others]
    for_company = msgspec.to_builtins(replace(mapping, signature=signature))
    # Whoever saves it has seen this file's totals.
    seen = [column | {"total_of": []} for column in for_company["columns"]]
    file.mapping = for_company | {"columns": seen}
    file.save()
    of_this_file_only = {"imo": "", "passes_over_undated": False, "date_order": ""}
    ColumnMapping.objects.update_or_create(
        company=file.batch.company,
        signature=signature,
        defaults={"mapping": for_company | of_this_file_only},
    )


def _saved(file: ImportFile) -> Iterator[Mapping]:
    """The file's own, and then the company's."""
    for own in filter(None, [file.mapping, *file.other_mappings]):
        yield msgspec.convert(own, Mapping)
    for saved in ColumnMapping.objects.filter(company=file.batch.company_id):
        mapping = msgspec.convert(saved.mapping, Mapping)
        yield replace(mapping, signature=saved.signature, imo=file.batch.imo)


def _placed(mapping: Mapping, sheet: Sheet) -> Mapping | None:
    """With the rows where this sheet has its headings, if it has them."""
    # The keys of objects may be in any row. A sheet that is too large is refused when it is held.
    is_needed_whole = mapping.splits_objects and limits.fits_own_layout(
        len(sheet.rows), sheet.cells
    )
    rows = sheet.rows[: None if is_needed_whole else mapping.first_data_row + 500]
    turned = arranged(replace(sheet, rows=rows), mapping)
    depth = mapping.first_data_row - mapping.first_heading_row
    shifted = (
        (first, first + depth) for first in range(min(ROWS_SEARCHED_FOR_HEADER, len(turned.rows)))
    )
    for first, data in (
        (mapping.first_heading_row, mapping.first_data_row),
        find_header(turned),
        *shifted,
    ):
        if signature_of(headings_of(turned, first, data)) == mapping.signature:
            return replace(mapping, first_heading_row=first, first_data_row=data)
    return None


def remembered(file: ImportFile, sheet: Sheet, index: int) -> Mapping | None:
    for mapping in _saved(file):
        if not mapping.signature and mapping.sheet == index:
            return mapping  # The first release tied a file's mapping to one sheet.
        if mapping.signature and (placed := _placed(mapping, sheet)):
            return replace(placed, sheet=index)
    return None


def usable(file: ImportFile, sheet: Sheet, index: int) -> Mapping | None:
    """Reading the sheet asks for whatever its mapping leaves open, such as the ship."""
    return remembered(file, sheet, index)
