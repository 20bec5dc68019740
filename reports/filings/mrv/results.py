"""Parts D and E of the ship's report, and the legs behind them."""

from collections.abc import Callable, Iterator
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import grouped
from fueleu.rules.mrv.cargo import Measure
from fueleu.rules.mrv.emissions import Emissions, summed
from fueleu.rules.mrv.ets_steps import STEPS, Steps
from fueleu.rules.mrv.figures import Indicator, LegKind, Mrv, MrvLeg
from reports.filings.document import (
    NOT_APPLICABLE,
    Cell,
    Entry,
    Legs,
    Note,
    Value,
    figure,
    item,
    leg,
    missing,
    table,
)
from reports.filings.mrv.shared_parts import GAS_COLUMNS, gas_cells

ALL, VOYAGES, AT_BERTH, LADEN = "D1.2", "D2.1", "D1.6", "D1.10"
KINDS = {
    LegKind.BETWEEN: ("D1.3", "E.2"),
    LegKind.DEPARTED: ("D1.4", "E.3"),
    LegKind.ARRIVED: ("D1.5", "E.4"),
    LegKind.IN_PORT: ("D1.7", "E.5"),
}
"""Each kind of leg's line in Part D, and in Part E."""
FACTOR_COLUMNS = ("CO2 (g/g)", "N2O (g/g)", "CH4 (g/g)")
NOT_REPORTED = "Not reported"
VOLUNTARY = "Voluntary."


def emissions(mrv: Mrv) -> Iterator[Entry]:
    yield table(
        "D1.1",
        "Fuel and its emission factors",
        ("Fuel", *FACTOR_COLUMNS, "Burnt (t)"),
        (
            (fuel.name, fuel.co2, fuel.n2o, fuel.ch4, figure(emitted.fuel_t, line=ALL))
            for fuel, emitted in mrv.by_fuel_type.items()
        ),
        note="The factors are after slip, so a fuel has a row for each slip.",
    )
    rows = [
        _row(ALL, "All emissions in scope", mrv.emissions),
        *(_row(KINDS[kind][0], kind.label, mrv.only(kind).emissions) for kind in LegKind),
    ]
    rows.insert(-1, _row(AT_BERTH, "In an EEA port, at berth (part of D1.7)", mrv.at_berth))
    for number, measure, label in (
        ("D1.8", Measure.PASSENGERS, "Assigned to passengers"),
        ("D1.9", Measure.MASS, "Assigned to freight"),
    ):
        assigned = mrv.assigned_to(measure) if mrv.is_ro_pax else None
        otherwise = "Unknown" if mrv.is_ro_pax else NOT_APPLICABLE
        rows.append(_row(number, label, assigned, otherwise, line=ALL))
    laden = mrv.laden()
    rows.append(_row(LADEN, "On laden voyages (voluntary)", laden.emissions if laden else None))
    yield table("D1.2-10", "Emissions", ("Item", "Where", *GAS_COLUMNS, "Fuel (t)"), rows)
    yield item("D1.11", "Fuel for cargo heating", _if_any(mrv.heating_t, ALL), "t", VOLUNTARY)
    yield item("D1.12", "Fuel for dynamic positioning", NOT_REPORTED, "t", VOLUNTARY)


def _row(
    number: str,
    label: str,
    emitted: Emissions | None,
    otherwise: str = NOT_REPORTED,
    line: str = "",
) -> tuple[Value, ...]:
    if emitted is None:
        return number, label, otherwise, *[None] * len(GAS_COLUMNS)
    return number, label, *gas_cells(emitted, line or number), figure(emitted.fuel_t)


def _if_any(amount: Decimal, line: str) -> Value:
    return figure(amount, line=line) if amount else NOT_REPORTED


def activity(mrv: Mrv, log_path: str) -> Iterator[Entry]:
    def work(number: str, label: str, measure: Measure, *, is_needed: bool) -> Entry:
        carriage = mrv.carriage(measure)
        value: Value = figure(carriage.work, 0, line=VOYAGES)
        if carriage.work is None:
            what = f"The {measure.label} on {grouped(carriage.unknown_nm)} nm, with 0 for none"
            value = missing(what, log_path) if is_needed else NOT_REPORTED
        return item(number, label, value, f"{measure.unit}-nm", f"By {measure.label}.")

    yield item("D2.1", "Distance", figure(mrv.distance_nm, 1, line=VOYAGES), "nm")
    yield item("D2.2", "Distance in ice", _if_any(mrv.ice_distance_nm, VOYAGES), "nm", VOLUNTARY)
    yield item("D2.3", "Time at sea", figure(mrv.hours_at_sea, 1, line=VOYAGES), "h")
    yield item("D2.4", "Time at sea in ice", NOT_REPORTED, "h", VOLUNTARY)
    yield work("D2.5", "Transport work", mrv.measure, is_needed=True)
    if mrv.is_ro_pax:
        yield work("D2.5", "Transport work of freight", Measure.MASS, is_needed=True)
    if second := _voluntary_measure(mrv):
        yield work("D2.6", "Second transport work (voluntary)", second, is_needed=False)
    else:
        yield item("D2.6", "Second transport work", NOT_APPLICABLE)
    yield item("D2.7", "Mean density of cargo", NOT_REPORTED, "t/m3", VOLUNTARY)


