"""What the plan takes from records that exist already. `tables.toml` names these functions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from django.urls import reverse

from fueleu.rules.figures import plain, total
from fueleu.rules.rulesets import ADOPTED, rule_set
from fueleu.rules.vocabulary import Consumer, MonitoringMethod, OpsEquipment
from reports.filings.particulars import Particulars
from reports.monitoring.contents import MISSING, NOT_GIVEN
from reports.monitoring.subject import Subject
from ships.models import FuelConsumer

Role = FuelConsumer.Role


@dataclass(frozen=True)
class Facts:
    entries: tuple[tuple[str, str], ...] = ()
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    lacks: tuple[str, ...] = ()
    links: tuple[tuple[str, str], ...] = ()
    """The pages on which they are changed, each with its label."""


SHIP_PARTICULARS = {
    "ship.name": "Name",
    "ship.imo": "IMO number",
    "ship.port_of_registry": "Port of registry",
    "ship.owner_name": "Owner's name",
    "ship.owner_imo": "Owner's IMO number",
    "ship.owner_country": "Owner's country of registration",
    "ship.ship_type": "Type",
    "ship.deadweight": "Deadweight (t)",
    "ship.gross_tonnage": "Gross tonnage",
}
VOLUNTARY_SHIP_PARTICULARS = {
    "ship.home_port": "Home port, if different",
    "ship.owner_contact": "Owner's contact person",
    "ship.owner_address": "Owner's address, with city and region",
    "ship.owner_phone": "Owner's telephone",
    "ship.owner_email": "Owner's e-mail address",
    "ship.class_society": "Classification society",
    "ship.flag": "Flag",
    "ship.efficiency_index": "Technical efficiency index",
    "ship.efficiency_value": "Technical efficiency (g CO2 per tonne-mile)",
}
COMPANY_PARTICULARS = {
    "company.name": "Name",
    "company.nature": "Nature",
    "company.imo_number": "IMO number",
    "company.country": "Country of registration",
    "company.contact_name": "Contact person",
    "company.address": "Address, with city, region, postcode and country",
    "company.contact_phone": "Telephone",
    "company.contact_email": "E-mail address",
}
# The Annex's own words for a consumer's type and class.
TYPES = {
    Role.MAIN_ENGINE: "Main engines",
    Role.AUXILIARY_ENGINE: "Auxiliary engines",
    Role.BOILER: "Boilers",
    Role.INERT_GAS: "Inert gas generators",
    Role.FUEL_CELL: "Fuel cells",
    Role.INCINERATOR: "Waste incinerators",
}
CLASSES = {
    Consumer.ENGINE: "ICE (other)",
    Consumer.BOILER: "Boilers",
    Consumer.FUEL_CELL: "Fuel cells",
    Consumer.LNG_OTTO_MEDIUM: "LNG Otto (dual fuel medium speed)",
    Consumer.LNG_OTTO_SLOW: "LNG Otto (dual fuel slow speed)",
    Consumer.LNG_DIESEL_SLOW: "LNG Diesel (dual fuel slow speed)",
    Consumer.LBSI: "LBSI",
}
POSSIBLE_FUELS = "Possible fuels"
ENGINES = (Role.MAIN_ENGINE, Role.AUXILIARY_ENGINE)


def _shown(value: Decimal | int | str | None, otherwise: str = MISSING) -> str:
    if value is None or value == "":
        return otherwise
    return plain(value) if isinstance(value, Decimal) else str(value)


def _list_link(subject: Subject, model_name: str, label: str) -> tuple[str, str]:
    return label, reverse(f"{model_name}-list", args=[subject.ship.pk])


def _technical_link(subject: Subject) -> tuple[str, str]:
    return _list_link(subject, "monitoringplan", "Technical facts")


def _particulars(subject: Subject, required: dict[str, str], voluntary: dict[str, str]) -> Facts:
    held = Particulars(subject.ship.company, subject.ship)
    entries = tuple(
        (label, held.cell(key, otherwise=NOT_GIVEN if key in voluntary else "").shown)
        for key, label in (required | voluntary).items()
    )
    lacking = "; ".join(lack.text for lack in held.lacks(required))
    link = "Particulars", reverse("monitoring-plan-particulars", args=[subject.ship.pk])
    return Facts(entries, lacks=(f"It lacks: {lacking}.",) if lacking else (), links=(link,))


def ship_and_owner(subject: Subject) -> Facts:
    facts = _particulars(subject, SHIP_PARTICULARS, VOLUNTARY_SHIP_PARTICULARS)
    ice_class = "Ice class", subject.technical.ice_class or "None"
    links = (*facts.links, _technical_link(subject))
    return replace(facts, entries=(*facts.entries, ice_class), links=links)


def company(subject: Subject) -> Facts:
    return _particulars(subject, COMPANY_PARTICULARS, {})


def _by_consumer(
    subject: Subject, columns: tuple[str, ...], values: Callable[[FuelConsumer], tuple[str, ...]]
) -> Facts:
    rows, lacks = [], []
    for number, consumer in enumerate(subject.consumers, start=1):
        row = values(consumer)
        rows.append((str(number), consumer.name, *row))
        if lacking := [name for name, value in zip(columns, row, strict=True) if value == MISSING]:
            lacks.append(f"{consumer} lacks: {'; '.join(lacking)}.")
    links = [(one.name, one.get_absolute_url()) for one in subject.consumers]
    return Facts(
        columns=("Number", "Name", *columns),
        rows=tuple(rows),
        lacks=tuple(lacks) if rows else ("Add the ship's fuel consumers.",),
        links=(*links, _list_link(subject, "fuelconsumer", "All fuel consumers")),
    )


def _type_of(consumer: FuelConsumer) -> str:
    return TYPES.get(Role(consumer.role), f"Other: {consumer.get_role_display().lower()}")


def _class_of(consumer: FuelConsumer) -> str:
    kind = Consumer(consumer.kind)
    burns_no_lng = kind in (Consumer.ENGINE, Consumer.BOILER)
    if burns_no_lng and consumer.role in (Role.INERT_GAS, Role.INCINERATOR):
        return _type_of(consumer)
    return CLASSES[kind]


def consumers(subject: Subject) -> Facts:
    def described(consumer: FuelConsumer) -> tuple[str, ...]:
        # A boiler or an incinerator has neither a continuous rating nor an SFOC.
        unrated = MISSING if consumer.role in ENGINES else NOT_GIVEN
        return (
            _type_of(consumer),
            _class_of(consumer),
            _shown(consumer.power_kw, unrated),
            _shown(consumer.sfoc, unrated),
            _shown(consumer.year_installed),
            _shown(consumer.serial_number, NOT_GIVEN),
            _shown(consumer.get_possible_fuels_display()),
        )

    description = "MCR (kW)", "SFOC (g/kWh)", "Year installed", "Identifier"
    return _by_consumer(subject, ("Type", "Class", *description, POSSIBLE_FUELS), described)


def methods(subject: Subject) -> Facts:
    return _by_consumer(
        subject,
        ("Type", "Methods"),
        lambda one: (_type_of(one), _shown(one.get_monitoring_methods_display())),
    )


def uncertainty(subject: Subject) -> Facts:
    def stated(consumer: FuelConsumer) -> tuple[str, ...]:
        is_own = (
            consumer.uncertainty_percent or MonitoringMethod.DIRECT in consumer.monitoring_methods
        )
        approach = "Ship-specific estimate" if is_own else "Default value"
        return (
            _shown(", ".join(consumer.monitoring_methods)),
            approach,
            _shown(consumer.uncertainty),
        )

    return _by_consumer(subject, ("Method", "Approach", "Value (%)"), stated)


def technologies(subject: Subject) -> Facts:
    rows = tuple(
        (
            str(number),
            one.name,
            one.get_kind_display(),
            _shown(one.power_kw),
            _shown(one.capacity_kwh, NOT_GIVEN),
        )
        for number, one in enumerate(subject.technologies, start=1)
    )
    lack = "Add the technology or the shore power equipment, or say why the ship has neither."
    return Facts(
        columns=("Reference", "Name", "Type", "Rated power (kW)", "Capacity (kWh)"),
        rows=rows,
        lacks=() if rows else (lack,),
        links=(_list_link(subject, "zeroemissiontechnology", "Zero-emission technologies"),),
    )


def shore_equipment(subject: Subject) -> Facts:
    is_fitted = subject.technical.ops_equipment != OpsEquipment.NONE
    lack = "Mark the equipment as fitted in the technical facts, or say why the ship has none."
    return Facts(
        (("Equipment", subject.technical.get_ops_equipment_display()),),
        lacks=() if is_fitted else (lack,),
        links=(_technical_link(subject),),
    )


def berth_demand(subject: Subject) -> Facts:
    """Article 8(3)(e) of Regulation (EU) 2023/1805."""
    demand_kw, source = subject.technical.berth_demand_kw, "Electrical load balance or study"
    if not demand_kw:
        share = rule_set(ADOPTED, subject.day.year).shore_power.default_demand_share_of_main_engines
        powers = [one.power_kw for one in subject.consumers if one.role == Role.MAIN_ENGINE]
        demand_kw = total(filter(None, powers)) * share if powers and all(powers) else None
        source = f"{plain(share * 100)} % of the main engines' MCR"
    return Facts(
        (("Power demand (kW)", _shown(demand_kw)), ("Data source", source)),
        lacks=() if demand_kw else ("Give the demand at berth, or the main engines' power.",),
        links=(_technical_link(subject), _list_link(subject, "fuelconsumer", "Fuel consumers")),
    )


def wind_power(subject: Subject) -> Facts:
    entries = (
        ("Pwind (kW)", _shown(subject.technical.wind_power_kw)),
        ("Pprop (kW)", _shown(subject.technical.propulsion_power_kw)),
    )
    return Facts(entries, links=(_technical_link(subject),))


def certified_factors(subject: Subject) -> Facts:
    rows = tuple(
        (
            test.consumer.name,
            test.get_fuel_display(),
            *(_shown(one, "Default") for one in (test.co2, test.ch4, test.n2o, test.slip_percent)),
            test.reference,
        )
        for test in subject.emission_tests
    )
    if not rows:
        return Facts()
    factors = "CO2 (g/g)", "CH4 (g/g)", "N2O (g/g)", "Slip (%)"
    return Facts(
        columns=("Consumer", "Fuel", *factors, "Certificate"),
        rows=rows,
        links=(_list_link(subject, "emissiontest", "Certified factors"),),
    )


FACTS: dict[str, Callable[[Subject], Facts]] = {
    function.__name__: function
    for function in (
        ship_and_owner,
        company,
        consumers,
        methods,
        uncertainty,
        technologies,
        shore_equipment,
        berth_demand,
        wind_power,
        certified_factors,
    )
}
