"""The IMO DCS annual summary. IMO's own format is not at hand, so the numbering is our own."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse

from fueleu.rules.assessment import Assessment
from fueleu.rules.dcs.parameters import dcs_rules
from fueleu.rules.figures import ZERO, grouped, total
from fueleu.rules.inputs import Inputs
from fueleu.rules.vocabulary import MonitoringMethod
from fueleu.rules.voyages.coverage import Coverage
from fueleu.rules.voyages.hours import Cover
from reports.filings.dcs_figures import SECONDARY, UNCONFIRMED, DcsFigures
from reports.filings.document import Cell, Content, Entry, Lack, cell, item, missing, part, table
from reports.filings.filing import ShipFiling, coverage_of_subject
from reports.filings.particulars import EFFICIENCY, NOT_GIVEN
from reports.filings.subjects import ShipSubject
from reports.filings.workbook import Row, report_rows
from reports.workflow.deadlines import Due
from ships.models import FuelConsumer, Ship

INNOVATIVE = "ship.innovative_technology"
ENGINES = {
    FuelConsumer.Role.MAIN_ENGINE: ("1.7", "Power of the main engines"),
    FuelConsumer.Role.AUXILIARY_ENGINE: ("1.8", "Power of the auxiliary engines"),
}
NOT_OFFICIAL = (
    "This is a summary to copy from into the form of the flag State or its recognised "
    "organisation. It does not have IMO's layout or numbering."
)
ON_SOURCES = (
    "The text of Appendix IX was not at hand. So each item says whether a secondary source shows "
    "that IMO asks for that field, or whether that is unconfirmed. This is not about its value."
)


class DcsSummary(ShipFiling):
    name = "dcs-summary"
    title = "IMO DCS summary"
    source = "MARPOL Annex VI, regulation 27"
    needs = ("ship.net_tonnage", *EFFICIENCY)

    def touches(self, subject: ShipSubject) -> bool:
        return dcs_rules(subject.year).covers(subject.ship.gross_tonnage, subject.ship.exclusion)

    def due(self, subject: ShipSubject) -> Due:
        """A company that parts with the ship reports on that day, or as near as is practicable."""
        months = dcs_rules(subject.year).months_to_report
        day = subject.transferred_on or date(subject.year + 1, months + 1, 1) - timedelta(days=1)
        return Due(self.name, day, "IMO DCS data to the flag State", subject.year, self.source)

    def other_lacks(self, subject: ShipSubject) -> Iterator[Lack]:
        for text in _beyond_the_log(coverage_of_subject(subject)):
            yield Lack(text, _path(subject, "year-gaps", subject.year))
        cells = [_power(subject, role) for role in ENGINES]
        cells += [method for _, method in _methods(subject)]
        cells.append(_deadweight(subject, subject.ship.deadweight))
        yield from dict.fromkeys(one.lack for one in cells if one.lack)
        if subject.year >= dcs_rules(subject.year).split_from_year:
            yield from subject.particulars.lacks([INNOVATIVE])

    def build(self, subject: ShipSubject) -> Content:
        cii_path = _path(subject, "ship-year-cii", subject.year)
        figures = DcsFigures(subject.inputs, subject.assessment, cii_path)
        return Content(
            [part("1. Ship", _ship(subject, figures.summary.is_split)), *figures.parts()],
            figures.legs(subject.leg_path),
            [NOT_OFFICIAL, ON_SOURCES, figures.under_way_note()],
        )


def listing_rows(inputs: Inputs, assessment: Assessment) -> Iterator[Row]:
    """The summary's figures as a sheet of the Excel listings, which have no particulars."""
    figures = DcsFigures(inputs, assessment)
    content = Content(list(figures.parts()))
    lacks = [*_beyond_the_log(figures.coverage), *(c.lack.text for c in content.cells() if c.lack)]
    if unlogged := figures.coverage.hours(Cover.MISSING):
        lacks.append(f"The log for {grouped(unlogged)} h of the year")
    yield "Item", "Field", "Value", "Unit", "Note"
    yield from ((None, note) for note in (NOT_OFFICIAL, ON_SOURCES, figures.under_way_note()))
    yield None, f"Part 1, the ship's particulars, is in the {DcsSummary.title} under Filings."
    yield from (("DRAFT", f"It lacks: {text}") for text in lacks)
    yield from report_rows(content)


