"""Makes sure that each tonne is counted once, where totals stand beside their parts."""

from collections.abc import Sequence

from bunkering.imports.mapping.fuel_columns import FuelColumn, FuelColumns
from bunkering.imports.mapping.model import MASS_UNITS, RATES, VOLUME_UNITS, Basis
from bunkering.imports.mapping.relations import (
    Fit,
    added,
    never_below,
    parts_of,
    present,
    ratio_of,
    steps,
    tolerance_of,
)

Columns = Sequence[FuelColumn]
FEWEST_VALUES_AS_PROOF = 3


def listed(columns: Columns) -> str:
    names = [str(column) for column in columns]
    return (
        ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"
    )


def fit_of(target: Sequence[float | None], parts: Columns, roundings: int = 1) -> Fit:
    tonnes = [part.tonnes for part in parts]
    return Fit.of(target, tonnes, tolerance_of(target, tonnes, roundings))


def _may_be_one_fuel(first: FuelColumn, second: FuelColumn) -> bool:
    if not (first.kind and second.kind):
        return True
    if first.fuel.isdecimal() != second.fuel.isdecimal():
        return first.is_total or second.is_total
    words = {one.series.cues.grade_word for one in (first, second)}
    is_loose = first.is_total or second.is_total or bool(words & {"", "do"})
    return first.kind == second.kind and (len(words) == 1 or is_loose)


def may_overlap(first: FuelColumn, second: FuelColumn) -> bool:
    """Whether their headings leave it open that both hold the same tonne."""
    a, b = first.series.cues, second.series.cues
    if (
        not _may_be_one_fuel(first, second)
        or first.part_of & second.part_of
        or (first.roles and second.roles and first.roles.isdisjoint(second.roles))
        or (a.activity and b.activity and a.activity != b.activity)
        or (a.numbers and b.numbers and a.numbers != b.numbers)
        or (a.bio_percent != b.bio_percent and not (first.is_total or second.is_total))
    ):
        return False
    if a.unknown == b.unknown or first.is_total or second.is_total or first.basis != second.basis:
        return True
    # An unknown word may name a consumer of its own, unless the figures say otherwise.
    if first.roles == second.roles and a.unknown and b.unknown:
        return _is_near_copy(first, second)
    plain, qualified = (first, second) if b.unknown else (second, first)
    if not qualified.roles and plain.roles:
        return never_below(qualified.tonnes, plain.tonnes)
    return never_below(plain.tonnes, qualified.tonnes) or _is_near_copy(first, second)


def _is_near_copy(first: FuelColumn, second: FuelColumn) -> bool:
    ratio = ratio_of(first.tonnes, second.tonnes)
    return ratio is not None and 0.8 < ratio < 1.2


def drop_running_totals(found: FuelColumns, before: Sequence[int | None]) -> None:
    """Whatever its heading, a column that rises by what others hold only adds them up."""
    for column in sorted(found.burnt, key=lambda one: -one.sum):
        # Where it falls, it starts again with that row's own amount.
        rises = [
            tonnes if rise is not None and rise < 0 else rise
            for rise, tonnes in zip(steps(column.tonnes, before), column.tonnes, strict=True)
        ]
        carried = sum(
            rise is not None and rise != tonnes
            for rise, tonnes in zip(rises, column.tonnes, strict=True)
        )
        if column.basis or carried < 2 or carried * 2 < len(present(rises)):
            continue
        others = [one for one in found.burnt if one is not column and may_overlap(column, one)]
        if indexes := parts_of(rises, [one.tonnes for one in others], 2):
            found.drop(column, f"It is a running total of {listed([others[n] for n in indexes])}.")


def drop_other_forms(found: FuelColumns) -> None:
    """A volume, a rate or a running total says again what a column of tonnes says."""

    def rank(column: FuelColumn) -> tuple[bool, bool, bool]:
        is_volume = column.unit in VOLUME_UNITS or column.series.cues.has("energy")
        return column.basis in RATES, column.basis == Basis.RUNNING, is_volume

    for column in sorted(found.burnt, key=rank, reverse=True):
        plainer = [
            other
            for other in found.burnt
            if rank(other) < rank(column)
            and other.sum
            and not other.doubt
            and may_overlap(column, other)
        ]
        if not plainer:
            continue
        fit = fit_of(column.tonnes, plainer, 2)
        if (
            column.basis == Basis.RUNNING
            and column.unit not in VOLUME_UNITS
            and fit.target > 1.1 * fit.parts + 1
        ):
            column.doubt = (
                f"{column} rises by more than {listed(plainer)}. Which of them is the fuel burnt?"
            )
            continue
        form = dict.fromkeys(RATES, "a rate") | {Basis.RUNNING: "a running total or a meter"}
        what = form.get(Basis(column.basis), "the volume or the energy")
        found.drop(column, f"It is {what} of the fuel in {listed(plainer)}.")


