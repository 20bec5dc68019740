"""Holds the fuel burnt against the stock, which falls by it and jumps at a delivery."""

from collections.abc import Iterator

from bunkering.imports.mapping.fuel_columns import (
    MOST_T_A_DAY,
    FuelColumn,
    FuelColumns,
    tonnes_a_day,
)
from bunkering.imports.mapping.fuel_overlaps import fit_of, listed, may_overlap
from bunkering.imports.mapping.model import Basis, Meaning
from bunkering.imports.mapping.relations import Shape, added, parts_of, present, steps
from bunkering.imports.mapping.sample import Sample

Falls = list[float | None]
FEWEST_FALLS = 2
# Tanks are sounded, so a stock follows the flow meters only roughly.
ROUGHLY, TOO_FAR_APART = 0.03, 0.1


def _falls(stock: FuelColumn, found: FuelColumns, sample: Sample) -> Iterator[tuple[bool, Falls]]:
    """What each row took from the stock, as a closing stock and as an opening one."""
    rises = steps(stock.tonnes, sample.before)
    after = {before: n for n, before in enumerate(sample.before) if before is not None}
    opening = [rises[after[n]] if n in after else None for n in range(len(rises))]
    delivered = [one.tonnes for one in found.deliveries if one.kind in (stock.kind, "")]
    received = added(delivered) if delivered else [0] * len(rises)
    for is_closing, by_row in ((True, rises), (False, opening)):
        pairs = zip(by_row, received, strict=True)
        yield (
            is_closing,
            [None if rise is None or rise > 0 or got else -rise for rise, got in pairs],
        )


def _drawing_on(stock: FuelColumn, found: FuelColumns) -> list[FuelColumn]:
    """The columns that name the stock's fuel, as closely as any does."""
    counted = [one for one in found.burnt if one.basis != Basis.FALLBACK]
    word = stock.series.cues.grade_word
    if len({one.series.cues.grade_word for one in found.stocks if one.kind == stock.kind}) == 1:
        word = ""
    return [
        one
        for one in counted
        if one.kind == stock.kind and (not word or one.series.cues.grade_word in (word, ""))
    ]


def confirm_by_stocks(found: FuelColumns, sample: Sample) -> None:
    _find_unnamed_stocks(found, sample)
    for stock in found.stocks:
        named = _drawing_on(stock, found)
        unknown = [
            one
            for one in found.burnt
            if one not in named and not (one.kind and stock.kind and not one.fuel.isdecimal())
        ]
        for is_closing, falls in _falls(stock, found, sample):
            if sum(map(bool, falls)) >= FEWEST_FALLS and (
                parts := _match(falls, named, unknown, found)
            ):
                _confirm(stock, parts, named, found)
                stock.basis = "" if is_closing else Basis.STOCK
                break


def _find_unnamed_stocks(found: FuelColumns, sample: Sample) -> None:
    """Too few rows for a shape, or a heading in words that are not known."""
    for column in [*found.burnt, *found.unnamed]:
        shape = Shape.of(column.tonnes, sample.before)
        may_be_stock = shape.falls > 2 * shape.rises and shape.step < 0.2 * shape.level
        is_too_much = tonnes_a_day(column, sample) > MOST_T_A_DAY
        if (
            column.roles
            or column.series.cues.flow
            or column.basis
            or not (may_be_stock or is_too_much)
        ):
            continue
        others = [
            one
            for one in found.burnt
            if one is not column and one.kind in (column.kind or one.kind, "")
        ]
        for _, falls in _falls(column, found, sample):
            if len(set(present(falls)) - {0}) >= FEWEST_FALLS and parts_of(
                falls, [o.tonnes for o in others], 2
            ):
                (found.burnt if column in found.burnt else found.unnamed).remove(column)
                found.stocks.append(column)
                break
    for column in [
        one for one in found.burnt if not (one.roles or one.series.cues.flow or one.basis)
    ]:
        rows = [n for n, tonnes in enumerate(column.tonnes) if tonnes]
        for stock in found.stocks:
            rises = steps(stock.tonnes, sample.before)
            if rows and all(0.5 < (rises[n] or 0) / (column.tonnes[n] or 1) < 1.01 for n in rows):
                found.burnt.remove(column)
                found.deliveries.append(column)
                break


