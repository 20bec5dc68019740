"""The two XML files that the regulator's reporting service takes.

They follow its schemas aer-ship-details-and-emissions 1.4 and emissions-aggregated-data 1.1.
"""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from django.core.exceptions import ValidationError

from fueleu.rules.figures import rounded
from fueleu.rules.uk_ets.emissions import UkActivity
from fueleu.rules.uk_ets.sources import factors_of, slip_of
from fueleu.rules.vocabulary import Consumer, MonitoringMethod, ShipType
from fueleu.rules.voyages.offshore import is_offshore
from reports.filings.particulars import Particulars
from reports.uk_ets import upload_codes as codes
from reports.uk_ets.operator_year import OperatedShip, OperatorYear
from reports.uk_ets.reported_ship import ReportedShip
from ships.models import FuelConsumer

MOST_SHIPS = 1000
GROUPS = {
    "etsEmissionsWithinUkPort": UkActivity.IN_PORT,
    "etsEmissionsBetweenUkPort": UkActivity.DOMESTIC,
    "etsEmissionsBetweenUkAndNiPort": UkActivity.NORTHERN_IRELAND,
}
# The schema spells this with a Greek omicron, but the service reads the Latin letter, and does not
# validate against the schema. A file cannot satisfy both.
N2O_TOTAL = "tn2oeqTotal"
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def totals_xml(operator: OperatorYear) -> bytes:
    """Before claims, with the Northern Ireland voyages in full. The service makes the deduction."""
    root = Element("emissions")
    for ship in _listed(operator):
        holder = SubElement(root, "shipEmissions", shipImoNumber=ship.ship_year.ship.imo)
        annual = SubElement(holder, "annualEmission")
        for fuel, tonnes in ship.tally.fuel_t.items():
            _add(annual, "emissions", **codes.fuel_fields(fuel), amount=rounded(tonnes, 5))
        for name, activity in GROUPS.items():
            gases = ship.tally.of(activity)
            totals = {"tco2Total": gases.co2, "tch4eqTotal": gases.ch4, N2O_TOTAL: gases.n2o}
            _add(annual, name, **{tag: rounded(tonnes, 7) for tag, tonnes in totals.items()})
    return _written(root, operator)


def ships_xml(operator: OperatorYear) -> bytes:
    ships, particulars = list(map(ReportedShip, _listed(operator))), Particulars(operator.company)
    lacks = particulars.lacks(["company.nature"])
    lacks += [lack for ship in ships for lack in ship.source_lacks()]
    if lacks:
        listed = "; ".join(lack.text for lack in lacks)
        raise ValidationError(f"The regulator's ships file has no room for a blank. Add: {listed}.")
    root, since = Element("emissionReportsList"), operator.rules.counts_from(operator.year).date()
    for ship in ships:
        report = _add(root, "emissionReport", **_details(ship, since))
        if ship.subject.ship.flag in codes.UNLISTED_FLAGS:
            report.append(Comment(" The schema does not list this flag. Ask the regulator. "))
        _add(report, "company", nature=codes.NATURES[particulars.value("company.nature")])
        _add_fuels(SubElement(report, "fuelTypes"), ship)
        _add_sources(SubElement(report, "emissionSources"), ship)
        _add_methods(SubElement(report, "monitoringMethods"), ship)
        _add(report, "additionalInformation", exemptionPerVoyageMonitoring=False)
    return _written(root, operator)


def _listed(operator: OperatorYear) -> list[OperatedShip]:
    """Both schemas require a fuel of each ship."""
    ships = [ship for ship in operator.ships if ship.tally.fuel_t]
    if not ships:
        raise ValidationError(f"No ship has fuel logged in UK activities in {operator.year}.")
    if len(ships) > MOST_SHIPS:
        raise ValidationError(f"The regulator's files take at most {MOST_SHIPS:,} ships.")
    return ships


