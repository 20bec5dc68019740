"""A ship-year's full listings, which are too long for its statement."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from fueleu.rules.assessment import Assessment
from fueleu.rules.figures import GRAMS_PER_TONNE, plain, total
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import new_year
from fueleu.rules.voyages.electricity import electricity_of
from fueleu.web.spreadsheets import Rows
from reports.presentation.year_view import YearView
from reports.results.identity import Identity

Row = tuple[Any, ...]


def year_sheets(ship: Identity, inputs: Inputs, assessment: Assessment) -> dict[str, Rows]:
    facts = [("IMO number", ship.imo), ("Ship", ship.name), ("Company", ship.company)]
    facts += [("Year", str(inputs.year)), ("Rule set", inputs.rules.title)]
    steps = YearView(assessment, inputs.rules).steps
    return {
        "Summary": [("Item", "Value"), *facts, *assessment.headline()],
        "Working": [
            ("Step", "How", "Result", "Unit", "Source"),
            *((step.title, step.how, step.value, step.unit, step.source) for step in steps),
        ],
        "Fuels": _fuels(assessment),
        "Legs": _legs(assessment),
        "Log": _log(inputs),
        "Delivery notes": _notes(inputs),
        "Port calls": _calls(assessment),
        "IMO DCS": _dcs(ship, inputs, assessment),
        "EU ETS": _ets(assessment),
        "Findings": [
            ("Severity", "Code", "Message", "EUR"),
            *((f.severity.label, f.code, f.message, f.euros) for f in assessment.findings),
        ],
    }


def _fuels(assessment: Assessment) -> Iterator[Row]:
    yield (
        *("Fuel", "Consumer", "Basis", "Source", "Burnt (t)", "In scope (t)", "Allocated (MJ)"),
        *("LCV (MJ/g)", "Slip (%)", "WtT (gCO2eq/MJ)", "TtW (gCO2eq/MJ)", "Reward"),
    )
    for use in assessment.result.fuels if assessment.result else ():
        factors = use.factors
        yield (
            *(factors.name, use.consumer.label, factors.basis, use.batch.label),
            *(use.eligible_t, use.in_scope_t, use.allocated_mj),
            *(factors.lcv, factors.slip_percent, factors.wtt, factors.ttw, factors.reward),
        )


def _legs(assessment: Assessment) -> Iterator[Row]:
    yield (
        *("Start (UTC)", "End (UTC)", "Kind", "From", "To", "Via", "Share", "Reason", "Source"),
        *("Distance (nm)", "Fuel (t)", "Shore power (kWh)", "In scope (MJ)", "Balance (t CO2eq)"),
    )
    for leg in assessment.legs:
        yield (
            *(leg.start, leg.end, "Stay" if leg.is_stay else "Voyage", leg.origin, leg.destination),
            *("; ".join(leg.via), leg.share.value, leg.share.reason, leg.share.article),
            *(leg.distance_nm, leg.fuel_t, leg.shore_power_kwh, leg.in_scope_mj),
            leg.balance_g / GRAMS_PER_TONNE,
        )


def _log(inputs: Inputs) -> Iterator[Row]:
    yield "Start (UTC)", "End (UTC)", "Distance (nm)", "Consumer", "Fuel", "Note", "Mass (t)"
    notes = {note.id: note.number for note in inputs.records.notes}
    kinds = {machine.id: machine.kind.label for machine in inputs.records.machines}
    for entry in inputs.records.entries:
        if entry.end > new_year(inputs.year) and entry.start < new_year(inputs.year + 1):
            yield entry.start, entry.end, entry.distance_nm
            for line in entry.lines:
                consumer, note = kinds.get(line.consumer_id or 0), notes.get(line.note_id or 0)
                yield entry.start, entry.end, None, consumer, line.fuel, note, line.tonnes


def _notes(inputs: Inputs) -> Iterator[Row]:
    yield "Note", "Delivered (UTC)", "Fuel", "Mass (t)", "LCV (MJ/g)", "E", "Feedstock", "Review"
    for note in inputs.records.notes:
        for part in note.components:
            batch = part.batch
            values = batch.fuel, part.tonnes, batch.lcv, batch.e, batch.feedstock
            yield note.number, note.delivered, *values, part.review.label


def _calls(assessment: Assessment) -> Iterator[Row]:
    yield "Arrival (UTC)", "Port", "Hours", "Unconnected hours", "Verdict", "Reason", "Rule of"
    if berth := assessment.berth:
        for call in berth.calls:
            hours = call.hours, call.unconnected_hours
            yield call.start, call.place, *hours, call.verdict.label, call.reason, berth.rule_year


def _dcs(ship: Identity, inputs: Inputs, assessment: Assessment) -> Iterator[Row]:
    """The items of MARPOL Annex VI, Appendix IX. The flag State files them in its own form."""
    yield "Item", "Detail", "Value"
    if (cii := assessment.cii) is None:
        return
    year, records = inputs.year, inputs.records
    plan = records.plan_on(date(year, 12, 31))
    yield "IMO number", None, ship.imo
    yield "Period", "Partial log" if cii.is_partial else None, f"{year}-01-01 to {year}-12-31"
    yield "Ship type", None, cii.cii_type.label
    yield "Gross tonnage", None, ship.gross_tonnage
    yield "Deadweight (t)", None, records.particulars.deadweight
    yield "Main engine power (kW)", None, records.main_engine_power_kw(date(year, 12, 31))
    yield "Ice class", None, plan.ice_class
    for line in cii.fuels:
        yield (
            "Fuel (t)",
            f"{line.carbon.name}; {line.consumers}; Cf {plain(line.carbon.cf)}",
            line.tonnes,
        )
    for line in cii.not_under_way:
        yield "Of which not under way (t)", line.carbon.name, line.tonnes
    yield "Distance (nm)", None, cii.totals.distance_nm
    yield "Hours under way", None, cii.hours_under_way
    yield (
        "Shore power (kWh)",
        None,
        total(d.kwh for d in electricity_of(records, year).by_stop.values()),
    )
    for unit, miles in cii.carried_miles:
        yield "Transport work", f"{unit}-miles", miles
    yield "Required CII", cii.indicator, cii.required
    yield "Attained CII", "Before corrections", cii.attained
    yield "Attained CII", "After corrections", cii.corrected
    yield "Rating", None, cii.rating
    for name, value in cii.trials:
        yield "Trial indicator", name, value


def _ets(assessment: Assessment) -> Iterator[Row]:
    yield (
        "Start (UTC)",
        "End (UTC)",
        "Leg",
        "Share",
        "Reason",
        "Before the share (t)",
        "Allowances (t)",
    )
    for leg in assessment.ets.legs if assessment.ets else ():
        yield (
            leg.start,
            leg.end,
            leg.title,
            leg.share,
            leg.reason,
            leg.chargeable_t,
            leg.allowances_t,
        )
