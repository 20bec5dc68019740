"""Parts E and F of the FuelEU report."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, grouped, hours, total
from fueleu.rules.fueleu_maritime.report import (
    Line,
    ReportedLeg,
    ReportFigures,
    fuel_of,
    summed_by_fuel,
)
from fueleu.rules.fueleu_maritime.technologies import berth_demand_kw
from fueleu.rules.records import Stop
from fueleu.rules.vocabulary import Technology
from fueleu.rules.voyages.electricity import overlap
from reports.filings.document import (
    EVERY_LEG,
    Cell,
    Entry,
    Lack,
    Value,
    figure,
    item,
    missing,
    table,
)
from reports.filings.fueleu_report_voyages import ICE, REPORTED, SHORE_POWER
from reports.filings.particulars import NOT_GIVEN
from reports.filings.subjects import ShipSubject

NO_POSITIONS = "Positions on entering and leaving ice: add them from the logbook"
NO_SUBSTITUTE_ENERGY = "Wind or solar electricity used at sea: add it from the ship's meters"
NO_DEMAND = "The ship's electrical demand at berth"
NOT_CLAIMED = "Not claimed"
PORT_LINES = (Line.IN_PORT, Line.ISLAND_PORTS, Line.OUTERMOST_PORTS)


def lacks(subject: ShipSubject) -> Iterator[Lack]:
    """What the annex asks of a few ships, and the records have no place for."""
    if _generates_on_board(subject):
        yield Lack(NO_SUBSTITUTE_ENERGY)
    if any(plan.claims_ice for plan in subject.ship.plans.all()) and _sailed_in_ice(subject):
        yield Lack(NO_POSITIONS)


def _generates_on_board(subject: ShipSubject) -> bool:
    fitted = (one for one in subject.ship.technologies.all() if one.period.touches(subject.year))
    return any(one.kind == Technology.WIND_OR_SOLAR for one in fitted)


def _sailed_in_ice(subject: ShipSubject) -> bool:
    calculation = subject.assessment.calculation
    return bool(calculation and calculation.ice and calculation.ice.ice_distance_nm)


def consumption(subject: ShipSubject, figures: ReportFigures) -> Iterator[Entry]:
    yield _connections(subject, figures)
    yield _exceptions(subject)
    yield from _fuel(figures)
    kwh = total(one.shore_power_kwh for one in figures.reported)
    in_scope_kwh = total(one.shore_power_kwh * one.leg.share.value for one in figures.reported)
    note = "" if kwh == in_scope_kwh else f"{grouped(in_scope_kwh)} kWh of it is within the scope."
    yield item("E(e)", "Electricity from shore", figure(kwh, 0, line=SHORE_POWER), "kWh", note)
    yield _factors(figures)
    yield _technologies(subject, figures)
    substitute = missing(NO_SUBSTITUTE_ENERGY) if _generates_on_board(subject) else "None on record"
    yield item("E(h)", "Substitute sources of energy used at sea", substitute)
    result = subject.assessment.result
    yield item("E(i)", "Reward factor for wind", figure(result.wind_factor if result else None, 2))


def _connections(subject: ShipSubject, figures: ReportFigures) -> Entry:
    ids = [note.id for note in subject.inputs.records.connections]
    papers = subject.ship.connections.in_bulk(ids)

    def rows(one: ReportedLeg, stop: Stop) -> Iterator[tuple[Value, ...]]:
        where = "at anchorage" if stop.at_anchorage else "at the quay"
        stay = (
            f"{grouped(hours(overlap((stop.start, stop.end), (one.start, one.end))), 1)} h {where}"
        )
        port = Cell(str(stop.place), path=subject.leg_path(one.start))
        drawn, notes = figures.electricity.at(stop), figures.electricity.notes_at(stop)
        for note in (note for note in notes if not note.is_rejected):
            paper = papers.get(note.id)

            def stated(*names: str, paper: object = paper) -> Value:
                return next(filter(None, (getattr(paper, name, "") for name in names)), NOT_GIVEN)

            connected_h = hours(note.end - note.start) if note.is_timed else drawn.hours
            yield (
                *(port, stated("terminal"), note.start, stay, _connected(connected_h)),
                *(stated("connection_point", "connection_details"), stated("allocated_power_kw")),
                *(figure(note.kwh, 0), stated("peak_power_kw"), stated("meter", "meter_end_kwh")),
            )
        if drawn.kwh and not notes:
            yield (
                *(port, NOT_GIVEN, stop.start, stay, _connected(drawn.hours), NOT_GIVEN, NOT_GIVEN),
                *(figure(drawn.kwh, 0), NOT_GIVEN, "From the log"),
            )

    columns = (
        *("Port", "Terminal or berth", "From", "Stay", "Connected (h)", "Connection point"),
        *("Allocated (kW)", "Energy (kWh)", "Peak (kW)", "Metering"),
    )
    stops = [(one, judged.stop) for one in figures.reported for judged in one.leg.stops]
    return table(
        "E(a)",
        "Shore power connections",
        columns,
        (row for one, stop in stops for row in rows(one, stop)),
        note="" if subject.assessment.berth_duty_in_force else _no_duty(subject),
        sheet="E(a) Shore power",
    )


def _connected(connected_h: Decimal) -> Value:
    return figure(connected_h, 1) if connected_h else NOT_GIVEN


def _no_duty(subject: ShipSubject) -> str:
    return f"Article 6(1) puts no duty on this ship in {subject.year}."


def _exceptions(subject: ShipSubject) -> Entry:
    berth, in_force = subject.assessment.berth, subject.assessment.berth_duty_in_force
    calls = [call for call in berth.calls if call.ground] if berth and in_force else []
    return table(
        "E(b)",
        "Exceptions from shore power",
        ("Port", "From", "At berth (h)", "Exception"),
        ((str(call.place), call.start, figure(call.hours, 1), call.reason) for call in calls),
        if_empty="None." if in_force else "None are needed.",
        sheet="E(b) Exceptions",
    )


def _fuel(figures: ReportFigures) -> Iterator[Entry]:
    fuels = figures.fuels
    columns = ("Line", "Where", *(f"{fuel} (t)" for fuel in fuels))

    def row(number: str, label: str, tonnes: dict[str, Decimal], line: str) -> tuple[Value, ...]:
        amounts = (tonnes.get(fuel, ZERO) for fuel in fuels)
        return number, label, *(figure(one, line=line if one else "") for one in amounts)

    rows = {line: row(line.value, line.label, figures.fuel_t(line), line.value) for line in Line}
    outside = rows.pop(Line.OUTSIDE)
    yield table("E(c)", "Fuel in port", columns, [rows.pop(line) for line in PORT_LINES])
    yield table("E(d)", "Fuel at sea", columns, rows.values())
    in_scope = fuel_of(figures.reported, after_shares=True)
    yield table(
        "",
        "Beside the annex: how the fuel agrees with the statement and the log",
        columns,
        [
            row("", "In scope, in port and at sea, as on the statement", in_scope, REPORTED),
            ("", *outside[1:]),
            row("", "All that is logged: E(c), E(d) and outside", fuel_of(figures.legs), EVERY_LEG),
        ],
    )


def _factors(figures: ReportFigures) -> Entry:
    columns = (
        *("Fuel", "Burnt (t)", "(1) LCV (MJ/g)", "(2) Well-to-tank (gCO2eq/MJ)"),
        *("(3) CfCO2 (g/g)", "(4) CfCH4 (g/g)", "(5) CfN2O (g/g)", "(6) Cslip (%)", "Basis"),
    )
    rows = (
        (
            f"{one.factors.name}: {one.consumer.label}" if one.consumer else one.factors.name,
            *(figure(tonnes), one.factors.lcv, figure(one.factors.wtt, 5)),
            *(one.gases.co2, one.gases.ch4, one.gases.n2o, one.gases.slip_percent),
            one.factors.basis,
        )
        for one, tonnes in figures.factors.items()
    )
    return table("E(f)", "Factors of each fuel", columns, rows)


def _technologies(subject: ShipSubject, figures: ReportFigures) -> Entry:
    records, rules, rows = subject.inputs.records, subject.inputs.rules.shore_power, []
    for one in figures.on(Line.IN_PORT):
        stop = one.leg.stops[0].stop
        if technology := records.technology_at(stop):
            used_h = max(one.hours - figures.electricity.at(stop).hours, ZERO)
            demand_kw = berth_demand_kw(records, one.start.date(), rules)
            energy = figure(demand_kw * used_h, 0) if demand_kw else missing(NO_DEMAND)
            rows.append(
                (str(stop.place), one.start, technology.kind.label, figure(used_h, 1), energy)
            )
    note = "Not metered: the ship's demand at berth, times its hours without shore power."
    return table(
        "E(g)",
        "Energy from zero-emission technology at berth",
        ("Port", "From", "Technology", "Hours", "Estimated energy (kWh)"),
        rows,
        note=note if rows else "",
        sheet="E(g) Zero emission",
    )


def ice_class(subject: ShipSubject) -> str:
    """The one that the deduction rests on, or else the plan's at the end of the period."""
    calculation = subject.assessment.calculation
    if calculation and calculation.ice:
        return calculation.ice.ice_class.label
    planned = subject.inputs.records.plan_on(date(subject.year, 12, 31)).ice_class
    return planned.label if planned else "None"


