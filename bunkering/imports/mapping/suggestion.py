"""The first reading of a layout, from its headings and its values together."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace

from bunkering.imports.drafts import SameTime
from bunkering.imports.mapping import suggest_records, suggest_voyage
from bunkering.imports.mapping.cues import OTHER_MATTER
from bunkering.imports.mapping.grid import (
    ROWS_SURVEYED,
    arranged,
    find_header,
    headings_of,
    is_date,
    runs_across,
    signature_of,
    title_of,
)
from bunkering.imports.mapping.model import ENERGY_UNITS, Kind, Mapping, Meaning
from bunkering.imports.mapping.object_cells import object_in
from bunkering.imports.mapping.relations import typical
from bunkering.imports.mapping.sample import Part, Sample
from bunkering.imports.mapping.suggest_descriptors import attach_descriptors, suggest_descriptors
from bunkering.imports.mapping.suggest_fuel import suggest_fuel
from bunkering.imports.mapping.suggest_times import suggest_hours, suggest_times
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.table import as_text
from bunkering.imports.words import Resolver

TOO_MUCH_FOR_MOST_DAYS_T = 100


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
    mapping.kind, mapping.same_time = str(kind or _kind_of(sample)), SameTime.ASK.value
    if mapping.kind == Kind.SHIPS:
        suggest_records.suggest_ships(sample)
    elif mapping.kind != Kind.NOTHING:
        _suggest_dated(sample, resolver)
        if not kind:
            _doubt_kind(sample)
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
    else:
        suggest_voyage.suggest_port(sample, resolver)
        is_notes = kind == Kind.NOTES
        (suggest_records.suggest_deliveries if is_notes else suggest_records.suggest_connections)(
            sample
        )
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


def _kind_of(sample: Sample) -> Kind:
    every = [
        series.cues for series in sample.series if series.texts and series.cues.flow != "planned"
    ]
    title = sample.title_cues

    def any_has(*hints: str) -> bool:
        return any(cues.has(*hints) for cues in every)

    fuels = [c for c in every if (c.names_fuel or c.has("grade")) and not c.has(*OTHER_MATTER)]
    burns = any(
        c.flow == "burnt" and c.unit not in ENERGY_UNITS and not c.has("shore-power") for c in every
    )
    has_distance = any_has("distance") or any(cues.unit in ("nm", "km") for cues in every)
    is_of_a_voyage = has_distance or any(
        cues.roles and (cues.unit or cues.names_fuel) for cues in every
    )
    is_dated = any(series.share(is_date) > 0.5 for series in sample.series) or any_has(
        "date", "day"
    )
    has_particulars = any_has("gross-tonnage", "deadweight", "flag", "ship-type")
    numbers = [s for s in sample.series if s.share(suggest_voyage.is_imo) > 0.5]
    is_one_a_row = numbers and len(set(numbers[0].texts)) >= 0.9 * len(numbers[0].texts)
    if (
        is_one_a_row
        and (has_particulars or not is_dated)
        and not (is_dated and (has_distance or burns))
    ):
        return Kind.SHIPS
    if not is_dated:
        return Kind.LOG if burns or is_of_a_voyage or fuels else Kind.NOTHING
    has_energy = any(cues.unit in ENERGY_UNITS or cues.has("shore-power") for cues in every)
    if (has_energy or title.has("shore-power")) and not (fuels or has_distance):
        return Kind.SHORE_POWER
    says_delivered = any_has("note", "supplier", "delivered") or _is_titled_as_deliveries(sample)
    has_stock = any(cues.flow == "stock" for cues in every)
    is_a_ledger = any(
        re.search(r"(?i)\b(consum|burn)", text) for s in sample.series for text in set(s.texts)
    )
    if (
        says_delivered
        and not (burns or is_of_a_voyage or is_a_ledger)
        and (any_has("note", "supplier") or not has_stock)
    ):
        return Kind.NOTES
    return Kind.LOG


def _is_titled_as_deliveries(sample: Sample) -> bool:
    cues = sample.title_cues
    return (cues.has("delivered", "note") or "bunker" in sample.title.lower()) and not cues.has(
        "burnt", "stock"
    )


def _doubt_kind(sample: Sample) -> None:
    """Dates, grades and tonnes alone could be fuel burnt or fuel delivered."""
    mapping, fuels = sample.mapping, sample.meaning(Meaning.FUEL)
    says_burnt = sample.title_cues.has("burnt") or sample.meaning(
        Meaning.DISTANCE,
        Meaning.STOCK,
        Meaning.CONSUMER,
        Meaning.EVENT,
        Meaning.START_DATE,
        Meaning.ROW_KIND,
    )
    if not fuels or says_burnt or any(one.cues.roles or one.cues.flow for one in fuels):
        return
    is_daily = 0 < typical(sample.gaps) <= 48
    if not is_daily or max(typical(one.figures) for one in fuels) > TOO_MUCH_FOR_MOST_DAYS_T:
        mapping.question = "Is this fuel burnt or fuel delivered? Nothing in it says which."
