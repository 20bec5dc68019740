"""Parts A and C of the ship's report: the ship, its company, and how it is monitored."""

from collections.abc import Iterator
from datetime import timedelta

from fueleu.rules.inputs import Inputs
from fueleu.rules.vocabulary import Consumer, ShipType
from fueleu.rules.voyages.calls import is_transhipment
from fueleu.rules.voyages.electricity import Span
from fueleu.rules.voyages.offshore import is_offshore
from reports.filings.consumers import NO_METHOD, consumers_in_service, consumers_path
from reports.filings.document import (
    NOT_APPLICABLE,
    Entry,
    Value,
    figure,
    item,
    missing,
    table,
)
from reports.filings.mrv.shared_parts import contact_items
from reports.filings.mrv.subject import days_of
from reports.filings.subjects import ShipSubject

CATEGORIES = {
    ShipType.CRUISE: "Passenger ship (Passenger Cruise Ship)",
    ShipType.REFRIGERATED_CARGO: "Refrigerated cargo carrier",
}
"""Where the template's name differs from the ship type's."""


def identification(subject: ShipSubject, inputs: Inputs, period: Span) -> Iterator[Entry]:
    given, records = subject.particulars.cell, inputs.records
    plan = records.plan_on((period[1] - timedelta.resolution).date())
    category = CATEGORIES.get(records.ship_type, records.ship_type.label)
    port = (
        "ship.home_port" if subject.particulars.value("ship.home_port") else "ship.port_of_registry"
    )
    yield item("A.1", "Ship's name", subject.identity.name)
    yield item("A.2", "IMO number", subject.identity.imo)
    yield item("A.3", "Reporting period", days_of(period, inputs))
    yield item("A.4", "Port of registry, or home port", given(port))
    yield item(
        "A.5",
        "Ship category",
        "Other ship types (Offshore Ship)" if is_offshore(records) else category,
    )
    yield item("A.6", "Ice class", plan.ice_class or "None in the plan")
    claims_ice = plan.claims_ice and plan.ice_class in inputs.ets_rules.ice_classes
    yield item("A.7", "Claims the ice derogation of Article 12(3-e)", claims_ice)
    yield item("A.8", "Stopped at a listed transhipment port", _transhipped(inputs, period))
    yield item("A.9", "Technical efficiency index", given("ship.efficiency_index"))
    yield item("A.9", "Technical efficiency", given("ship.efficiency_value"), "g CO2 per t-nm")
    yield item("A.10", "Owner's name", given("ship.owner_name"))
    yield item("A.11", "Owner's IMO number", given("ship.owner_imo"))
    yield item("A.12", "Owner's address", given("ship.owner_address"))
    yield item("A.13", "Owner's main place of business", given("ship.owner_country"))
    yield item("A.14", "Company's name", subject.identity.company)
    yield item("A.15", "Company's IMO number", given("company.imo_number"))
    yield item("A.16", "Company's address", given("company.address"))
    yield item("A.17", "Company's main place of business", given("company.country"))
    yield from contact_items("A.18", subject.particulars)


def _transhipped(inputs: Inputs, period: Span) -> Value:
    records = inputs.records
    if records.ship_type is not ShipType.CONTAINER:
        return NOT_APPLICABLE
    return any(
        is_transhipment(stop.place.locode, records.ship_type, inputs.ets_rules.scope)
        for stop in records.stops
        if stop.end >= period[0] and stop.start < period[1]
    )


def methods(subject: ShipSubject, inputs: Inputs) -> Iterator[Entry]:
    unknown = missing(NO_METHOD, consumers_path(subject))
    yield item("C.1", "Monitoring plan", subject.particulars.cell("ship.mrv_plan"))
    yield table(
        "C.2-5",
        "Emission sources",
        ("Source", "Monitoring methods", "Uncertainty (%)", "Default slip of LNG (%)"),
        (
            (
                one.name,
                one.get_monitoring_methods_display() or unknown,
                one.uncertainty or unknown,
                figure(inputs.ets_rules.slip_percent.get(Consumer(one.kind)), 1),
            )
            for one in consumers_in_service(subject)
        ),
        note="A slip that a certificate replaces shows in the factors of D1.1.",
        if_empty="Missing: the ship has no fuel consumers on record.",
    )
