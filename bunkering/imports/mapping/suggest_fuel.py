"""Decides which columns of a log are fuel burnt, and of which fuel, or asks."""

from bunkering.imports.mapping.fuel_columns import (
    MOST_T_A_DAY,
    FuelColumn,
    FuelColumns,
    fuel_column,
    sorted_columns,
    tonnes_a_day,
    why_no_fuel,
)
from bunkering.imports.mapping.fuel_overlaps import (
    drop_other_forms,
    drop_running_totals,
    drop_second_breakdown,
    drop_totals,
    listed,
    settle_overlaps,
)
from bunkering.imports.mapping.fuel_stocks import confirm_by_stocks, question_unconfirmed_stocks
from bunkering.imports.mapping.model import FROM_NOTE, MASS_UNITS, Basis, Meaning
from bunkering.imports.mapping.relations import Shape, added, parts_of, present, ratio_of
from bunkering.imports.mapping.sample import Sample
from bunkering.imports.mapping.suggest_descriptors import describes
from bunkering.imports.words import Group, blend_of, same_kind, squeezed

A_DAY_BY_SHIPS_CLOCK = (22, 26)


def suggest_fuel(sample: Sample) -> None:
    found = sorted_columns(sample)
    for column in (*found.burnt, *found.stocks, *found.deliveries):
        column.fuel = column.fuel or fuel_by_heading(column, sample)
    _prefer_differences(found, sample)
    drop_running_totals(found, sample.before)
    _drop_what_no_ship_burns(found, sample)
    drop_other_forms(found)
    if any(column.series.cues.activity and not column.fuel for column in found.burnt):
        drop_second_breakdown(found)  # Before one grade's total lends its fuel to a few of them.
    drop_totals(found)
    drop_second_breakdown(found)
    confirm_by_stocks(found, sample)
    settle_overlaps(found)
    for column in found.burnt:
        column.fuel = column.fuel or _fuel_by_context(column, found, sample)
    question_unconfirmed_stocks(found, sample)
    for column in found.burnt:
        _count(column, found, sample)
    _keep_stocks(found, sample)
    for column in found.unnamed:
        _ask_if_it_may_be_fuel(column, found, sample)
    _ask_about_lone_estimates(found, sample)
    for series in sample.free():
        is_burnt = series.cues.flow == "burnt" or (series.cues.grades and not series.cues.flow)
        if (
            is_burnt
            and not why_no_fuel(series)
            and series.share(lambda c: str(c)[:1].isdigit()) > 0.5
        ):
            fuel_column(series, sample).means(Meaning.FUEL, "")
            series.column.question = f"Is {series} fuel burnt? Its cells are not plain numbers."


def _prefer_differences(found: FuelColumns, sample: Sample) -> None:
    """A column that holds a meter's rises also has the first row's, which the meter cannot give."""
    for meter in [one for one in found.burnt if one.basis == Basis.RUNNING]:
        for series in (
            one for one in sample.series if one.cues.flow == "planned" and one.is_numeric
        ):
            column = fuel_column(series, sample)
            if parts_of(meter.tonnes, [column.tonnes], 2):
                column.fuel, column.roles = column.fuel or meter.fuel, column.roles or meter.roles
                column.confirm(f"It holds the rises of {meter}.")
                found.drop(meter, f"It is a meter, whose rises are in {column}.")
                found.burnt.append(column)
                break


def _drop_what_no_ship_burns(found: FuelColumns, sample: Sample) -> None:
    """Hundreds of tonnes under a vague heading, beside fuel burnt, are cargo or stock."""
    too_much = [one for one in found.burnt if tonnes_a_day(one, sample) > MOST_T_A_DAY]
    for column in too_much:
        others = [one for one in found.burnt if one not in too_much and one.sum]
        has_own_fuel = any(column.kind in ("", one.kind) for one in others)
        if has_own_fuel and not (column.roles or column.series.cues.flow or column.basis):
            found.burnt.remove(column)
            found.unnamed.append(column)


def fuel_by_heading(column: FuelColumn, sample: Sample) -> str:
    """A blend that the heading spells out, or a word that the company has given a meaning."""
    cues = column.series.cues
    words = [*cues.unknown, *([f"b{cues.bio_percent}"] if cues.bio_percent else [])]
    remembered = (sample.options.words.get((Group.FUEL, squeezed(word)), "") for word in words)
    if (
        cues.bio_percent
        and len(cues.grades) == 1
        and same_kind(cues.grades[0]) in ("hfo", "lfo", "mdo")
    ):
        spelt_out = blend_of(cues.grades[0], cues.bio_percent, "biodiesel")
        return "" if sample.meaning(Meaning.NOTE) else spelt_out
    return next((fuel for fuel in remembered if fuel not in ("", "none")), "")


def _fuel_by_context(column: FuelColumn, found: FuelColumns, sample: Sample) -> str:
    cues = column.series.cues
    notes = [one for one in sample.meaning(Meaning.NOTE) if describes(one.cues, cues)]
    if notes and all(note or not t for t, note in zip(column.tonnes, notes[0].cells, strict=True)):
        return FROM_NOTE if column.sum else ""
    if cues.has("blend", "biofuel", "gas") or cues.grades:
        return ""
    stocked = {
        one.fuel
        for one in found.stocks
        if one.fuel and (not column.kind or one.kind == column.kind)
    }
    named = {one.fuel for one in (*found.burnt, *found.stocks) if one.fuel}
    in_title = sample.title_cues.grade
    if column.kind:
        residual = [
            fuel for fuel in (*stocked, in_title, sample.options.fuel) if same_kind(fuel) == "hfo"
        ]
        return (
            residual[0]
            if len(set(residual)) == 1
            else "hfo"
            if "mdo" in named
            else sample.options.fuel
        )
    if cues.unknown and named:
        return ""  # The unknown word may be a grade.
    if in_title and named <= {in_title}:
        return in_title
    return sample.options.fuel or (stocked.pop() if len(named) == len(stocked) == 1 else "")