def _voluntary_measure(mrv: Mrv) -> Measure | None:
    return None if mrv.is_ro_pax else mrv.second_measure


def efficiency(mrv: Mrv) -> Iterator[Entry]:
    measures = [mrv.measure, *([Measure.MASS] if mrv.is_ro_pax else [])]
    second, laden = _voluntary_measure(mrv), mrv.laden()
    rows = [
        _indicator("D3.1(a), (c)", "kg per nm", mrv.kg_per_nm()),
        *(
            _indicator("D3.1(b), (d)", f"g per {one.unit}-nm", mrv.g_per_work(one))
            for one in measures
        ),
        _indicator("D3.1(e), (f)", "t per hour at sea (voluntary)", mrv.t_per_hour()),
        _indicator(
            "D3.2",
            "g per second transport work (voluntary)",
            mrv.g_per_work(second) if second else None,
        ),
        _indicator("D3.3", "Laden: kg per nm (voluntary)", laden.kg_per_nm() if laden else None),
        *(
            _indicator(
                "D3.3",
                f"Laden: g per {one.unit}-nm (voluntary)",
                laden.g_per_work(one) if laden else None,
            )
            for one in measures
        ),
    ]
    yield table(
        "D3.1-3",
        "Indicators",
        ("Item", "Unit", "Fuel", "CO2", "CO2e"),
        rows,
        note="Port stays and ballast voyages count, except in D3.3. There is no figure where the "
        "divisor is zero or unknown.",
    )
    yield item("D3.4", "Explanation", NOT_REPORTED, note=VOLUNTARY)


def _indicator(number: str, unit: str, indicator: Indicator | None) -> tuple[Value, ...]:
    if indicator is None:
        return number, unit, "No figure", None, None
    return (
        number,
        unit,
        *(figure(one, 4) for one in (indicator.fuel, indicator.co2, indicator.co2e)),
    )


def ets_results(mrv: Mrv, steps: Steps) -> Iterator[Entry]:
    yield table(
        "E.1",
        "Fuel, and what is zero-rated in step 1.2",
        ("Fuel", *FACTOR_COLUMNS, "Burnt (t)", "Zero-rated fuel (t)", "Zero-rated CO2 (t)"),
        (
            (
                *(fuel.name, fuel.co2, fuel.n2o, fuel.ch4, figure(one.fuel_t, line=ALL)),
                *(figure(one.zero_rated_fuel_t), figure(one.zero_rated_co2_t)),
            )
            for fuel, one in mrv.by_fuel_type.items()
        ),
    )
    by_kind: list[tuple[Value, ...]] = [
        (
            ets_line,
            f"Step 1.1: {kind.label[0].lower()}{kind.label[1:]}",
            *gas_cells(summed(one.steps[0] for one in mrv.only(kind).legs if one.steps), line),
        )
        for kind, (line, ets_line) in KINDS.items()
    ]
    totals: list[tuple[Value, ...]] = [
        (f"E.{number}", f"After step {label}", *gas_cells(left, ALL))
        for number, (label, left) in enumerate(zip(STEPS, steps, strict=True), start=6)
    ]
    yield table(
        "E.2-12",
        "The seven steps",
        ("Item", "Step", *GAS_COLUMNS),
        [*by_kind, *totals],
        note="E.3 and E.4 are not yet halved. Each company surrenders for its own period.",
    )
    if (own := mrv.own_steps) and own != steps:
        yield Note(
            "These steps include the part of the year in which a company outside this installation "
            f"had the ship. Without it, E.12 is {grouped(own[-1].co2e_t, 3)} t, as billed here."
        )


def legs(mrv: Mrv, path_of: Callable[[datetime], str]) -> Legs:
    laden = mrv.laden()
    laden_starts = {one.start for one in laden.legs} if laden else set()
    measures = list(filter(None, (mrv.measure, mrv.second_measure)))

    def lines(one: MrvLeg) -> Iterator[str]:
        yield from (ALL, KINDS[one.kind][0], VOYAGES if one.carried else AT_BERTH)
        if one.start in laden_starts:
            yield LADEN

    def work(one: MrvLeg, measure: Measure) -> Cell | None:
        if not one.carried:
            return None
        known = one.carried[measure].work
        return Cell("Unknown") if known is None else figure(known, 0)

    def values(one: MrvLeg) -> Iterator[Value]:
        yield from (one.title[0].upper() + one.title[1:], one.start, one.end, one.kind.label)
        yield from map(figure, (one.emissions.fuel_t, one.emissions.co2e_t, one.at_berth.co2e_t))
        yield from (figure(one.distance_nm, 1), figure(one.hours_at_sea, 1))
        yield from (work(one, measure) for measure in measures)
        yield figure(one.steps[-1].co2e_t) if one.steps else None

    columns = (
        *("Leg", "Start (UTC)", "End (UTC)", "Kind", "Fuel (t)", "Emissions (t CO2e)"),
        *("At berth (t CO2e)", "Distance (nm)", "At sea (h)"),
        *(f"Work by {measure.label} ({measure.unit}-nm)" for measure in measures),
        "Allowances (t)",
    )
    rows = (leg(lines(one), values(one), path_of(one.start)) for one in mrv.legs)
    return Legs(columns, tuple(rows))
