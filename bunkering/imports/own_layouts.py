"""Reads the sheets of one file that are in no known format, by saved or suggested mappings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from bunkering.imports.drafts import Drafts
from bunkering.imports.mapping.model import Kind, Mapping, Meaning
from bunkering.imports.mapping.suggestion import outline, suggest_for
from bunkering.imports.problems import Problems, Source
from bunkering.imports.readers import mapped
from bunkering.imports.sheets import Options, Sheet
from bunkering.imports.words import Resolver, same_kind
from fueleu.rules.figures import total

SAME_SUM = Decimal("0.02")


@dataclass
class OwnSheet:
    sheet: Sheet
    index: int
    source: Source
    mapping: Mapping | None = None
    """A saved one."""

    def read(self, options: Options, drafts: Drafts) -> None:
        assert self.mapping is not None
        mapped.read(self.sheet, self.mapping, self.source, options, drafts)


def suggested(sheets: Sequence[OwnSheet], options: Options, resolver: Resolver) -> list[OwnSheet]:
    """Each sheet with a mapping. Those that share their headings are judged together."""
    groups: dict[str, list[tuple[OwnSheet, Mapping]]] = {}
    for own in sheets:
        if own.mapping is None:
            mapping = outline(own.sheet, own.index)
            groups.setdefault(mapping.signature, []).append((own, mapping))
    layouts = []
    for group in groups.values():
        first = suggest_for([(own.sheet, mapping) for own, mapping in group], options, resolver)
        layouts.append([replace(own, mapping=_moved(first, mapping)) for own, mapping in group])
    saved = [own for own in sheets if own.mapping]
    if len(layouts) + len(saved) > 1:
        _set_aside_extras(layouts, saved, options, resolver)
    return sorted(
        [*saved, *(own for layout in layouts for own in layout)], key=lambda own: own.index
    )


def _moved(mapping: Mapping, outlined: Mapping) -> Mapping:
    rows = {
        "first_heading_row": outlined.first_heading_row,
        "first_data_row": outlined.first_data_row,
    }
    return replace(mapping, sheet=outlined.sheet, **rows)  # type: ignore[arg-type]


def is_readable(mapping: Mapping | None) -> bool:
    """Whether a sheet has anything to import, even if questions about it are open."""
    if mapping is None or mapping.kind in (Kind.NOTHING, Kind.SHIPS):
        return mapping is not None and mapping.kind == Kind.SHIPS
    is_dated = mapping.positions(Meaning.DATE, Meaning.START_DATE, Meaning.DAY)
    return bool(is_dated and mapping.positions(mapping.quantity, Meaning.METER_END))


def set_aside(layout: Sequence[OwnSheet], reason: str) -> None:
    for own in layout:
        assert own.mapping is not None
        own.mapping = replace(
            own.mapping, kind=Kind.NOTHING.value, columns=[], reason=reason, question=""
        )


@dataclass
class _Burnt:
    """What a layout's sheets hold, as far as they can be read."""

    rows: int
    start: datetime
    end: datetime
    tonnes: Counter[tuple[str, str]]
    """By ship and kind of fuel."""


def _burnt(layout: Sequence[OwnSheet], options: Options, resolver: Resolver) -> _Burnt | None:
    drafts = Drafts(Resolver(resolver.words, resolver.fleet))
    anyhow = replace(options, imo=options.imo or "?", time_of_day=options.time_of_day or "12:00")
    for own in layout:
        replace(own, source=replace(own.source, problems=Problems())).read(anyhow, drafts)
    entries = [(imo, entry) for imo, ship in drafts.by_imo.items() for entry in ship.entries]
    tonnes: Counter[tuple[str, str]] = Counter()
    for imo, entry in entries:
        for line in entry.lines:
            tonnes[imo, same_kind(line.fuel)] += line.mass_t  # type: ignore[assignment]
    ends = [entry.end for _, entry in entries]
    return _Burnt(len(entries), min(ends), max(ends), +tonnes) if entries else None


def _set_aside_extras(
    layouts: list[list[OwnSheet]], saved: list[OwnSheet], options: Options, resolver: Resolver
) -> None:
    """A workbook also has lists for its drop-downs, and summaries of its own log."""
    if saved or any(is_readable(layout[0].mapping) for layout in layouts):
        for layout in layouts:
            if not is_readable(layout[0].mapping):
                set_aside(layout, "It has no dated rows of fuel or shore power.")
    logs = [
        one
        for one in (*([saved] if saved else []), *layouts)
        if any(o.mapping and o.mapping.kind == Kind.LOG for o in one)
    ]
    found = [
        (burnt, layout)
        for layout in logs
        if len(logs) > 1 and (burnt := _burnt(layout, options, resolver))
    ]
    found.sort(key=lambda pair: (pair[1] is not saved, -pair[0].rows))
    for n, (burnt, layout) in enumerate(found):
        for other, name in _overlapping(burnt, found[:n]):
            own_t, other_t = (total(map(Decimal, one.tonnes.values())) for one in (burnt, other))
            if abs(own_t - other_t) <= SAME_SUM * other_t:
                set_aside(layout, f'It sums up the sheet "{name}".')
                break
            for own in layout:
                assert own.mapping is not None
                own.mapping.question = (
                    f'Is its fuel also on the sheet "{name}", which covers the same days? Under '
                    "Map the columns, say that it has nothing to import, or save it as it is."
                )


def _overlapping(
    burnt: _Burnt, larger: list[tuple[_Burnt, list[OwnSheet]]]
) -> Iterator[tuple[_Burnt, str]]:
    for other, layout in larger:
        shares_fuel = {fuel for _, fuel in burnt.tonnes} & {fuel for _, fuel in other.tonnes}
        ships = [{imo for imo, _ in one.tonnes} for one in (burnt, other)]
        may_be_one_ship = ships[0] & ships[1] or "?" in ships[0] | ships[1]
        if shares_fuel and may_be_one_ship and burnt.start <= other.end and other.start < burnt.end:
            yield other, layout[0].sheet.name
