"""The forms of the page on which someone says what each column of their own spreadsheet means."""

from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from django import forms

from bunkering.imports.drafts import SameTime
from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.mapping.model import (
    FROM_NOTE,
    MEANINGS,
    OF_A_FUEL,
    UNITS,
    VOLUME_UNITS,
    Basis,
    Column,
    Kind,
    Mapping,
    Meaning,
)
from bunkering.imports.saved_words import blend_choices
from bunkering.imports.services import ships_of
from bunkering.imports.sheets import Sheet
from bunkering.imports.words import fuel_label
from bunkering.models import ImportFile
from bunkering.models.imports import validate_time_of_day
from fueleu.rules.rulesets import fuel_choices
from fueleu.web.forms import PlainForm
from ships.models import FuelConsumer

OFFSETS = [(f"{h / 2:g}", f"UTC{h / 2:+g}") for h in range(-24, 29) if h]
UNDECIDED = "?"
BY_THE_USER = "Chosen on the mapping page."


class HeaderForm(PlainForm):
    column = "col-6 col-lg"

    sheet = forms.TypedChoiceField(coerce=int)
    shown = forms.IntegerField(widget=forms.HiddenInput, required=False)
    kind = forms.ChoiceField(label="It holds", choices=Kind.choices(), required=False)
    runs = forms.ChoiceField(
        label="Its reports run",
        choices=[("down", "Down, a row each"), ("across", "Across, a column each")],
        required=False,
    )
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
        choices=[
            ("", "Choose"),
            ("0", "UTC"),
            (Meaning.ZONE.value, "The zone in a column"),
            *OFFSETS,
        ],
        required=False,
    )
    time_of_day = forms.CharField(
        label="Time of reports that have only a date",
        required=False,
        validators=[validate_time_of_day],
        help_text="Such as 12:00, or 24:00 if a row covers its whole day.",
    )
    same_time = forms.ChoiceField(
        label="A second row with the same time",
        choices=[
            (SameTime.ASK.value, "Ask if there is one"),
            (SameTime.REPLACE.value, "Corrects the first"),
            (SameTime.ADD.value, "Is added to the first"),
        ],
        required=False,
    )
    passes_over_undated = forms.BooleanField(
        label="Pass over rows that have figures but no date", required=False
    )

    def __init__(self, *args: Any, file: ImportFile, kind: str = Kind.LOG, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: Any = self.fields
        fields["imo"].choices = [("", "As the file names it"), *ships_of(file.batch)]
        if kind in (Kind.SHIPS, Kind.NOTHING):
            fields.clear()
        elif kind != Kind.LOG:
            del fields["same_time"]
        if kind == Kind.NOTES:
            del fields["time_of_day"]

    def clean_same_time(self) -> str:
        return self.cleaned_data["same_time"] or SameTime.REPLACE.value


class ColumnForm(forms.Form):
    meaning = forms.ChoiceField(required=False)
    unit = forms.ChoiceField(
        choices=[("", ""), *{unit: unit for units in UNITS.values() for unit in units}.items()],
        required=False,
    )
    fuel = forms.ChoiceField(required=False)
    role = forms.ChoiceField(
        label="consumer", choices=[("", "Any consumer"), *FuelConsumer.Role.choices], required=False
    )
    basis = forms.ChoiceField(label="what it holds", choices=Basis.choices(), required=False)
    density = forms.DecimalField(
        label="density (kg/m³)", min_value=Decimal("0.07"), max_value=1200, required=False
    )

    def __init__(
        self,
        *args: Any,
        headings: list[str],
        position: int,
        mapping: Mapping | None = None,
        has_figures: bool = True,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.prefix = f"c{position}"
        self.heading = headings[position] or f"Column {position + 1}"
        self.mapping = mapping or Mapping(0, 0, 1, [Column() for _ in headings])
        self.column = self.mapping.columns[position]
        self.question = self.column.question if has_figures else ""
        # A question about an empty column waits for a file that fills it.
        shown = (
            self.column.meaning if not self.column.question else UNDECIDED if has_figures else ""
        )
        self.initial = asdict(self.column) | {"meaning": shown, **self.initial}
        fields: Any = self.fields
        undecided = [(UNDECIDED, "Choose")] if self.question else []
        meanings = [(one.value, one.label) for one in MEANINGS[self.mapping.kind]]
        fields["meaning"].choices = [*undecided, ("", "Leave out"), *meanings]
        fields["fuel"].choices = self._fuel_choices(headings)
        for name, field in fields.items():
            css = (
                "form-control form-control-sm"
                if name == "density"
                else "form-select form-select-sm"
            )
            field.widget.attrs = {
                "class": css,
                "aria-label": f"{self.heading}: {field.label or name}",
            }
        fields["density"].widget.attrs |= {"placeholder": "Density, kg/m³", "step": "any"}

    def _fuel_choices(self, headings: list[str]) -> list[tuple[str, str]]:
        named = {
            str(n)
            for n, column in enumerate(self.mapping.columns)
            if column.meaning == Meaning.GRADE or may_name_fuel(headings[n])
        } | {column.fuel for column in self.mapping.columns if column.fuel.isdecimal()}
        blends = dict(blend_choices(self.heading))
        if " " in self.column.fuel:
            blends[self.column.fuel] = fuel_label(self.column.fuel)
        return [
            ("", "Which fuel?"),
            *blends.items(),
            *((n, f"Named in: {headings[int(n)]}") for n in sorted(named, key=int)[:20]),
            (FROM_NOTE, fuel_label(FROM_NOTE)),
            *fuel_choices(),
        ]

    def clean(self) -> None:
        given = self.cleaned_data
        meaning = given.get("meaning")
        if meaning == UNDECIDED:
            self.add_error(None, "Say what it means, or leave it out.")
        if meaning in UNITS and not given.get("unit"):
            given["unit"] = next(iter(UNITS[meaning]))
        if meaning in UNITS and given["unit"] not in UNITS[meaning]:
            self.add_error(None, f"Choose its unit: {', '.join(UNITS[meaning])}.")
        if meaning in OF_A_FUEL and not given.get("fuel"):
            self.add_error(None, "Choose its fuel.")

    def chosen(self) -> Column:
        given: dict[str, Any] = dict(self.cleaned_data)
        given["density"] = str(given["density"] or "")
        if not given["meaning"]:
            is_as_suggested = not self.column.meaning or (
                self.column.question and not self.question
            )
            return (
                self.column
                if is_as_suggested and not self.question
                else Column(reason=BY_THE_USER * bool(self.question))
            )
        if given["unit"] not in VOLUME_UNITS:
            given["density"] = ""
        column = replace(self.column, **given)
        return (
            column
            if column == self.column and not column.question
            else replace(column, reason=BY_THE_USER, question="", total_of=[])
        )


def may_name_fuel(heading: str) -> bool:
    cues = cues_of([heading])
    return cues.has("grade", "type") or (cues.has("fuel") and not (cues.unit or cues.flow))