def _match(
    falls: Falls, named: list[FuelColumn], unknown: list[FuelColumn], found: FuelColumns
) -> list[FuelColumn]:
    whole = fit_of(falls, named, 2)
    are_disjoint = not any(
        may_overlap(a, b) for n, a in enumerate(named) for b in named[:n] if a.sum and b.sum
    )
    if named and whole.on_most_rows and whole.in_sum(0.002):
        return named
    for offered in (named, [*named, *unknown], [*named, *unknown, *found.unnamed]):
        if indexes := parts_of(falls, [one.tonnes for one in offered], 2):
            parts = [offered[n] for n in indexes]
            # A consumer that names no fuel takes the stock's only if it never burns another.
            is_named = all(part.fuel for part in parts)
            fit = fit_of(falls, parts, 2)
            if fit.but_for_slips(ROUGHLY) if is_named else fit.in_sum(0):
                return parts
    return (
        named
        if are_disjoint and whole.but_for_slips(ROUGHLY) and not any(one.doubt for one in named)
        else []
    )


def _confirm(
    stock: FuelColumn, parts: list[FuelColumn], named: list[FuelColumn], found: FuelColumns
) -> None:
    stock.confirm(f"It falls by {listed([part for part in parts if part.sum])}.")
    for part in parts:
        found.adopt(part)
        if part.sum:
            part.part_of.add(stock.series.position)
            is_a_blend = part.series.cues.has("blend", "biofuel")
            part.fuel = part.fuel or ("" if is_a_blend else stock.fuel)
            part.basis = "" if part.basis == Basis.DAILY_RATE else part.basis
            part.confirm(
                f"{stock} falls by it" + (", with other columns." if len(parts) > 1 else ".")
            )
    kinds = {part.fuel for part in parts}
    stock.fuel = stock.fuel or (kinds.pop() if len(kinds) == 1 else "")
    has_tanks = (
        sum(one.kind == stock.kind and bool(one.series.cues.numbers) for one in found.stocks) > 1
    )
    for other in named:
        is_small = other.sum < 0.01 * sum(part.sum for part in parts)
        is_apart = not any(other is part or may_overlap(other, part) for part in parts)
        if stock.kind and is_apart and not (is_small or has_tanks or other.is_confirmed):
            other.doubt = (
                f"Is {other} further fuel burnt? {stock} falls by {listed(parts)} without it."
            )


def question_unconfirmed_stocks(found: FuelColumns, sample: Sample) -> None:
    """Call it once each tonne is counted once. A stock that disagrees means a column misread."""
    if sample.meaning(Meaning.CONSUMER, Meaning.ROW_KIND) or any(
        one.sum and (one.doubt or one.lacks_density or tonnes_a_day(one, sample) > MOST_T_A_DAY)
        for one in found.burnt
    ):
        return
    for stock in found.stocks:
        if stock.series.cues.unknown and not stock.series.cues.names_fuel:
            continue
        rivals = [one for one in found.stocks if one.kind == stock.kind and one.sum]
        is_one_of_several = len({one.series.cues.grade_word for one in rivals}) < len(rivals)
        if (
            stock.is_confirmed
            or is_one_of_several
            or stock.series.cues.numbers
            or stock.lacks_density
        ):
            continue
        counted = [one for one in found.burnt if one.sum and one.basis != Basis.FALLBACK]
        parts = _drawing_on(stock, found) if stock.kind and not stock.fuel.isdecimal() else counted
        if any(one.fuel.isdecimal() or not one.fuel for one in counted) and parts is not counted:
            continue
        fits = [fit_of(falls, parts, 2) for _, falls in _falls(stock, found, sample)]
        if (
            fits[0].rows < FEWEST_FALLS
            or fits[0].target < 1
            or any(f.but_for_slips(TOO_FAR_APART) for f in fits)
        ):
            continue
        if not any(part.sum for part in parts):
            _burn_from(stock, found, sample)
        elif stock.kind or fits[0].target > fits[0].parts:
            stock.doubt = (
                f"{stock} falls by {fits[0].target:,.1f} t, but the same rows have "
                f"{fits[0].parts:,.1f} t in {listed(parts)}. Is a column of fuel missing or "
                "counted twice? If they are right, leave this one out."
            )


def _burn_from(stock: FuelColumn, found: FuelColumns, sample: Sample) -> None:
    """No column has this fuel as burnt, so the stock's fall must stand for it."""
    delivered = [one.tonnes for one in found.deliveries if one.kind == stock.kind]
    received = added(delivered) if delivered else [0] * len(stock.tonnes)
    rises = zip(steps(stock.tonnes, sample.before), received, strict=True)
    stock.basis, stock.reason = (
        Basis.STOCK,
        "No column has this fuel as burnt, so the fall of its stock is.",
    )
    if any(rise and rise > got + 1e-6 for rise, got in rises) or stock.series.cues.has("start"):
        stock.doubt = (
            f"Is the fall of {stock} fuel burnt? No other column has it, but where the stock "
            "rises, what was burnt is not known."
        )
    found.burnt.append(stock)
