"""The FuelEU report: Regulation (EU) 2024/2027, Annex I, in its order and numbering."""

from collections.abc import Iterator
from datetime import timedelta

import msgspec
from django.urls import reverse

from fueleu.rules.estimates.surrogate_data import SOURCE as ESTIMATES_SOURCE
from fueleu.rules.fueleu_maritime.report import ReportFigures, report_figures
from fueleu.rules.rulesets import ADOPTED
from reports.filings import fueleu_report_energy as energy
from reports.filings import fueleu_report_voyages as voyages
from reports.filings.consumers import NO_METHOD, consumers_in_service, consumers_path, method_lacks
from reports.filings.document import Cell, Content, Entry, Lack, figure, item, missing, part, table
from reports.filings.filing import ShipFiling
from reports.filings.particulars import CONTACT, EFFICIENCY, OWNER, VERIFIER
from reports.filings.subjects import ShipSubject
from reports.models import ShipYear
from reports.models.review import Version
from reports.workflow.deadlines import Due, partial_report_due, report_due
from ships.models import FuelConsumer

# The annex leaves these points open.
READINGS = (
    "Every line of fuel is the full mass burnt, before the 50 % share. Only E(d)(1) applies it.",
    "A voyage is in one of E(d)(2) to (9) and no other, so those lines add up to E(d).",
    "A stay in a port of call is at berth. A stop that is no port of call is part of its voyage.",
    "Fuel allocation has no field in the annex. This report gives fuel as it was burnt, and the "
    "statement gives its allocation.",
    "Intensity and balance are the verifier's to report (Annex III), so they are not here.",
    "Article 10 of the regulation names Annex II for this report, but its template is Annex I.",
    "Times are UTC. This is a working copy: the report itself is entered in the FuelEU database.",
)


class FuelEuReport(ShipFiling):
    name = "fueleu-report"
    title = "FuelEU report"
    source = "Regulation (EU) 2024/2027, Annex I"
    needs = (
        *("ship.port_of_registry", *EFFICIENCY, *OWNER),
        *("company.imo_number", "company.address", *CONTACT, *VERIFIER),
    )
    is_on_todo_list = False  # The list asks for the submission, which hands this in.

    def touches(self, subject: ShipSubject) -> bool:
        ship_year = subject.ship_year
        if ship_year.status == ShipYear.Status.OUT_OF_SCOPE:
            return False
        if ship_year.status in ShipYear.NOT_OWED_HERE and not subject.transferred_on:
            return False
        if ship_year.energy_mj == 0:  # An exempt route is reported. A year abroad is not.
            return any(leg.share.eligible for leg in subject.assessment.legs)
        return True

    def due(self, subject: ShipSubject) -> Due:
        if handover := subject.handover:
            return partial_report_due(handover.rule_set, handover.day)
        return report_due(subject.ship_year)

    def other_lacks(self, subject: ShipSubject) -> Iterator[Lack]:
        rules = subject.handover.rule_set.code if subject.handover else subject.ship_year.rules
        if rules != ADOPTED:
            yield Lack("Figures under the regulation: these are under a text that is not law")
        yield from method_lacks(subject)
        yield from energy.lacks(subject)

    def build(self, subject: ShipSubject) -> Content:
        inputs = subject.inputs
        figures = report_figures(inputs.records, inputs.year, inputs.rules)
        parts = [
            part("Reporting period", _period(figures)),
            part("Part A: Ship and company", ship_and_company(subject)),
            part("Part B: Verifier", _verifier(subject)),
            part("Part C: Monitoring methods and uncertainty", _methods(subject)),
            part("Part D: Voyage data", voyages.voyage_data(subject, figures)),
            part("Part E: Energy consumption", energy.consumption(subject, figures)),
            part("Part F: Ice", energy.ice(subject, figures)),
            part(f"Beside the annex: data gaps, {ESTIMATES_SOURCE}", _estimates(subject)),
        ]
        return Content(parts, voyages.legs(subject, figures), READINGS)


def keep_report(version: Version, subject: ShipSubject) -> None:
    """Stores the report with the version that hands it in, so that nothing later changes it."""
    subject.version = version
    version.document_json = msgspec.json.encode(FuelEuReport().document(subject)).decode()
    version.save(update_fields=["document_json"])


