"""A ship-year's full listings, which are too long for its statement."""

from collections.abc import Iterator, Mapping
from typing import Any

from fueleu.rules.assessment import Assessment
from fueleu.rules.dcs.parameters import dcs_rules
from fueleu.rules.estimates.surrogate_data import SOURCE, SurrogateData
from fueleu.rules.figures import GRAMS_PER_TONNE
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import FuelConsumer, new_year
from fueleu.rules.steps import step_rows
from fueleu.rules.vocabulary import Review
from fueleu.rules.year_records import verdicts
from fueleu.web.spreadsheets import Rows
from reports.filings import dcs_summary
from reports.planning.leg_costs import balances_by_share
from reports.presentation.fuel_lines import ORDINARY_CONSUMERS
from reports.presentation.year_view import YearView
from reports.results.identity import Identity

Row = tuple[Any, ...]


def year_sheets(
    ship: Identity,
    inputs: Inputs,
    assessment: Assessment,
    reviews: Mapping[str, Review] | None = None,
) -> dict[str, Rows]:
    """`reviews` are today's verdicts, which frozen inputs are older than."""
    facts = [("IMO number", ship.imo), ("Ship", ship.name), ("Company", ship.company)]
    facts += [("Year", str(inputs.year)), ("Rule set", inputs.rules.title)]
    figures = list(assessment.fueleu_headline())
    regime_sheets: dict[str, Rows] = {}
    for regime, headline in assessment.regime_headlines().items():
        figures.append((regime.headline_label, headline.value))
        regime_sheets |= regime.sheets(assessment.result_of(regime), inputs, ship.imo)
    if dcs_rules(inputs.year).covers(inputs.records.gross_tonnage, inputs.records.exclusion):
        regime_sheets["IMO DCS"] = dcs_summary.listing_rows(inputs, assessment)
    estimates = assessment.estimates
    return {
        "Summary": [
            ("Item", "Value"),
            *facts,
            *figures,
            *(_gap_totals(estimates) if estimates else ()),
        ],
        "Working": step_rows(YearView(assessment, inputs.rules).steps),
        "Fuels": _fuels(assessment),
        "Legs": _legs(inputs, assessment),
        "Log": _log(inputs),
        **({"Data gaps": _data_gaps(estimates)} if estimates else {}),
        "Delivery notes": _notes(
            inputs, verdicts(inputs.records, inputs.year) | dict(reviews or {})
        ),
        "Port calls": _calls(assessment),
        **regime_sheets,
        "Findings": [
            ("Severity", "Code", "Message", "At stake (EUR)"),
            *((f.severity.label, f.code, f.message, f.euros) for f in assessment.findings),
        ],
    }


def _fuels(assessment: Assessment) -> Iterator[Row]:
    yield (
        "Fuel",
        "Consumer class",
        "Basis",
        "Source",
        "Burnt (t)",
        "In scope (t)",
        "Allocated (MJ)",
        "LCV (MJ/g)",
        "Slip (%)",
        "Well-to-tank (gCO2eq/MJ)",
        "Tank-to-wake (gCO2eq/MJ)",
        "Reward factor",
        "Grade",
    )
    for use in assessment.result.fuels if assessment.result else ():
        factors = use.factors
        yield (
            factors.name,
            use.consumer.label,
            factors.basis,
            use.batch.label,
            use.eligible_t,
            use.in_scope_t,
            use.allocated_mj,
            factors.lcv,
            factors.slip_percent,
            factors.wtt,
            factors.ttw,
            factors.reward,
            use.batch.grade,
        )


