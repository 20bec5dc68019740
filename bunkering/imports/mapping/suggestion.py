"""The first reading of a layout, from its headings and its values together."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from bunkering.imports.drafts import SameTime
from bunkering.imports.mapping import suggest_records, suggest_voyage
from bunkering.imports.mapping.grid import (
    ROWS_SURVEYED,
    arranged,
    find_header,
    headings_of,
    runs_across,
    signature_of,
    title_of,
)
from bunkering.imports.mapping.model import Kind, Mapping, Meaning
from bunkering.imports.mapping.object_cells import object_in
from bunkering.imports.mapping.sample import Part, Sample
from bunkering.imports.mapping.sheet_kind import kind_of, question_about_kind
from bunkering.imports.mapping.suggest_descriptors import attach_descriptors, suggest_descriptors
from bunkering.imports.mapping.suggest_fuel import suggest_fuel
from bunkering.imports.mapping.suggest_hours import suggest_hours
from bunkering.imports.mapping.suggest_times import suggest_times
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import as_text
from bunkering.imports.words import Resolver


def outline(
    sheet: Sheet, index: int, rows: tuple[int, int] | None = None, is_transposed: bool | None = None
) -> Mapping:
    """Which way a sheet runs and where its headings are, with no meanings yet."""
    is_transposed = runs_across(sheet) if is_transposed is None else is_transposed
    has_objects = any(object_in(cell) for row in sheet.rows[:ROWS_SURVEYED] for cell in row)
    mapping = Mapping(index, 0, 1, is_transposed=is_transposed, splits_objects=has_objects)
    turned = arranged(sheet, mapping)
    first, data = rows or find_header(turned)
    signature = signature_of(headings_of(turned, first, data))
    return replace(mapping, first_heading_row=first, first_data_row=data, signature=signature)


def suggest(sheet: Sheet, index: int, rows: tuple[int, int] | None = None) -> Mapping:
    return suggest_for([(sheet, outline(sheet, index, rows))], Options(), Resolver())


def suggest_for(
    sheets: Sequence[tuple[Sheet, Mapping]], options: Options, resolver: Resolver, kind: str = ""
) -> Mapping:
    """The sheets share their headings, and each comes with its outline. The first is filled in."""
    parts = [
        Part(
            arranged(sheet, one),
            one.first_heading_row,
            one.first_data_row,
            title_of(sheet, one.first_heading_row, one.is_transposed),
        )
        for sheet, one in sheets
    ]
    mapping = sheets[0][1]
    sample = Sample(parts, mapping, options)
    mapping.kind, mapping.same_time = str(kind or kind_of(sample)), SameTime.ASK.value
    if mapping.kind == Kind.SHIPS:
        suggest_records.suggest_ships(sample)
    elif mapping.kind != Kind.NOTHING:
        _suggest_dated(sample, resolver)
        mapping.question = "" if kind else question_about_kind(sample)
    for series in sample.free():
        series.leave_out("Neither its heading nor its values give it a meaning.")
    mapping.columns = [series.column for series in sample.series]
    return mapping


def _suggest_dated(sample: Sample, resolver: Resolver) -> None:
    kind = sample.mapping.kind
    suggest_voyage.suggest_ship(sample, resolver)
    suggest_times(sample)
    if kind != Kind.SHORE_POWER:
        suggest_descriptors(sample)
    sample.put_in_order(_keys_of(sample, resolver))
    if kind == Kind.LOG:
        suggest_voyage.suggest_event(sample)
        suggest_voyage.suggest_ports(sample, resolver)
        suggest_voyage.suggest_distance(sample)
        suggest_hours(sample)
        suggest_voyage.suggest_shore_power(sample)
        suggest_voyage.suggest_cargo(sample)
        suggest_fuel(sample)
    elif kind == Kind.NOTES:
        suggest_voyage.suggest_port(sample, resolver)
        suggest_records.suggest_deliveries(sample)
    else:
        suggest_voyage.suggest_port(sample, resolver)
        suggest_records.suggest_connections(sample)
    attach_descriptors(sample)


def _keys_of(sample: Sample, resolver: Resolver) -> list[Hashable]:
    """Rows follow each other within a ship, and within a fuel where each has a row of its own."""
    columns = sample.meaning(Meaning.IMO, Meaning.SHIP)
    of_sheet = [resolver.fleet.within(" ".join([p.sheet.name, *p.title])) for p in sample.parts]
    keys: list[Hashable] = [
        (of_sheet[sheet], *(as_text(one.cells[n]) for one in columns))
        for n, sheet in enumerate(sample.sheet_of_row)
    ]
    if len(set(zip(keys, sample.moments, strict=True))) > 0.75 * len(keys):
        return keys
    columns = sample.meaning(Meaning.GRADE, Meaning.CONSUMER, Meaning.ROW_KIND)
    return [(key, *(as_text(one.cells[n]) for one in columns)) for n, key in enumerate(keys)]
