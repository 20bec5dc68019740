"""Remembers a company's layouts by their headings."""

from dataclasses import replace

import msgspec

from bunkering.imports.mapping import Mapping, find_header, headings_of, signature_of
from bunkering.imports.problems import Unreadable
from bunkering.imports.sheets import Sheet
from bunkering.models import ColumnMapping, ImportFile


def _signature(sheet: Sheet, mapping: Mapping) -> str:
    return signature_of(headings_of(sheet, mapping.first_heading_row, mapping.first_data_row))


def remember(file: ImportFile, sheet: Sheet, mapping: Mapping) -> None:
    """The ship is not remembered, since the next file in this layout may be another's."""
    file.mapping = msgspec.to_builtins(mapping)
    file.save()
    ColumnMapping.objects.update_or_create(
        company=file.batch.company,
        signature=_signature(sheet, mapping),
        defaults={"mapping": file.mapping | {"imo": ""}},
    )


def remembered(file: ImportFile, sheet: Sheet, index: int) -> Mapping | None:
    if file.mapping:
        own = msgspec.convert(file.mapping, Mapping)
        return own if own.sheet == index else None
    for saved in ColumnMapping.objects.filter(company=file.batch.company_id):
        heading_row, data_row = find_header(sheet)
        mapping = msgspec.convert(saved.mapping, Mapping)
        moved = replace(mapping, first_heading_row=heading_row, first_data_row=data_row)
        for candidate in (mapping, moved):
            if _signature(sheet, candidate) == saved.signature:
                return replace(candidate, sheet=index, imo=file.batch.imo)
    return None


def usable(file: ImportFile, sheet: Sheet, index: int) -> Mapping | None:
    mapping = remembered(file, sheet, index)
    if mapping and not (mapping.imo or mapping.has("imo")):
        raise Unreadable("Its layout is saved. Choose its ship under Map the columns (--ship).")
    return mapping