def _details(ship: ReportedShip, since: date) -> dict[str, object]:
    identity, records = ship.subject.identity, ship.subject.inputs.records
    period = ship.operated.first_day, ship.operated.last_day
    is_all_year = period == (since, date(since.year, 12, 31))
    is_offshore_type = records.ship_type is ShipType.OTHER and is_offshore(records)
    return {
        "shipImoNumber": identity.imo,
        "name": identity.name,
        "shipType": "OFFSHORE" if is_offshore_type else codes.SHIP_TYPES[records.ship_type],
        "grossTonnage": records.gross_tonnage,
        "flag": ship.subject.ship.flag,
        "iceClassPolarCode": ship.ice_class.name if ship.ice_class else "NA",
        "allYear": is_all_year,
        "partialPeriodFromDate": None if is_all_year else period[0],
        "partialPeriodToDate": None if is_all_year else period[1],
    }


def _add_fuels(section: Element, ship: ReportedShip) -> None:
    for fuel in ship.operated.tally.fuel_t:
        entry = _add(section, "fuelTypeEntry", **codes.fuel_fields(fuel))
        reference = "DEFAULT" if fuel in codes.FUELS else "DEFINED_BY_USER"
        for gas, factor in factors_of(fuel, ship.law).items():
            _add(entry, "emissionFactors", factorReferenceCode=reference, ghgCode=gas, ttwEF=factor)


def _add_sources(section: Element, ship: ReportedShip) -> None:
    for consumer, fuels in ship.sources.items():
        entry = _add(
            section,
            "emissionSourceEntry",
            name=consumer.name,
            emissionSourceTypeCode=codes.SOURCE_TYPES.get(consumer.role, "OTHER"),
            emissionSourceClassCode=codes.source_class(consumer),
        )
        for method in consumer.monitoring_methods:
            SubElement(entry, "monitoringMethodCode").text = codes.METHODS[method]
        for fuel in fuels:
            named = codes.fuel_fields(fuel)
            _add(
                entry,
                "fuelTypeCodes",
                fuelTypeCode=named["fuelTypeCode"],
                otherFuelType=named["otherFuelType"],
                # A fraction, despite its name.
                slipPercentage=slip_of(fuel, Consumer(consumer.kind), ship.law) or None,
            )


def _add_methods(section: Element, ship: ReportedShip) -> None:
    """The file has one uncertainty for each method, so it takes the consumers' highest."""
    for method, consumer in _least_certain(list(ship.sources)):
        own = consumer.uncertainty_percent
        _add(
            section,
            "monitoringMethodEntry",
            monitoringMethodCode=codes.METHODS[method],
            levelOfUncertaintyTypeCode="SHIP_SPECIFIC" if own else "DEFAULT",
            shipSpecificUncertainty=own and max(rounded(own, 2), Decimal("0.01")),
        )


def _least_certain(consumers: list[FuelConsumer]) -> Iterator[tuple[str, FuelConsumer]]:
    for method in MonitoringMethod:
        if users := [one for one in consumers if method in one.monitoring_methods]:
            yield method, max(users, key=lambda one: one.uncertainty or 0)


def _add(parent: Element, tag: str, /, **children: object) -> Element:
    """A child that is None is left out."""
    element = SubElement(parent, tag)
    for name, value in children.items():
        if value is not None:
            SubElement(element, name).text = _text(value)
    return element


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:f}" if isinstance(value, Decimal) else NOT_IN_XML.sub(" ", str(value))


def _written(root: Element, operator: OperatorYear) -> bytes:
    for ship in reversed(operator.ships):
        imo = ship.ship_year.ship.imo
        if not ship.tally.fuel_t:
            root.insert(0, Comment(f" IMO {imo} is left out: it has no fuel in UK activities. "))
        if ship.shortfall:
            root.insert(0, Comment(f" DRAFT: the log of IMO {imo} lacks {ship.shortfall}. "))
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"