def drop_totals(found: FuelColumns) -> None:
    """A total equals the sum of others on every row."""
    for whole in sorted(found.burnt, key=lambda one: (-one.sum, -_generality(one))):
        if whole not in found.burnt:
            continue
        offered = [
            one
            for one in found.burnt
            if one is not whole and one.kind in (whole.kind or one.kind, "")
        ]
        offered = [one for one in offered if not (one.is_confirmed and one.basis == Basis.FALLBACK)]
        parts = _parts_among(whole, [one for one in offered if may_overlap(whole, one)])
        if parts := parts or _parts_among(whole, [*offered, *found.unnamed]):
            _keep_whole_or_parts(whole, parts, found)


def _generality(column: FuelColumn) -> int:
    cues = column.series.cues
    return 4 * column.is_total + sum(
        not one for one in (column.fuel, column.roles, cues.activity, cues.numbers)
    )


def _parts_among(whole: FuelColumn, offered: Columns) -> list[FuelColumn]:
    parts = [offered[n] for n in parts_of(whole.tonnes, [one.tonnes for one in offered])]
    is_proven = len(set(present(whole.tonnes)) - {0}) >= FEWEST_VALUES_AS_PROOF
    if parts and all(may_overlap(whole, part) for part in parts):
        is_a_copy = (
            is_proven and ratio_of(whole.tonnes, added([p.tonnes for p in parts]), 0) is not None
        )
        return parts if is_a_copy or whole.is_total or len(parts) > 1 else []
    # Twin engines burn alike, so against its heading one column does not make a total.
    return parts if len(parts) > 1 and is_proven else []


def _keep_whole_or_parts(whole: FuelColumn, parts: list[FuelColumn], found: FuelColumns) -> None:
    if whole.fuel and not all(part.fuel or part.roles for part in parts):
        for part in parts:
            found.adopt(part)
            found.drop(part, f"It is a part of {whole}, which names the fuel.")
        whole.confirm(f"It equals the sum of {listed(parts)}.")
        return
    sums = added([part.tonnes for part in parts])
    where_split = [t if part_t else None for t, part_t in zip(whole.tonnes, sums, strict=True)]
    is_exact = fit_of(where_split, parts).in_sum(0.002)
    if whole.fuel and not is_exact and not all(part.fuel for part in parts):
        return  # On its other rows, the consumers burn another fuel.
    for part in parts:
        found.adopt(part)
        part.part_of.add(whole.series.position)
        part.fuel, part.roles = part.fuel or whole.fuel, part.roles or whole.roles
        if whole.fuel or part.series.cues.names_fuel:
            part.doubt = ""
        part.reason = part.reason or f"It is a part of the total in {whole}."
    if not is_exact:
        whole.doubt = (
            f"{whole} is the total of {listed(parts)} on most rows, but not on all. Which is the "
            "fuel burnt: the total or its parts?"
        )
    elif any(tonnes and not part_t for tonnes, part_t in zip(whole.tonnes, sums, strict=True)):
        whole.basis = Basis.FALLBACK
        whole.confirm(f"It is the total of {listed(parts)}, and counts only where they are empty.")
    else:
        found.drop(whole, f"It is the total of {listed(parts)}.")
        if whole.unit in MASS_UNITS and {(part.unit, part.basis) for part in parts} == {
            (whole.unit, "")
        }:
            whole.series.column.total_of = [part.series.position for part in parts]


def drop_second_breakdown(found: FuelColumns) -> None:
    """Forms often give the same fuel by consumer and again by grade. Only the grades count."""
    graded = [one for one in found.burnt if one.fuel and one.basis != Basis.FALLBACK]
    ungraded = [one for one in found.burnt if not one.fuel and one.kind in ("", "hfo")]
    if not (graded and ungraded) or any(one.roles for one in graded):
        return
    fit = fit_of(added([one.tonnes for one in graded]), ungraded)
    if fit.on_most_rows and fit.in_sum(0.03):
        for column in ungraded:
            found.drop(column, f"Its fuel is in {listed(graded)}, which name the grades.")


def settle_overlaps(found: FuelColumns) -> None:
    """Columns that split the same fuel in two ways, or that are totals without adding up."""

    def preference(column: FuelColumn) -> tuple[bool, ...]:
        cues = column.series.cues
        return (
            column.is_confirmed,
            bool(column.sum),
            not column.doubt,
            not cues.has("part"),
            bool(column.fuel),
            not column.is_total,
            bool(column.roles),
        )

    rest = sorted(
        (one for one in found.burnt if one.basis != Basis.FALLBACK), key=preference, reverse=True
    )
    kept = _take_disjoint(rest)
    while rest:
        for others in _by_rivals(_take_disjoint(rest), kept):
            rivals = [one for one in kept if any(may_overlap(one, other) for other in others)]
            if rivals:
                _settle(rivals, others, found)
            kept = [one for one in (*kept, *others) if one in found.burnt and not one.doubt]


