"""Remembers a company's layouts by their headings."""

from dataclasses import replace

import msgspec

from bunkering.imports.mapping import Mapping, headings_of, signature_of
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
        mapping = msgspec.convert(saved.mapping, Mapping)
        if _signature(sheet, mapping) == saved.signature:
            return replace(mapping, sheet=index, imo=file.batch.imo)
    return None


def usable(file: ImportFile, sheet: Sheet, index: int) -> Mapping | None:
    mapping = remembered(file, sheet, index)
    return mapping if mapping and (mapping.imo or mapping.has("imo")) else None