def _period(figures: ReportFigures) -> Iterator[Entry]:
    yield item("", "First day", figures.start.date())
    yield item("", "Last day", (figures.end - timedelta.resolution).date())


def ship_and_company(subject: ShipSubject) -> Iterator[Entry]:
    given, identity = subject.particulars.cell, subject.identity
    yield item("A(a)", "Ship's name", identity.name)
    yield item("A(b)", "Ship's IMO number", identity.imo)
    yield item("A(c)", "Port of registry", given("ship.port_of_registry"))
    yield item("A(d)", "Home port, if different", given("ship.home_port", otherwise="None given"))
    yield item("A(e)", "Ship category", identity.ship_type)
    yield item("A(f)", "Ice class", energy.ice_class(subject))
    yield item("A(g)", "Technical efficiency: index", given("ship.efficiency_index"))
    yield item("A(g)", "Technical efficiency", given("ship.efficiency_value"), "g CO2/t-nm")
    yield item("A(h)", "Owner's name", given("ship.owner_name"))
    yield item("A(i)", "Registered owner's IMO number", given("ship.owner_imo"))
    yield item("A(j)", "Owner's address", given("ship.owner_address"))
    yield item("A(k)", "Company's name", identity.company)
    yield item("A(l)", "Company's IMO number", given("company.imo_number"))
    yield item("A(m)", "Contact person", given("company.contact_name"))
    yield item("A(m)", "Contact's job title", given("company.contact_job_title"))
    has_own = subject.particulars.value("company.contact_address")
    address = given("company.contact_address" if has_own else "company.address")
    yield item("A(m)", "Contact's address", address)
    yield item("A(m)", "Contact's telephone", given("company.contact_phone"))
    yield item("A(m)", "Contact's e-mail address", given("company.contact_email"))


def _verifier(subject: ShipSubject) -> Iterator[Entry]:
    given = subject.particulars.cell
    yield item("B(a)", "Verifier's name", given("company.verifier_name"))
    yield item(
        "B(b)",
        "Address and main place of business",
        given("company.verifier_address"),
        note='The annex says "of the company". It is read as the verifier\'s.',
    )
    yield item("B(c)", "Accreditation number", given("company.verifier_accreditation_number"))


def _methods(subject: ShipSubject) -> Iterator[Entry]:
    consumers, unknown = consumers_in_service(subject), missing(NO_METHOD, consumers_path(subject))

    def uncertainty(consumer: FuelConsumer) -> tuple[Cell, str]:
        if not (consumer.monitoring_methods and consumer.uncertainty):
            return unknown, ""
        is_own = consumer.uncertainty_percent is not None
        return figure(consumer.uncertainty, 2), "The ship's own" if is_own else "Guidance's default"

    named = [(one, one.get_monitoring_methods_display() or unknown) for one in consumers]
    yield table(
        "C(a)",
        "Monitoring method",
        ("Fuel consumer", "Class", "Method"),
        ((one.name, one.get_kind_display(), method) for one, method in named),
        if_empty="Missing: the ship has no fuel consumers on record.",
    )
    yield table(
        "C(b)",
        "Uncertainty",
        ("Fuel consumer", "Method", "Uncertainty (%)", "Basis"),
        ((one.name, method, *uncertainty(one)) for one, method in named),
        if_empty="Missing: the ship has no fuel consumers on record.",
    )


def _estimates(subject: ShipSubject) -> Iterator[Entry]:
    estimates = subject.assessment.estimates
    if not estimates:
        yield item("", "Fuel that rests on estimates", "None")
        return
    path = reverse("year-gaps", args=[subject.ship.pk, subject.year]) if subject.has_ship else ""
    yield item("", "Voyages with a gap", estimates.voyages)
    yield item("", "Port stays with a gap", estimates.stays)
    yield item("", "Fuel that rests on estimates", figure(estimates.fuel_t, path=path), "t")
    yield item("", "Its energy", figure(estimates.energy_mj, 0, path=path), "MJ")
    yield table(
        "",
        "Estimates",
        ("From", "Until", "Reason", "Method", "Fuel (t)"),
        (
            (one.start, one.end, one.estimate.reason, one.estimate.method.label, figure(one.fuel_t))
            for one in estimates.entries
        ),
        sheet="Estimates",
    )