def _take_disjoint(rest: list[FuelColumn]) -> list[FuelColumn]:
    taken: list[FuelColumn] = []
    for column in list(rest):
        if not any(may_overlap(column, other) for other in taken):
            taken.append(column)
            rest.remove(column)
    return taken


def _by_rivals(columns: Columns, kept: Columns) -> list[list[FuelColumn]]:
    """Groups the columns that overlap the same kept ones."""
    groups: list[list[FuelColumn]] = []
    for column in columns:
        rivals = [one for one in kept if may_overlap(one, column)]
        joined = [g for g in groups if any(may_overlap(r, member) for r in rivals for member in g)]
        groups = [group for group in groups if group not in joined]
        groups.append([*(member for group in joined for member in group), column])
    return groups


def _settle(kept: Columns, others: Columns, found: FuelColumns) -> None:
    kept_t, others_t = added([one.tonnes for one in kept]), added([one.tonnes for one in others])
    excess = sum(others_t) / sum(kept_t) - 1 if any(kept_t) else 1
    are_totals = all(one.is_total for one in others)
    if reason := any(others_t) and _why_already_counted(kept, others, excess):
        for other in others:
            found.drop(other, reason)
    elif (
        are_totals
        and all(one.fuel for one in others)
        and never_below(others_t, kept_t)
        and excess > 0.03
    ):
        for part in kept:
            found.drop(part, f"It is a part of {listed(others)}, which has further fuel.")
        for other in others:
            other.doubt, other.reason = (
                "",
                f"It is the total of {listed(kept)} and of further fuel.",
            )
    elif are_totals or not _are_further_consumers(kept, others, excess):
        for other in others:
            other.doubt = other.doubt or (
                f"Is the fuel in {other} also in {listed(kept)}? Their figures do not add up to "
                "each other. Leave out whichever would be counted twice."
            )


def _why_already_counted(kept: Columns, others: Columns, excess: float) -> str:
    kept_t, others_t = added([one.tonnes for one in kept]), added([one.tonnes for one in others])
    lack_grades = all(one.fuel for one in kept) and not any(one.fuel for one in others)
    are_totals = all(one.is_total for one in others)
    is_within = never_below(kept_t, others_t)
    is_outvoted = all(one.is_confirmed for one in kept) and not any(o.is_confirmed for o in others)
    if is_outvoted and (any(one.fuel for one in others) or excess < 0.03):
        return f"The figures add up without it, and its fuel is in {listed(kept)}."
    if abs(excess) <= (0.03 if lack_grades else 0.005) and (
        are_totals or lack_grades or len(kept) + len(others) > 2
    ):
        return f"It is the same fuel as in {listed(kept)}, added up in another way."
    # Consumers' columns that make up most of the grades' are their parts. A small one may be apart.
    are_consumers = lack_grades and not any(one.series.cues.unknown for one in others)
    is_most = excess > -0.5 or all(one.is_total for one in kept)
    if is_within and (
        (are_consumers and is_most) or all(one.series.cues.has("part") for one in others)
    ):
        return f"It is a part of {listed(kept)}."
    is_seldom = sum(map(bool, others_t)) * 2 < sum(map(bool, kept_t))
    exceeds_its_row = all(a >= b for a, b in zip(others_t, kept_t, strict=True) if a)
    if are_totals and is_seldom and exceeds_its_row and -0.5 < excess < 0.01:
        return f"It sums up {listed(kept)} on some rows."
    return ""


def _are_further_consumers(kept: Columns, others: Columns, excess: float) -> bool:
    """A column that is smaller than the others is not their total, and may be no part of them."""
    kept_t, others_t = added([one.tonnes for one in kept]), added([one.tonnes for one in others])
    if not (never_below(kept_t, others_t) or never_below(others_t, kept_t)):
        cross_cut = any(one.series.cues.activity and not one.roles for one in (*kept, *others))
        return not cross_cut and abs(excess) > 0.1
    if not any(one.fuel for one in others) and all(one.series.cues.activity for one in others):
        return excess > 0.5 and all(one.roles for one in others)
    are_plain = not any(one.roles or one.series.cues.activity for one in others)
    return (
        are_plain
        and all(one.roles for one in kept)
        and excess < -0.3
        and all(one.fuel for one in others)
    )
