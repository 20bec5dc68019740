"""Finds the columns of bunker sheets, shore power logs and ship lists."""

from collections.abc import Callable
from math import isclose

from bunkering.imports.mapping.fuel_columns import FuelColumn, FuelColumns, fuel_column, why_no_fuel
from bunkering.imports.mapping.fuel_overlaps import (
    drop_other_forms,
    drop_totals,
    listed,
    may_overlap,
)
from bunkering.imports.mapping.model import ENERGY_UNITS, MEANINGS, Basis, Kind, Meaning
from bunkering.imports.mapping.relations import Shape, present, typical
from bunkering.imports.mapping.sample import Sample, Series
from bunkering.imports.mapping.suggest_fuel import fuel_by_heading
from bunkering.imports.mapping.suggest_voyage import is_imo
from bunkering.imports.readers import ship_list
from bunkering.imports.table import as_text
from ships.countries import flag_named
from ships.ship_types import ship_type_named

LARGEST_DELIVERY_T = 20_000
BY_HEADING = "Its heading says so."


def _first(sample: Sample, hint: str, meaning: Meaning, fits: Callable[[Series], object]) -> None:
    if found := next((one for one in sample.free(hint) if one.texts and fits(one)), None):
        found.means(meaning, BY_HEADING)


def _within(low: float, high: float) -> Callable[[Series], bool]:
    return lambda series: (
        series.is_numeric and all(low <= one <= high for one in present(series.figures))
    )


def _suggest_number(sample: Sample) -> None:
    """A column that only counts the rows does not number the notes."""
    for series in sample.meaning(Meaning.NOTE)[1:]:
        series.leave_out("Another column has the note's number.")
    if not sample.meaning(Meaning.NOTE):
        _first(
            sample,
            "number",
            Meaning.NOTE,
            lambda s: s.is_text and not s.cues.has("voyage", "meter", "clerical", "certificate"),
        )


def suggest_deliveries(sample: Sample) -> None:
    _first(sample, "supplier", Meaning.SUPPLIER, lambda series: series.is_text)
    _first(sample, "sulphur", Meaning.SULPHUR, lambda s: not s.cues.unit and _within(0, 5)(s))
    _first(sample, "intensity", Meaning.INTENSITY, _within(-200, 150))
    _first(sample, "calorific", Meaning.CALORIFIC, _within(0, 130))
    _first(sample, "bio-share", Meaning.BIO_SHARE, _within(0, 100))
    _first(sample, "certificate", Meaning.CERTIFICATE, lambda series: not series.cues.has("date"))
    for series in sample.free():
        if series.is_text and series.heading.strip().lower() == "pos":
            series.means(Meaning.CERTIFICATE, BY_HEADING)
    _suggest_number(sample)
    found = FuelColumns()
    for series in sample.free():
        cues = series.cues
        is_named = cues.names_fuel or cues.unit or cues.has("quantity", "delivered", "total")
        if not (series.is_numeric and is_named):
            continue
        if reason := why_no_fuel(series) or (
            cues.flow in ("stock", "running") and "It is fuel on board, or a running total."
        ):
            series.leave_out(reason)
        else:
            found.burnt.append(column := fuel_column(series, sample))
            column.fuel = column.fuel or fuel_by_heading(column, sample)
    drop_other_forms(found)
    drop_totals(found)
    for column in sorted(found.burnt, key=_authority):
        _suggest_delivered(column, found, sample)


def _authority(column: FuelColumn) -> tuple[bool, bool, bool]:
    """The supplier's figure counts, and not the ship's."""
    cues = column.series.cues
    is_suppliers = cues.flow == "delivered" and not (
        cues.has("ship") or "rec" in column.series.heading.lower()
    )
    return cues.has("note"), bool(cues.unit), is_suppliers


def _suggest_delivered(column: FuelColumn, found: FuelColumns, sample: Sample) -> None:
    rivals = [
        one
        for one in found.burnt
        if one is not column
        and one.sum
        and one.fuel == column.fuel
        and (may_overlap(one, column) or one.fuel.isdecimal())
    ]
    if any(_authority(one) > _authority(column) for one in rivals):
        found.drop(column, "Another column has the delivery note's own figure.")
        return
    column.fuel = column.fuel or sample.title_cues.grade or sample.options.fuel
    column.means(Meaning.DELIVERED, BY_HEADING)
    questions = {
        f"Which is the mass delivered: {listed([column, *rivals])}?": bool(rivals),
        f"{column} is a volume. What is the fuel's density?": column.lacks_density,
        f"Which fuel is {column}? Its heading names no fuel that is known.": not column.fuel,
        f"In which unit is {column}? It is too much for tonnes.": typical(column.tonnes)
        > LARGEST_DELIVERY_T,
    }
    column.series.column.question = column.doubt or next(
        (q for q, is_open in questions.items() if is_open), ""
    )


