"""Finds the columns that describe fuel: its grade, consumer, density and delivery note."""

import re
from collections.abc import Callable, Sequence

from bunkering.imports.mapping.cues import Cues, cues_of
from bunkering.imports.mapping.model import FUEL_UNITS, Kind, Meaning
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.table import as_text
from bunkering.imports.words import same_kind

DENSITY_IN_TITLE = re.compile(
    r"(?<![0-9.,])(0[.,][4-9][0-9]{1,3}|[4-9][0-9]{2}(?:[.,][0-9])?)(?![0-9])"
)


def suggest_descriptors(sample: Sample) -> None:
    is_log = sample.mapping.kind == Kind.LOG
    for series in sample.free():
        cues = series.cues
        if series.is_text and not cues.has("remark", "lubricant", "supplier"):
            _suggest_words(series, is_log=is_log)
        elif cues.has("density") and _holds_densities(series):
            series.means(Meaning.DENSITY, "Its figures are densities.")
    for series in sample.free("note"):
        is_a_figure = series.cues.unit or series.cues.has("quantity", "date", "time", "total")
        if series.texts and not is_a_figure:
            series.means(Meaning.NOTE, "Its heading says so.")
    for kinds in sample.meaning(Meaning.ROW_KIND)[:1]:
        flows = [cues_of([as_text(cell)]).flow for cell in kinds.cells]
        sample.keep_rows([n for n, flow in enumerate(flows) if flow == "burnt"])


def _holds_densities(series: Series) -> bool:
    """Of fuel, in t/m3 or kg/m3."""
    figures = [figure for figure in series.figures if figure]
    is_of_fuel = not series.cues.has("other-matter", "cargo", "lubricant")
    return is_of_fuel and bool(figures) and all(0.07 < d < 1.2 or 70 < d < 1200 for d in figures)


def _is_unit(cell: object) -> bool:
    text = as_text(cell)
    cues = cues_of([text])
    return cues.unit in FUEL_UNITS and not (cues.hints or cues.unknown or text[0].isdigit())


def _suggest_words(series: Series, *, is_log: bool) -> None:
    def share(test: Callable[[Cues], object]) -> float:
        return series.share(lambda cell: test(cues_of([as_text(cell)])))

    cues = series.cues
    if cues.has("note", "certificate", "cargo") or (is_log and cues.flow == "delivered"):
        return
    naming_fuel = share(lambda value: value.names_fuel)
    is_a_cargo = is_log and "prod" in series.heading.lower()
    flows = {cues_of([text]).flow for text in set(series.texts)}
    if series.share(_is_unit) > 0.6:
        series.means(Meaning.UNIT, "Its values are units.")
    elif naming_fuel > 0.5 or (naming_fuel and cues.has("grade")):
        series.means(Meaning.GRADE, "Its values are names of fuels.")
    elif cues.has("grade") and not (cues.unknown or is_a_cargo):
        series.means(Meaning.GRADE, "Its heading says so.")
    elif is_log and (share(lambda value: value.roles) > 0.6 or cues.has("consumer")):
        series.means(Meaning.CONSUMER, "Its values are names of consumers.")
    elif is_log and share(lambda value: value.flow) > 0.8 and {"burnt"} < flows:
        series.means(Meaning.ROW_KIND, "It tells fuel burnt from deliveries and stock.")


def describes(descriptor: Cues, quantity: Cues) -> bool:
    """Whether nothing in the two headings says that they are about different things."""
    grades = [set(map(same_kind, one.grades)) for one in (descriptor, quantity)]
    return not (
        (descriptor.roles and descriptor.roles.isdisjoint(quantity.roles))
        or (all(grades) and grades[0] != grades[1])
        or (
            descriptor.numbers
            and quantity.numbers
            and descriptor.numbers[0] not in quantity.numbers
        )
    )


def grade_column_of(series: Series, grades: Sequence[Series]) -> Series | None:
    """Of several, the one for its consumer or slot, or else the nearest to its left."""
    fitting = [one for one in grades if describes(one.cues, series.cues)]

    def rank(grade: Series) -> tuple[bool, bool, int]:
        is_its_own = bool(grade.cues.roles) or bool(grade.cues.numbers and series.cues.numbers)
        return (
            not is_its_own,
            grade.position > series.position,
            abs(grade.position - series.position),
        )

    found = min(fitting, key=rank, default=None)
    return found if found and not series.cues.grades and not series.cues.has("blend") else None


def density_in_title(sample: Sample, series: Series) -> str:
    """In kg/m3, from a line such as "Density HFO: 0.985, MGO: 0.855"."""
    found = set()
    for line in [series.heading, *sample.parts[0].title]:
        if cues_of([line]).has("density"):
            *pieces, _ = DENSITY_IN_TITLE.split(line)
            for words, figure in zip(pieces[::2], pieces[1::2], strict=True):
                named = set(map(same_kind, cues_of([words[-40:]]).grades))
                if not named or not series.cues.grades or same_kind(series.cues.grades[0]) in named:
                    density = float(figure.replace(",", "."))
                    found.add(f"{density * 1000 if density < 2 else density:g}")
    return found.pop() if len(found) == 1 else ""


def attach_descriptors(sample: Sample) -> None:
    """Says which columns of fuel each column of densities or notes is for."""
    grades = sample.meaning(Meaning.GRADE)
    for meaning in (Meaning.DENSITY, Meaning.NOTE):
        found = sample.meaning(meaning)
        for series in found:
            slot = grade_column_of(series, grades) if len(found) > 1 < len(grades) else None
            series.column.fuel = str(slot.position) if slot else series.cues.grade
            series.column.role = series.cues.role
    for series in sample.meaning(Meaning.NOTE) if sample.mapping.kind == Kind.LOG else ():
        if _marks_deliveries(series, sample):
            series.leave_out("It names the notes of deliveries, not the fuel in use.")
    quantities = sample.meaning(Meaning.FUEL, Meaning.STOCK, Meaning.DELIVERED)
    for series in grades:
        if str(series.position) not in {one.column.fuel for one in quantities}:
            series.leave_out("The columns of fuel name their own grades.")


def _marks_deliveries(notes: Series, sample: Sample) -> bool:
    if re.search(r"(?i)\buse|burn|cons", notes.heading):
        return False
    filled = [bool(as_text(cell)) for cell in notes.cells]
    burning = [[bool(t) for t in one.figures] for one in sample.meaning(Meaning.FUEL)]
    return not any(
        any(rows) and sum(a and b for a, b in zip(filled, rows, strict=True)) * 2 > sum(rows)
        for rows in burning
    )