def _beyond_the_log(coverage: Coverage | None) -> Iterator[str]:
    if coverage and (abroad := coverage.hours(Cover.OUTSIDE_SCOPE)):
        yield f"The log for {grouped(abroad)} h outside the EU's scope: the DCS is worldwide"


def _path(subject: ShipSubject, route: str, *args: int) -> str:
    """Empty after a handover, because the pages went with the ship."""
    return reverse(route, args=[subject.ship.pk, *args]) if subject.has_ship else ""


def _ship(subject: ShipSubject, is_split: bool) -> Iterator[Entry]:
    records, particulars = subject.inputs.records, subject.particulars
    plan = records.plan_on(_last_day(subject))
    deadweight, ice_class = plan.deadweight or records.particulars.deadweight, plan.ice_class
    yield item("1.1", "IMO number", subject.identity.imo, note=SECONDARY)
    yield item("1.2", "Ship type", records.ship_type.label, note=UNCONFIRMED)
    cii = subject.assessment.cii
    yield item("1.3", "Type for the CII", cii.cii_type.label if cii else "None", note=UNCONFIRMED)
    yield item("1.4", "Gross tonnage", records.gross_tonnage, note=UNCONFIRMED)
    yield item("1.5", "Net tonnage", particulars.cell("ship.net_tonnage"), note=UNCONFIRMED)
    yield item("1.6", "Deadweight", _deadweight(subject, deadweight), "t", UNCONFIRMED)
    for role, (number, label) in ENGINES.items():
        yield item(number, label, _power(subject, role), "kW", SECONDARY)
    yield _efficiency(subject)
    yield item("1.10", "Ice class", ice_class.label if ice_class else "None", note=SECONDARY)
    if is_split:
        yield item("1.11", "Innovative technology", particulars.cell(INNOVATIVE), note=SECONDARY)
    yield table(
        "1.12",
        "How the fuel is measured",
        ("Consumer", "Method"),
        _methods(subject),
        note=f"{UNCONFIRMED}. These are the methods of the EU monitoring plan.",
    )


def _last_day(subject: ShipSubject) -> date:
    return subject.transferred_on or date(subject.year, 12, 31)


def _power(subject: ShipSubject, role: FuelConsumer.Role) -> Cell:
    of_role = (one for one in subject.ship.consumers.all() if one.role == role)
    powers = [one.power_kw or ZERO for one in of_role if _last_day(subject) in one.period]
    if not powers or not all(powers):
        return missing(ENGINES[role][1], _path(subject, "fuelconsumer-list"))
    return cell(total(powers))


def _efficiency(subject: ShipSubject) -> Entry:
    index = subject.particulars.value("ship.efficiency_index")
    if index == Ship.EfficiencyIndex.EIV:
        note = f"The particulars have an EIV, which is neither. {SECONDARY}"
        return item("1.9", "Attained EEDI or EEXI", NOT_GIVEN, note=note)
    held = index in (Ship.EfficiencyIndex.EEDI, Ship.EfficiencyIndex.EEXI)
    return item(
        "1.9",
        f"Attained {index.upper() if held else 'EEDI or EEXI'}",
        subject.particulars.cell("ship.efficiency_value"),
        "g CO2 per tonne-mile",
        f"A ship that has both an EEDI and an EEXI reports both. {SECONDARY}",
    )


def _methods(subject: ShipSubject) -> list[tuple[str, Cell]]:
    lack = missing("Each fuel consumer's monitoring method", _path(subject, "fuelconsumer-list"))
    labels = [
        (one.name, "; ".join(MonitoringMethod(method).label for method in one.monitoring_methods))
        for one in subject.ship.consumers.all()
        if one.period.touches(subject.year)
    ]
    return [(name, Cell(text) if text else lack) for name, text in labels] or [("All", lack)]


def _deadweight(subject: ShipSubject, deadweight: int | None) -> Cell:
    return cell(deadweight or missing("The ship's deadweight", _path(subject, "ship-edit")))
