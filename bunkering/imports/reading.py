"""Tells each file's kind from its content and hands it to its reader."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from bunkering.imports.archives import files_in, is_archive
from bunkering.imports.blank_templates import GUIDE
from bunkering.imports.content import Content
from bunkering.imports.drafts import Drafts
from bunkering.imports.mapping import Mapping, may_be_fuel
from bunkering.imports.mapping.model import Kind
from bunkering.imports.own_layouts import OwnSheet, is_readable, set_aside, suggested
from bunkering.imports.problems import NotThisFormat, Source, Unreadable
from bunkering.imports.readers import (
    ovd_bunkers,
    ovd_electricity,
    ovd_fuel,
    ovd_log,
    ship_list,
    templates,
    thetis,
)
from bunkering.imports.sheets import HeldSheets, Options, Sheet, read_sheets
from bunkering.imports.table import Table, as_text
from bunkering.imports.workbooks import is_workbook

# The ship list has the fewest marks, so it is tried last.
READERS: tuple[Any, ...] = (
    ovd_log,
    ovd_bunkers,
    ovd_electricity,
    templates.voyages,
    templates.notes,
    templates.connections,
    templates.certificates,
    templates.absences,
    templates.positions,
    templates.trades,
    ship_list,
)
MappingFor = Callable[[Sheet, int], Mapping | None]


class UnknownLayout(Unreadable):
    def __init__(self) -> None:
        kinds = "; ".join(f"{one.LAYOUT.title}: {', '.join(one.LAYOUT.marks)}" for one in READERS)
        super().__init__(
            "Its header is not one of a known format. If it is in a layout of its own, map its "
            "columns on the Import page, or give --suggest. The known formats need these columns. "
            f"{kinds}."
        )


def sheets_with_content(content: bytes | Content, options: Options) -> list[Sheet]:
    sheets = [
        sheet
        for sheet in read_sheets(content, options)
        if sheet.name != GUIDE and any(as_text(cell) for row in sheet.rows for cell in row)
    ]
    if not sheets:
        raise Unreadable("It is empty.")
    return sheets


def read_file(
    content: bytes, source: Source, options: Options, drafts: Drafts, mapping_for: MappingFor
) -> None:
    reading = Reading(options, drafts)
    reading.add(Content.of(content), source, mapping_for)
    reading.finish()


def tables_in(content: Content, options: Options) -> Iterator[list[Sheet]]:
    """The sheets of a file, or of each file in a zip, named so that they can be told apart."""
    if not is_archive(content):
        yield sheets_with_content(content, options)
        return
    for name, member in files_in(content):
        if not thetis.is_xml(member):
            yield [
                replace(one, name=one.name or name) for one in sheets_with_content(member, options)
            ]


class Reading:
    """Layouts of the user's own wait until the end, since they may name ships listed later."""

    def __init__(self, options: Options, drafts: Drafts) -> None:
        self.options, self.drafts = options, drafts
        self.waiting: list[tuple[list[OwnSheet], list[Any]]] = []
        self.held = HeldSheets()

    def add(self, content: Content, source: Source, mapping_for: MappingFor) -> None:
        if not is_archive(content):
            self._add_one(content, source, mapping_for)
            return
        for name, member in files_in(content):
            inner = replace(source, name=f"{source.name}, {name}")
            try:
                self._add_one(member, inner, mapping_for)
            except Unreadable as error:
                inner.error(str(error))

    def _add_one(self, content: Content, source: Source, mapping_for: MappingFor) -> None:
        if thetis.is_xml(content):
            thetis.read(content, source, self.drafts)
            return
        sheets, own, readers = sheets_with_content(content, self.options), [], []
        for index, sheet in enumerate(sheets):
            name = f"{source.name}, sheet {sheet.name}" if len(sheets) > 1 else source.name
            place = replace(source, name=name)
            if mapping := mapping_for(sheet, index):
                own.append(OwnSheet(sheet, index, place, mapping))
            elif reader := self._read_known(sheet, place, is_alone=len(sheets) == 1):
                readers.append(reader)
            else:
                own.append(OwnSheet(sheet, index, place))
        if not (self.options.suggest or readers or any(one.mapping for one in own)):
            if source.name.lower().endswith((".xlsx", ".xls")) and not is_workbook(content):
                raise Unreadable(
                    "It is named as a workbook, but holds plain text in no known format. "
                    "Save it again from Excel. If it is a CSV file, name it so."
                )
            raise UnknownLayout
        if own:
            held = [replace(one, sheet=self.held.hold(one.sheet)) for one in own]
            self.waiting.append((held, readers))

    def _read_known(self, sheet: Sheet, source: Source, *, is_alone: bool) -> Any:
        """The reader that took it. A form's empty output sheet is not its log."""
        for reader in READERS:
            if (row := reader.LAYOUT.header_row(sheet)) is None:
                continue
            below = islice(sheet.rows, row + 1, None)
            is_empty = not any(as_text(cell) for cells in below for cell in cells)
            if (is_empty and not is_alone) or (
                self.options.suggest and not _is_in_format(reader, sheet.rows[row])
            ):
                continue
            with suppress(NotThisFormat):
                reader.read(Table(sheet, row, reader.LAYOUT, source, self.options), self.drafts)
                return reader
        return None

    def finish(self) -> None:
        """Ship lists first, and then the rest, which may be read better for knowing their ships."""
        known = len(self.drafts.resolver.fleet.names)
        files = [self._with_mappings(*file) for file in self.waiting]
        for own in (own for file in files for own in file):
            if own.mapping and own.mapping.kind == Kind.SHIPS:
                own.read(self.options, self.drafts)
        if len(self.drafts.resolver.fleet.names) > known:
            files = [self._with_mappings(*file) for file in self.waiting]
        for own in (own for file in files for own in file):
            if own.mapping is None or own.mapping.kind == Kind.NOTHING:
                why = own.mapping.reason if own.mapping else "It is not in a known format."
                own.source.warn(f"It was not read. {why}".strip())
            if own.mapping and own.mapping.kind != Kind.SHIPS:
                own.read(self.options, self.drafts)

    def _with_mappings(self, sheets: list[OwnSheet], readers: list[Any]) -> list[OwnSheet]:
        if not self.options.suggest:
            return sheets
        found = suggested(sheets, self.options, self.drafts.resolver)
        for own, given in zip(found, sheets, strict=True):
            if given.mapping or not own.mapping:
                continue
            if readers and not is_readable(own.mapping):
                set_aside([own], "It has no dated rows of fuel or shore power.")
            elif ovd_log in readers and own.mapping.kind == Kind.LOG:
                set_aside([own], "The workbook has its log in OVD too.")
        if not readers and not any(
            own.mapping and own.mapping.kind != Kind.NOTHING for own in found
        ):
            sheets[0].source.ask(
                "What does it hold? No dates with fuel, and no ships, were found in it."
            )
        return found


def _is_in_format(reader: Any, headings: list[Any]) -> bool:
    """A sheet of the user's own often has a format's few marks, such as IMO and Date (UTC)."""
    keys = reader.LAYOUT.keys(headings)
    if reader is ovd_log:
        is_spelt_so = "date_utc" in {as_text(heading).lower() for heading in headings}
        if any(map(ovd_fuel.BURNT.fullmatch, keys)):
            return is_spelt_so or "timesincepreviousreport" in keys
        return is_spelt_so and not any(may_be_fuel(as_text(heading)) for heading in headings)
    if reader is templates.absences:
        return not any(may_be_fuel(as_text(heading)) for heading in headings)
    if reader is ship_list and set(keys) <= {*ship_list.KEYS, ""}:
        return True
    return set(reader.LAYOUT.needs) <= set(keys)
