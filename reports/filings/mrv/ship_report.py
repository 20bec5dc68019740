"""The ship's emissions report, and the partial report: Regulation (EU) 2023/2449, Annex II."""

from collections.abc import Iterator

from django.urls import reverse

from fueleu.rules.mrv.assessment import mrv_figures
from fueleu.rules.mrv.cargo import Measure
from fueleu.rules.mrv.figures import Mrv
from fueleu.rules.mrv.parameters import mrv_rules, why_outside
from fueleu.rules.records import ShipRecords, new_year
from fueleu.rules.vocabulary import Exclusion, ShipType
from reports.filings.consumers import method_lacks
from reports.filings.document import Content, Entry, Lack, Note, item, missing, part
from reports.filings.filing import ShipFiling
from reports.filings.mrv import description, results
from reports.filings.mrv.shared_parts import NEEDED, NO_CAPTURE, WORKING_COPY, verification_part
from reports.filings.mrv.subject import cargo_facts_of, period_before, ship_as_held
from reports.filings.particulars import EFFICIENCY, OWNER
from reports.filings.reach import is_beyond_eea
from reports.filings.subjects import ShipSubject
from reports.results.recomputation import inputs_of
from reports.workflow.deadlines import Due
from ships.rules_input import optional


class MrvReport(ShipFiling):
    name = "mrv-report"
    title = "EU MRV emissions report"
    source = "Regulation (EU) 2023/2449, Annex II"
    needs = (
        *("ship.port_of_registry", *EFFICIENCY, *OWNER, "ship.owner_country", "ship.mrv_plan"),
        *NEEDED,
    )

    def touches(self, subject: ShipSubject) -> bool:
        ship, year = subject.ship, subject.year
        records = ShipRecords(
            ShipType(ship.ship_type), ship.gross_tonnage, optional(Exclusion, ship.exclusion)
        )
        if subject.ship_year.is_another_companys and not subject.transferred_on:
            return False
        return not (why_outside(records, year, mrv_rules(year)) or is_beyond_eea(subject.ship_year))

    def due(self, subject: ShipSubject) -> Due:
        year, rules = subject.year, mrv_rules(subject.year)
        if day := subject.transferred_on:
            task = "Hand in the verified partial emissions report"
            return Due(self.name, rules.transfer.report_due(day), task, year, rules.transfer.source)
        return Due(self.name, rules.report.of(year), rules.report.task, year, rules.report.source)

    def other_lacks(self, subject: ShipSubject) -> Iterator[Lack]:
        if subject.ship.ship_type == ShipType.RO_PAX:
            yield from subject.particulars.lacks(["ship.passenger_fuel_percent"])
        yield from method_lacks(subject)

    def build(self, subject: ShipSubject) -> Content:
        # A part is cut from the whole year, as the EU ETS cuts it, so that the parts add up.
        inputs = inputs_of(subject.ship_year) if subject.handover else subject.inputs
        period = new_year(subject.year), new_year(subject.year + 1)
        if subject.transferred_on:
            period = period_before(subject.transferred_on, inputs)
        mrv = mrv_figures(inputs, cargo_facts_of(ship_as_held(subject)), period)
        path = (
            reverse("ship-year", args=[subject.ship.pk, subject.year]) if subject.has_ship else ""
        )
        outside = [Note("The EU ETS does not cover the ship in this period, or it has no log.")]
        return Content(
            parts=[
                part(
                    "Part A. Ship and company", description.identification(subject, inputs, period)
                ),
                verification_part(subject.particulars),
                part("Part C. Monitoring methods", description.methods(subject, inputs)),
                part("Part D. Fuel and emissions", [*_doubts(mrv, path), *results.emissions(mrv)]),
                part("Part D. Distance, time and transport work", results.activity(mrv, path)),
                part("Part D. Energy efficiency", results.efficiency(mrv)),
                part(
                    "Part E. EU ETS", results.ets_results(mrv, mrv.steps) if mrv.steps else outside
                ),
            ],
            legs=results.legs(mrv, subject.leg_path),
            notes=list(_readings(mrv, subject)),
        )


def _doubts(mrv: Mrv, path: str) -> Iterator[Entry]:
    """FuelEU's findings do not cover a ship, a year or a leg that only MRV does."""
    if mrv.doubts:
        first, more = mrv.doubts[0].message, len(mrv.doubts) - 1
        text = f"{first} There are {more} more." if more else first
        yield item("", "Records to correct first", missing(text, path))


def _readings(mrv: Mrv, subject: ShipSubject) -> Iterator[str]:
    yield WORKING_COPY
    if subject.ship_year.is_frozen:
        yield (
            "It rests on the log as it was submitted for FuelEU. Anchoring or cargo that was added "
            "since counts once the year is reopened."
        )
    yield "D1, D2 and D3 are this document's names for the three sections of Part D."
    if not mrv.legs:
        yield "The log has no voyage or stay that touches the EEA in this period."
    yield (
        "Time at sea runs from berth to berth, less the hours at anchor that the log states and "
        "the stops on the way. In port, fuel counts as at berth unless its log entry has distance."
    )
    if mrv.measure is Measure.CONTAINERS:
        yield (
            "Containers have the default weights of the Commission's guidance, and count as full "
            "unless the log says how many are."
        )
    if subject.ship.ship_type in (ShipType.CONTAINER, ShipType.OTHER):
        yield f"Transport work is by {mrv.measure.label}. Check that the monitoring plan agrees."
    if mrv.is_in_ets:
        yield NO_CAPTURE
