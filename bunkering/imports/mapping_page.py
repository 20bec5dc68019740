"""The page on which someone says what each column of their own spreadsheet means."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from bunkering.imports import saved_mappings, services
from bunkering.imports.content import Content
from bunkering.imports.drafts import Drafts
from bunkering.imports.fleet import Fleet
from bunkering.imports.forms import WordsForm
from bunkering.imports.mapping.grid import arranged, headings_of
from bunkering.imports.mapping.model import Column, Kind, Mapping, faults_of
from bunkering.imports.mapping.sample import MOST_COLUMNS
from bunkering.imports.mapping.suggestion import outline, suggest_for
from bunkering.imports.mapping.words_in_use import words_in_use
from bunkering.imports.mapping_forms import ColumnForm, FileForm, HeaderForm
from bunkering.imports.own_layouts import OwnSheet, suggested
from bunkering.imports.problems import Problems, Source, Unreadable
from bunkering.imports.readers import mapped
from bunkering.imports.reading import tables_in
from bunkering.imports.sheets import HeldSheets
from bunkering.imports.table import as_text
from bunkering.imports.words import Resolver
from bunkering.models import ImportFile
from fueleu.accounts.views import user_of
from fueleu.web.actions import act
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access

__all__ = ["ColumnForm", "FileForm", "HeaderForm", "map_columns"]

ROWS_READ, ROWS_PREVIEWED, VALUES_SHOWN = 400, 8, 4


def map_columns(request: HttpRequest, pk: int) -> HttpResponse:
    file = visible_or_404(ImportFile, request, pk=pk)
    file.require(request.user, Access.EDIT)
    try:
        page = _MappingPage(request, file)
    except Unreadable as error:
        messages.error(request, f"{file}: {error}")
        return redirect(file.batch)
    return page.respond()


class _MappingPage:
    def __init__(self, request: HttpRequest, file: ImportFile) -> None:
        self.request, self.file = request, file
        self.options = replace(services.options_of(file.batch), suggest=True)
        self.resolver = Resolver(self.options.words, Fleet(services.ships_of(file.batch)))
        tables, held = tables_in(Content.stored(file.file), self.options), HeldSheets()
        self.sheets = [held.hold(one) for table in tables for one in table]
        if not self.sheets:
            raise Unreadable("It has no spreadsheet.")
        self.header = HeaderForm(request.GET or None, sheets=self.sheets)
        self.mapping = self._starting_mapping()
        self.sheet = self.sheets[self.mapping.sheet]
        self.turned = arranged(self.sheet, self.mapping)

    def _as_imported(self) -> list[Mapping]:
        """Each sheet's mapping, saved or suggested."""
        source = Source(self.file.name, None, Problems())
        own = [
            OwnSheet(sheet, n, source, saved_mappings.remembered(self.file, sheet, n))
            for n, sheet in enumerate(self.sheets)
        ]
        return [one.mapping for one in suggested(own, self.options, self.resolver) if one.mapping]

    def _starting_mapping(self) -> Mapping:
        self.every = self._as_imported()
        if not self.header.is_valid():
            return max(self.every, key=self._need_of_attention)
        given, self.header = self.header.cleaned_data, HeaderForm(sheets=self.sheets)
        usual = self.every[given["sheet"]]
        is_transposed = given["runs"] == "across" if given["runs"] else usual.is_transposed
        rows = given["first_heading_row"] - 1, given["first_data_row"] - 1
        is_as_usual = (rows, is_transposed) == (
            (usual.first_heading_row, usual.first_data_row),
            usual.is_transposed,
        )
        if given["shown"] not in (None, usual.sheet) or (
            is_as_usual and given["kind"] in ("", usual.kind)
        ):
            return usual
        sheet = self.sheets[usual.sheet]
        is_turned_now = is_transposed != usual.is_transposed and rows == (
            usual.first_heading_row,
            usual.first_data_row,
        )
        outlined = outline(sheet, usual.sheet, None if is_turned_now else rows, is_transposed)
        kind = "" if given["kind"] == usual.kind == Kind.NOTHING else given["kind"]
        return suggest_for([(sheet, outlined)], self.options, self.resolver, kind)

    def _need_of_attention(self, mapping: Mapping) -> tuple[bool, bool, bool, int]:
        is_open = bool(mapping.question) or any(column.question for column in mapping.columns)
        return (
            mapping.kind != Kind.NOTHING,
            is_open,
            mapping.kind == Kind.LOG,
            len(self.sheets[mapping.sheet].rows),
        )

    def _values(self, position: int) -> list[str]:
        rows = self.turned.rows[self.mapping.first_data_row :]
        return [text for row in rows if position < len(row) and (text := as_text(row[position]))]

    def _lines(self) -> Iterator[tuple[ColumnForm, list[str]]]:
        mapping = self.mapping
        headings = headings_of(self.turned, mapping.first_heading_row, mapping.first_data_row)[
            :MOST_COLUMNS
        ]
        mapping.columns = [*mapping.columns, *(Column() for _ in headings)][: len(headings)]
        for position in range(len(headings)) if mapping.kind != Kind.NOTHING else ():
            values = self._values(position)
            has_figures = any(value.strip("0.,-") for value in values)
            form = ColumnForm(
                self.request.POST or None,
                headings=headings,
                position=position,
                mapping=mapping,
                has_figures=has_figures,
            )
            yield form, values[:VALUES_SHOWN]

    def respond(self) -> HttpResponse:
        posted, mapping, batch = self.request.POST or None, self.mapping, self.file.batch
        given = {
            "zone": mapping.zone or batch.utc_offset,
            "time_of_day": mapping.time_of_day or batch.time_of_day,
        }
        whole = FileForm(posted, file=self.file, kind=mapping.kind, initial=asdict(mapping) | given)
        lines = list(self._lines())
        words = WordsForm(
            posted, batch=batch, words=words_in_use(self.turned, mapping, self.resolver)
        )
        faults = []
        if posted and all(
            [whole.is_valid(), words.is_valid(), *(form.is_valid() for form, _ in lines)]
        ):
            columns = [form.chosen() for form, _ in lines]
            mapping = replace(mapping, columns=columns, question="", **whole.cleaned_data)
        elif posted:
            faults = ["Correct what is marked above."]
        faults = faults or faults_of(mapping)

        def save() -> HttpResponse:
            if faults:
                raise ValidationError("The mapping is not complete yet.")
            chosen = self.file, self.sheet, mapping
            services.check_again(
                batch, by=user_of(self.request), mapped=chosen, words=words.answers()
            )
            return redirect(batch)

        if self.request.POST.get("do") == "save" and (
            response := act(self.request, {"save": (save, "")})
        ):
            return response
        self.header.initial = {
            "sheet": mapping.sheet,
            "shown": mapping.sheet,
            "kind": mapping.kind,
            "runs": "across" if mapping.is_transposed else "down",
            "first_heading_row": mapping.first_heading_row + 1,
            "first_data_row": mapping.first_data_row + 1,
        }
        alike = [
            self.sheets[one.sheet].name for one in self.every if one.signature == mapping.signature
        ]
        context = {
            "file": self.file,
            "mapping": mapping,
            "alike": alike if len(alike) > 1 else [],
            "header": self.header,
            "form": whole,
            "lines": lines,
            "words": words,
            "faults": faults,
        }
        return render(
            self.request,
            "imports/mapping.html",
            context | ({} if faults else self._preview(mapping)),
        )

    def _preview(self, mapping: Mapping) -> dict[str, Any]:
        drafts, problems = Drafts(self.resolver), Problems()
        rows = self.sheet.rows[
            : None
            if mapping.is_transposed or mapping.splits_objects
            else mapping.first_data_row + ROWS_READ
        ]
        source = Source(self.file.name, None, problems)
        mapped.read(replace(self.sheet, rows=rows), mapping, source, self.options, drafts)
        entries = [entry for ship in drafts.by_imo.values() for entry in ship.entries]
        return {
            "entries": entries[:ROWS_PREVIEWED],
            "problems": [*problems.listed_errors(), *problems.listed_warnings()][:ROWS_PREVIEWED],
        }