def _holds_energy(series: Series) -> bool:
    cues = series.cues
    if not (series.has_figures and series.is_numeric) or cues.has(
        "rate", "hours", "planned", "number", "derived"
    ):
        return False
    is_named = cues.has("meter", "burnt", "shore-power") and not cues.has("property")
    return cues.unit in ENERGY_UNITS if cues.unit else is_named


def suggest_connections(sample: Sample) -> None:
    _first(sample, "supplier", Meaning.SUPPLIER, lambda series: series.is_text)
    _first(
        sample, "terminal", Meaning.TERMINAL, lambda series: not series.cues.has("hours", "time")
    )
    _first(sample, "note", Meaning.NOTE, lambda series: not series.cues.unit)
    _suggest_number(sample)
    if not (sample.meaning(Meaning.START_DATE) and sample.meaning(Meaning.DATE, Meaning.TIME)):
        for hint in ("since", "hours", "time"):
            if not sample.meaning(Meaning.HOURS):
                _first(
                    sample,
                    hint,
                    Meaning.HOURS,
                    lambda one: all(h and 0 < h < 2000 for h in one.hours),
                )
    figures = list(filter(_holds_energy, sample.free()))
    first = next((one for one in figures if one.cues.has("start", "arrival")), None)
    last = next(
        (one for one in figures if one.cues.has("end", "departure") and one is not first), None
    )
    amounts = [one for one in figures if not (first and last and one in (first, last))]
    meters = [
        one
        for one in amounts
        if one.cues.has("running", "meter") and Shape.of(one.figures, sample.before).is_running(2)
    ]
    amounts = [one for one in amounts if one not in meters]
    if amounts:
        _suggest_energy(amounts)
    elif first and last:
        for series, meaning in ((first, Meaning.METER_START), (last, Meaning.METER_END)):
            series.means(
                meaning,
                "The energy is the difference of the readings.",
                unit=series.cues.unit or "kWh",
            )
    elif meters:
        meters[0].means(
            Meaning.SHORE_POWER,
            "It is a meter, so its rise is the energy.",
            unit=meters[0].cues.unit or "kWh",
            basis=Basis.RUNNING.value,
        )


def _suggest_energy(amounts: list[Series]) -> None:
    def kwh(series: Series) -> float:
        return sum(present(series.figures)) * float(ENERGY_UNITS[series.cues.unit or "kWh"])

    whole = max(amounts, key=lambda one: (one.cues.has("total"), one.cues.unit == "kWh", kwh(one)))
    whole.means(Meaning.SHORE_POWER, BY_HEADING, unit=whole.cues.unit or "kWh")
    others = [one for one in amounts if one is not whole]
    in_parts = isclose(sum(map(kwh, others)), kwh(whole), rel_tol=0.01)
    for series in others:
        if in_parts or isclose(kwh(series), kwh(whole), rel_tol=0.01):
            series.leave_out(f"Its energy is in {whole}.")
        else:
            series.means(Meaning.SHORE_POWER, "", unit=series.cues.unit or "kWh")
            series.column.question = f"Is {series} further shore power, beside {whole}?"


def _by_values(sample: Sample, meaning: Meaning, fits: Callable[[str], object]) -> Series | None:
    fitting = [one for one in sample.free() if one.share(lambda cell: fits(as_text(cell))) > 0.5]
    found = max(fitting, key=lambda one: one.cues.has("imo", "ship-type", "type"), default=None)
    if found:
        found.means(meaning, "Its values say so.")
    return found


def suggest_ships(sample: Sample) -> None:
    _by_values(sample, Meaning.IMO, is_imo)
    _by_values(sample, Meaning.SHIP_TYPE, ship_type_named)
    # A column headed "Main engine" usually has a maker's name, and not a class of Annex II.
    meanings = set(MEANINGS[Kind.SHIPS]) - {Meaning.MAIN_ENGINE, Meaning.AUXILIARY_ENGINE}
    for series in sample.free():
        key = ship_list.LAYOUT.keys([series.heading])[0]
        if key in meanings and not sample.meaning(key):
            series.means(key, BY_HEADING)
    for hint, meaning in (
        ("imo", Meaning.IMO),
        ("flag", Meaning.FLAG),
        ("ship-type", Meaning.SHIP_TYPE),
        ("type", Meaning.SHIP_TYPE),
        ("gross-tonnage", Meaning.GROSS_TONNAGE),
        ("deadweight", Meaning.DEADWEIGHT),
        ("ship", Meaning.SHIP),
        ("name", Meaning.SHIP),
    ):
        if not sample.meaning(meaning):
            _first(sample, hint, meaning, lambda series: not series.cues.roles)
    if not sample.meaning(Meaning.FLAG) and (
        flags := _by_values(sample, Meaning.FLAG, _is_country)
    ):
        is_named = "regist" in flags.heading.lower()
        flags.column.question = "" if is_named else f"Is {flags} the ship's flag?"


def _is_country(text: str) -> bool:
    return not text.isdigit() and bool(flag_named(text))