def ice(subject: ShipSubject, figures: ReportFigures) -> Iterator[Entry]:
    yield item("F(a)", "Ice class", ice_class(subject))
    labels = (
        "Entering and leaving ice",
        "Distance in ice",
        "Fuel in ice",
        "Distance of all voyages",
    )
    if not _sailed_in_ice(subject):
        yield from (item(f"F(b)({n})", label, NOT_CLAIMED) for n, label in enumerate(labels, 1))
        return
    voyages = [one for one in figures.legs if one.claims_ice and one.ice_distance_nm]
    entries = (
        entry
        for entry in sorted(subject.inputs.records.entries, key=lambda entry: entry.start)
        if entry.ice_distance_nm
        and any(overlap((entry.start, entry.end), (v.start, v.end)) > timedelta() for v in voyages)
    )
    yield table(
        "F(b)(1)",
        labels[0],
        ("Entered, at the earliest", "Left, at the latest", "Positions", "In ice (nm)"),
        ((e.start, e.end, missing(NO_POSITIONS), figure(e.ice_distance_nm, 1)) for e in entries),
        note="The times are those of the log entries that have a distance in ice.",
        sheet="F(b)(1) Ice",
    )
    in_ice_nm = total(one.ice_distance_nm for one in voyages)
    yield item("F(b)(2)", labels[1], figure(in_ice_nm, 1, line=ICE), "nm")
    burnt = summed_by_fuel(amount for one in voyages for amount in one.ice_fuel_t.items())
    rows = ((fuel, figure(tonnes, line=ICE)) for fuel, tonnes in sorted(burnt.items()))
    yield table("F(b)(3)", labels[2], ("Fuel", "Burnt (t)"), rows)
    all_nm = total(one.distance_nm for one in figures.on(Line.AT_SEA))
    note = "Part F is before each voyage's share. The statement's deduction is after it."
    yield item("F(b)(4)", labels[3], figure(all_nm, 1, line=Line.AT_SEA.value), "nm", note)