def _count(column: FuelColumn, found: FuelColumns, sample: Sample) -> None:
    if column.basis == Basis.DAILY_RATE:
        low, high = A_DAY_BY_SHIPS_CLOCK
        gaps = present(sample.gaps)
        column.basis = ""
        if sum(low <= hours <= high for hours in gaps) < 0.95 * len(gaps):
            column.doubt = column.doubt or (
                f"Is {column} each row's own amount, or a rate for 24 hours? The rows are not "
                "all a day long."
            )
    cues = column.series.cues
    if sample.meaning(Meaning.START_DATE) and sample.meaning(Meaning.DATE) and not column.basis:
        column.basis = Basis.IN_PORT if cues.has("in-port") or cues.activity == "port" else ""
    column.means(Meaning.FUEL, column.reason or "Its heading says so, and its figures fit.")
    column.series.column.question = _question_about(column, found, sample)


def _question_about(column: FuelColumn, found: FuelColumns, sample: Sample) -> str:
    cues = column.series.cues
    if column.doubt:
        return column.doubt
    if column.lacks_density:
        return f"{column} is a volume. What is the fuel's density?"
    a_day = tonnes_a_day(column, sample)
    if a_day > MOST_T_A_DAY and column.basis != Basis.STOCK:
        return f"Is {column} fuel burnt, and in which unit? It would be {a_day:,.0f} t a day."
    if not column.fuel:
        if cues.has("blend", "biofuel"):
            return f"Which fuel is {column}? Map it to a blend, or to a column of delivery notes."
        return f"Which fuel is {column}? Its heading names no fuel that is known (--fuel)."
    if cues.unknown and not (cues.roles or column.is_confirmed or column.reason):
        return _question_about_unknown_words(column, found)
    return ""


def _question_about_unknown_words(column: FuelColumn, found: FuelColumns) -> str:
    """A word that every column has may be another language's "consumption"."""
    others = [one for one in found.burnt if one is not column and one.sum]
    unknown = set(column.series.cues.unknown)
    if all(unknown <= set(one.series.cues.unknown) for one in others):
        return ""
    is_derived = (
        len(set(present(column.tonnes))) > 4
        and (ratio_of(column.tonnes, added([o.tonnes for o in others]), 0.02) or 0) > 0.7
    )
    if is_derived:
        return f"Is {column} further fuel burnt? Its figures follow the other columns' sum."
    return "" if column.series.cues.flow else f"Is {column} fuel burnt? Its heading does not say."


def _keep_stocks(found: FuelColumns, sample: Sample) -> None:
    """A closing stock is stored, for the check of fuel on board against deliveries."""
    stored = set()
    from_stock = [one.kind for one in found.burnt if one.basis == Basis.STOCK]
    for stock in found.stocks:
        if stock in found.burnt:
            continue
        is_usable = (
            stock.fuel
            and " " not in stock.fuel
            and stock.unit in MASS_UNITS
            and stock.series.is_all_numbers
        )
        key = stock.fuel, stock.series.cues.grade_word
        reason = stock.reason or "It is headed as a stock."
        if stock.is_confirmed and is_usable and not stock.basis and key not in stored:
            stock.means(Meaning.STOCK, reason)
            stored.add(key)
        else:
            stock.series.leave_out(f"It is fuel on board. {reason}" if stock.reason else reason)
        stock.series.column.question = stock.doubt
    for delivery in found.deliveries:
        if delivery.kind in from_stock:
            delivery.means(Meaning.DELIVERED, "It makes up the stock's rises.")
        else:
            delivery.series.leave_out("It is fuel delivered. Deliveries go in with their notes.")


def _ask_if_it_may_be_fuel(column: FuelColumn, found: FuelColumns, sample: Sample) -> None:
    cues, shape = column.series.cues, Shape.of(column.series.figures, sample.before)
    is_plausible = tonnes_a_day(column, sample) <= MOST_T_A_DAY and not shape.is_stock()
    if indexes := parts_of(column.tonnes, [one.tonnes for one in found.burnt]):
        column.series.leave_out(f"It is the total of {listed([found.burnt[n] for n in indexes])}.")
    elif is_plausible and (cues.unit in MASS_UNITS or (cues.names_fuel and not found.burnt)):
        column.means(Meaning.FUEL, "")
        column.series.column.question = (
            f"Is {column} fuel burnt, and which fuel? Its heading does not say."
        )
    else:
        column.series.leave_out("Neither its heading nor its figures show it to be fuel.")


def _ask_about_lone_estimates(found: FuelColumns, sample: Sample) -> None:
    """An estimate or a difference is left out only where that fuel is counted in another column."""
    for series in sample.series:
        cues = series.cues
        if cues.flow != "planned" or not (
            cues.grades and cues.has("burnt", "meter") and series.has_figures
        ):
            continue
        column = fuel_column(series, sample)
        counted = [one for one in found.burnt if one.kind == column.kind or one.fuel.isdecimal()]
        if not any(not (one.roles and column.roles) or one.roles & column.roles for one in counted):
            column.means(Meaning.FUEL, "")
            series.column.question = f"Is {series} fuel burnt? No other column has this fuel."