def _legs(inputs: Inputs, assessment: Assessment) -> Iterator[Row]:
    yield (
        "Start (UTC)",
        "End (UTC)",
        "Kind",
        "From",
        "To",
        "Via",
        "Share",
        "Reason",
        "Source",
        "Distance (nm)",
        "Fuel (t)",
        "Shore power (kWh)",
        "In scope (MJ)",
        "Balance (t CO2eq)",
        "Estimated (h)",
        "Balance by share (t CO2eq)",
    )
    estimates = assessment.estimates or SurrogateData()
    for leg, by_share_g in zip(assessment.legs, balances_by_share(inputs, assessment), strict=True):
        yield (
            leg.start,
            leg.end,
            "Stay" if leg.is_stay else "Voyage",
            leg.origin,
            leg.destination,
            "; ".join(leg.via),
            leg.share.value,
            leg.share.reason,
            leg.share.article,
            leg.distance_nm,
            leg.fuel_t,
            leg.shore_power_kwh,
            leg.in_scope_mj,
            leg.balance_g / GRAMS_PER_TONNE,
            estimates.hours_between(leg.start, leg.end) or None,
            None if by_share_g is None else by_share_g / GRAMS_PER_TONNE,
        )


def _log(inputs: Inputs) -> Iterator[Row]:
    yield (
        "Start (UTC)",
        "End (UTC)",
        "Distance (nm)",
        "Consumer",
        "Fuel",
        "Note",
        "Mass (t)",
        "Estimated by",
    )
    notes = {note.id: note.number for note in inputs.records.notes}
    kinds = {machine.id: _consumer_name(machine) for machine in inputs.records.machines}
    for entry in inputs.records.entries:
        if entry.end > new_year(inputs.year) and entry.start < new_year(inputs.year + 1):
            method = entry.estimate and entry.estimate.method.label
            yield entry.start, entry.end, entry.distance_nm, None, None, None, None, method
            for line in entry.lines:
                consumer, note = kinds.get(line.consumer_id or 0), notes.get(line.note_id or 0)
                yield entry.start, entry.end, None, consumer, line.fuel, note, line.tonnes, method


def _consumer_name(consumer: FuelConsumer) -> str:
    """Its role, which tells a main engine from an auxiliary, and its class if that has a slip."""
    role = consumer.role.replace("-", " ").capitalize()
    if role and consumer.kind not in ORDINARY_CONSUMERS and role != consumer.kind.label:
        return f"{role} ({consumer.kind.label})"
    return role or consumer.kind.label


def _gap_totals(estimates: SurrogateData) -> Iterator[Row]:
    yield "Data gaps", SOURCE
    yield "Voyages with data gaps", estimates.voyages
    yield "Port stays with data gaps", estimates.stays
    yield "Energy from surrogate data (MJ)", estimates.energy_mj
    yield "Of which in scope (MJ)", estimates.in_scope_mj


def _data_gaps(estimates: SurrogateData) -> Iterator[Row]:
    yield (
        "Start (UTC)",
        "End (UTC)",
        "Hours",
        "Leg",
        "Reason",
        "Method",
        "Fuel (t)",
        "Energy (MJ)",
        "In scope (MJ)",
        "Working",
    )
    for entry in estimates.entries:
        yield (
            entry.start,
            entry.end,
            entry.hours,
            "; ".join(entry.legs),
            entry.estimate.reason,
            entry.estimate.method.label,
            entry.fuel_t,
            entry.energy_mj,
            entry.in_scope_mj,
            entry.estimate.working,
        )


def _notes(inputs: Inputs, reviews: Mapping[str, Review]) -> Iterator[Row]:
    yield (
        "Note",
        "Delivered (UTC)",
        "Fuel",
        "Mass (t)",
        "LCV (MJ/g)",
        "Certified intensity, E (gCO2eq/MJ)",
        "Feedstock",
        "Review of the proof",
    )
    for note in inputs.records.notes:
        for part in note.components:
            batch = part.batch
            feedstock = batch.feedstock.label if batch.feedstock else None
            values = batch.fuel, part.tonnes, batch.lcv, batch.e, feedstock
            review = reviews.get(f"component/{part.id}")
            yield note.number, note.delivered, *values, review.label if review else "Not relied on"


def _calls(assessment: Assessment) -> Iterator[Row]:
    yield "Arrival (UTC)", "Port", "Hours", "Unconnected hours", "Verdict", "Reason", "Rule of"
    if berth := assessment.berth:
        for call in berth.calls:
            hours = call.hours, call.unconnected_hours
            yield call.start, call.place, *hours, call.verdict.label, call.reason, berth.rule_year
