"""The page on which someone says what each column of their own spreadsheet means."""

from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from bunkering.imports import saved_mappings, services
from bunkering.imports.drafts import Drafts
from bunkering.imports.mapping import (
    FUEL,
    MEANINGS,
    UNITS,
    ZONE,
    Column,
    Mapping,
    headings_of,
    may_be_fuel,
    suggest,
)
from bunkering.imports.problems import Problems, Source, Unreadable
from bunkering.imports.readers import mapped
from bunkering.imports.reading import sheets_with_content
from bunkering.imports.sheets import Sheet
from bunkering.imports.table import as_text
from bunkering.models import ImportFile
from fueleu.accounts.views import user_of
from fueleu.rules.rulesets import fuel_choices
from fueleu.web.actions import act
from fueleu.web.forms import PlainForm
from fueleu.web.pages import visible_or_404
from fueleu.web.scoping import Access
from ships.models import FuelConsumer

ROWS_PREVIEWED, MOST_COLUMNS = 8, 500
OFFSETS = [(f"{h / 2:g}", f"UTC{h / 2:+g}") for h in range(-24, 29) if h]


class HeaderForm(PlainForm):
    sheet = forms.TypedChoiceField(coerce=int)
    shown = forms.IntegerField(widget=forms.HiddenInput, required=False)
    first_heading_row = forms.IntegerField(min_value=1, max_value=1000)
    first_data_row = forms.IntegerField(min_value=2, max_value=1001)

    def __init__(self, *args: Any, sheets: list[Sheet], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["sheet"].choices = [
            (n, sheet.name or "The only one") for n, sheet in enumerate(sheets)
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("first_data_row", 9999) <= given.get("first_heading_row", 0):
            self.add_error("first_data_row", "The data comes after the headings.")


class FileForm(PlainForm):
    imo = forms.ChoiceField(label="Ship", required=False)
    zone = forms.ChoiceField(
        label="Its times are in",
        choices=[("", "Choose"), ("0", "UTC"), (ZONE, "The zone in a column"), *OFFSETS],
    )

    def __init__(self, *args: Any, file: ImportFile, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        ships = file.batch.company.ships.values_list("imo", "name")
        fields["imo"].choices = [("", "The IMO number in a column"), *ships]


class ColumnForm(forms.Form):
    meaning = forms.ChoiceField(
        choices=[("", "Leave out"), *((key, label) for key, (label, _) in MEANINGS.items())],
        required=False,
    )
    unit = forms.ChoiceField(
        choices=[("", ""), *{unit: unit for units in UNITS.values() for unit in units}.items()],
        required=False,
    )
    fuel = forms.ChoiceField(required=False)
    role = forms.ChoiceField(
        choices=[("", "Not split"), *FuelConsumer.Role.choices], required=False
    )

    def __init__(self, *args: Any, headings: list[str], position: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.prefix = f"c{position}"
        self.heading = headings[position] or f"Column {position + 1}"
        named = [(str(n), f"Named in: {h}") for n, h in enumerate(headings) if may_be_fuel(h)][:20]
        fields: Any = self.fields
        fields["fuel"].choices = [("", ""), *fuel_choices(), *named]
        for name, field in fields.items():
            label = f"{self.heading}: {name}"
            field.widget.attrs = {"class": "form-select form-select-sm", "aria-label": label}

    def clean(self) -> None:
        meaning = self.cleaned_data.get("meaning")
        if meaning in UNITS and self.cleaned_data.get("unit") not in UNITS[meaning]:
            self.add_error(None, f"Choose its unit: {', '.join(UNITS[meaning])}.")
        if meaning == FUEL and not self.cleaned_data.get("fuel"):
            self.add_error(None, "Choose its fuel.")


def _faults(mapping: Mapping) -> list[str]:
    meanings = [column.meaning for column in mapping.columns]
    faults = [
        f'Two columns mean "{label}".'
        for key, (label, _) in MEANINGS.items()
        if key != FUEL and meanings.count(key) > 1
    ]
    needs = {
        "Choose the column that has the date.": "dateutc" in meanings,
        "Choose at least one column of fuel burnt.": FUEL in meanings,
        "Choose either the ship or the column with its IMO number.": bool(mapping.imo)
        != ("imo" in meanings),
        "Choose the column that has the time zone.": mapping.zone != ZONE or ZONE in meanings,
    }
    return faults + [message for message, met in needs.items() if not met]


def _preview(file: ImportFile, sheet: Sheet, mapping: Mapping) -> dict[str, Any]:
    drafts, problems = Drafts(), Problems()
    start = replace(sheet, rows=sheet.rows[: mapping.first_data_row + 400])
    mapped.read(
        start, mapping, Source(file.name, None, problems), services.options_of(file.batch), drafts
    )
    entries = [entry for ship in drafts.by_imo.values() for entry in ship.entries]
    return {
        "entries": entries[:ROWS_PREVIEWED],
        "problems": [*problems.errors, *problems.warnings][:8],
    }


def map_columns(request: HttpRequest, pk: int) -> HttpResponse:
    file = visible_or_404(ImportFile, request, pk=pk)
    file.require(request.user, Access.EDIT)
    try:
        with file.file.open("rb") as stream:
            sheets = sheets_with_content(stream.read(), services.options_of(file.batch))
    except Unreadable as error:
        messages.error(request, f"{file}: {error}")
        return redirect(file.batch)
    header = HeaderForm(request.GET or None, sheets=sheets)
    if header.is_valid():
        index, shown, first, data = header.cleaned_data.values()
        rows = (first - 1, data - 1) if shown in (None, index) else None
        mapping, header = suggest(sheets[index], index, rows), HeaderForm(sheets=sheets)
    else:
        saved = (saved_mappings.remembered(file, sheet, n) for n, sheet in enumerate(sheets))
        longest = max(range(len(sheets)), key=lambda n: len(sheets[n].rows))
        mapping = next(filter(None, saved), None) or suggest(sheets[longest], longest)
    header.initial = {
        "sheet": mapping.sheet,
        "shown": mapping.sheet,
        "first_heading_row": mapping.first_heading_row + 1,
        "first_data_row": mapping.first_data_row + 1,
    }
    return _page(request, file, sheets[mapping.sheet], mapping, header)


def _page(
    request: HttpRequest, file: ImportFile, sheet: Sheet, mapping: Mapping, header: HeaderForm
) -> HttpResponse:
    posted = request.POST or None
    headings = headings_of(sheet, mapping.first_heading_row, mapping.first_data_row)
    whole = FileForm(posted, file=file, initial={"imo": mapping.imo, "zone": mapping.zone})
    columns = [
        ColumnForm(posted, headings=headings, position=position, initial=asdict(column))
        for position, column in enumerate(mapping.columns[: min(len(headings), MOST_COLUMNS)])
    ]
    faults = _faults(mapping) if mapping.zone else ["Choose the time zone."]
    if posted and all([whole.is_valid(), *(form.is_valid() for form in columns)]):
        chosen = [Column(**form.cleaned_data) for form in columns]
        mapping = replace(mapping, columns=chosen, **whole.cleaned_data)
        faults = _faults(mapping)
    elif posted:
        faults = ["Correct what is marked below."]

    def save() -> HttpResponse:
        if faults:
            raise ValidationError("The mapping is not complete yet.")
        services.check_again(file.batch, by=user_of(request), mapped=(file, sheet, mapping))
        return redirect(file.batch)

    if request.POST.get("do") == "save" and (response := act(request, {"save": (save, "")})):
        return response
    samples = sheet.rows[mapping.first_data_row : mapping.first_data_row + 3]
    lines = [
        (form, [as_text(row[n]) for row in samples if n < len(row)], may_be_fuel(form.heading))
        for n, form in enumerate(columns)
    ]
    context = {"file": file, "header": header, "form": whole, "lines": lines, "faults": faults}
    return render(
        request,
        "imports/mapping.html",
        context | ({} if faults else _preview(file, sheet, mapping)),
    )
