"""The operator's annual emissions report (paragraph 38), as a filing."""

from collections.abc import Iterator
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from fueleu.rules.figures import grouped
from fueleu.rules.fuels.batches import row_for
from fueleu.rules.uk_ets.claims import ELIGIBILITY
from fueleu.rules.uk_ets.emissions import Emissions, UkActivity
from fueleu.rules.uk_ets.parameters import ORDER
from fueleu.rules.uk_ets.sources import factors_of
from reports.filings.document import (
    Cell,
    Content,
    Entry,
    Lack,
    Leg,
    Legs,
    Note,
    Value,
    figure,
    item,
    leg,
    missing,
    part,
    table,
)
from reports.filings.filing import CompanyFiling, ExtraFile
from reports.filings.subjects import CompanySubject
from reports.uk_ets.operator_year import OperatorYear
from reports.uk_ets.reported_ship import ReportedShip, method_lack
from reports.uk_ets.upload_codes import UNLISTED_FLAGS
from reports.uk_ets.upload_files import ships_xml, totals_xml
from reports.workflow.deadlines import Due
from ships.models import FuelConsumer

GASES = ("CO2 (t)", "CH4 (t CO2e)", "N2O (t CO2e)", "Total (t CO2e)")
ALL = "all"
NOTES = (
    "The report is submitted in the regulator's own service. This document has the content of "
    "paragraph 38, in a layout and a numbering of its own.",
    "The Order does not say how fuel claims and the Northern Ireland deduction combine, or how to "
    "round. Both follow the regulator's service as it stood in July 2026, a secondary source.",
)
FIRST_YEAR = (
    "Emissions count from {since}. No rule was found for a voyage or stay that was under way "
    "then, so it is split by time, as at New Year."
)


def _operator(subject: CompanySubject) -> OperatorYear:
    return OperatorYear.of(subject.company, subject.year)


class UkAnnualReport(CompanyFiling):
    name = "uk-ets-report"
    title = "UK ETS annual emissions report"
    source = f"{ORDER}, Schedule 2A, paragraph 38"
    needs = ("company.nature", "company.address")
    is_on_todo_list = False  # The list has the operator's own steps, which include this one.
    extra_files = (
        ExtraFile("ships-xml", "Ships, for upload", lambda one: ships_xml(_operator(one))),
        ExtraFile("totals-xml", "Totals, for upload", lambda one: totals_xml(_operator(one))),
    )

    def touches(self, subject: CompanySubject) -> bool:
        return subject.company.uk_shares.filter(ship_year__year=subject.year).exists()

    def due(self, subject: CompanySubject) -> Due:
        return OperatorYear(subject.company, subject.year).due("report")

    def other_lacks(self, subject: CompanySubject) -> Iterator[Lack]:
        if subject.year >= timezone.now().year:
            yield Lack(f"The rest of {subject.year}")
        operator = _operator(subject)
        yield from _double_claims(operator)
        ships = operator.ships
        for ship in ships:
            if ship.shortfall:
                yield Lack(f"{ship.ship_year.ship}: the log for {ship.shortfall}", ship.path)
        held = [ship.ship_year.ship_id for ship in ships if ship.is_held]
        for consumer in FuelConsumer.objects.filter(ship__in=held).select_related("ship"):
            if consumer.period.touches(subject.year) and not consumer.monitoring_methods:
                yield method_lack(consumer, reverse("fuelconsumer-list", args=[consumer.ship_id]))

    def build(self, subject: CompanySubject) -> Content:
        operator = _operator(subject)
        ships, since = list(map(ReportedShip, operator.ships)), operator.rules.in_force_from
        parts = [
            part("A. The operator", _about_operator(subject)),
            part("B. The operator's totals", _totals(operator)),
            *(
                part(f"C{number}. {ship.subject.identity.name}", _about_ship(f"C{number}", ship))
                for number, ship in enumerate(ships, start=1)
            ),
        ]
        columns = ("Ship", "From (UTC)", "To (UTC)", "Leg", "Activity", "Fuel (t)", *GASES)
        legs = Legs(columns, tuple(row for ship in ships for row in _legs(ship)))
        first_year = [FIRST_YEAR.format(since=since)] if since.year == subject.year else []
        return Content(parts, legs, [*NOTES, *first_year])


def _double_claims(operator: OperatorYear) -> Iterator[Lack]:
    """Reads the log, but only of the ships whose fuel is claimed."""
    for row, judged in operator.claims:
        if judged.uses_fuel_twice:
            yield Lack(
                f"A smaller claim on note {row.note.number} of {row.note.ship}: "
                f"{grouped(row.tonnes, 3)} t is claimed, but only "
                f"{grouped(judged.claim.free_t, 3)} t is free of credit in the EU",
                operator.path,
            )


def _about_operator(subject: CompanySubject) -> Iterator[Entry]:
    yield item("A.1", "Name", subject.company.name)
    yield item("A.2", "Address", subject.particulars.cell("company.address"))
    yield item("A.3", "Nature", subject.particulars.cell("company.nature"))
    yield item("A.4", "Scheme year", str(subject.year))


def _by_gas(gases: Emissions, line: str = "") -> list[Value]:
    by_gas = (figure(tonnes) for tonnes in (gases.co2, gases.ch4, gases.n2o))
    return [*by_gas, figure(gases.co2e, line=line)]


def _totals(operator: OperatorYear) -> Iterator[Entry]:
    owed = operator.obligation
    rows = [
        ["Total emissions", *_by_gas(owed.emitted, ALL)],
        ["Emissions reduction claims", *_by_gas(owed.claimed)],
        ["After the claims", *_by_gas(owed.after_claims)],
        ["Northern Ireland deduction", *_by_gas(owed.deduction)],
        ["After the deduction", *_by_gas(owed.for_surrender)],
    ]
    yield table("B.1", "From emissions to allowances", ("Line", *GASES), rows)
    yield item("B.2", "Emissions to report", owed.reported_t, "t CO2e")
    yield item(
        "B.3", "Allowances to surrender", figure(Decimal(owed.allowances), 0, path=operator.path)
    )
    yield table(
        "B.4",
        "Emissions reduction claims",
        ("Ship", "Delivery note", "Fuel", "Bought", "Delivered", "Counted (t)", "CO2 (t)"),
        (
            [
                *(row.note.ship.name, row.note.number, row.get_fuel_display()),
                *(row.purchased_on, judged.claim.delivered),
                *(figure(judged.counted_t), figure(judged.co2_t)),
            ]
            for row, judged in operator.claims
        ),
        note=ELIGIBILITY if operator.claims else "",
    )
    for lack in _double_claims(operator):
        yield item("", "Fuel claimed twice", Cell(lack.text, lack=lack))
    for row, judged in operator.claims:
        yield from (Note(f"The claim on note {row.note}: {text}") for text in judged.warnings)


def _about_ship(number: str, ship: ReportedShip) -> Iterator[Entry]:
    identity, tally = ship.subject.identity, ship.operated.tally
    bareboat = ship.subject.particulars.cell("ship.bareboat_registry", otherwise="None recorded")
    yield item(f"{number}.1", "Name", identity.name)
    yield item(f"{number}.2", "IMO number", identity.imo)
    yield item(f"{number}.3", "Flag", identity.flag)
    yield item(f"{number}.4", "Bareboat registry", bareboat)
    yield item(f"{number}.5", "Period", f"{ship.operated.first_day} to {ship.operated.last_day}")
    yield table(
        f"{number}.6",
        "Monitoring methods and uncertainty",
        ("Emission source", "Monitoring method", "Uncertainty (%)"),
        _methods(ship),
    )
    yield table(
        f"{number}.7",
        "Fuel by type",
        ("Fuel", "Used (t)", "CO2 (t/t)", "CH4 (t/t)", "N2O (t/t)"),
        (
            [
                row_for(fuel, ship.law.fueleu).name,
                figure(tonnes, line=f"{identity.imo} {fuel}"),
                *factors_of(fuel, ship.law).values(),
            ]
            for fuel, tonnes in tally.fuel_t.items()
        ),
    )
    rows = [[one.label, *_by_gas(tally.of(one), f"{identity.imo} {one}")] for one in UkActivity]
    rows.append(["Total", *_by_gas(tally.reported, identity.imo)])
    yield table(f"{number}.8", "Emissions by gas", ("Activity", *GASES), rows)
    if ship.subject.ship.flag in UNLISTED_FLAGS:
        yield Note("The regulator's ships file has no code for this flag. Ask the regulator.")
    if tally.estimated_hours:
        yield Note(f"{grouped(tally.estimated_hours, 1)} hours of these rest on estimates.")
    yield from (Note(finding.message) for finding in ship.findings)


def _methods(ship: ReportedShip) -> Iterator[list[Value]]:
    for consumer in ship.sources:
        if consumer.monitoring_methods and consumer.uncertainty is not None:
            yield [consumer.name, consumer.get_monitoring_methods_display(), consumer.uncertainty]
    for source, lack in ship.lacks_by_source():
        yield [source, missing(lack.text, lack.path), None]


def _legs(ship: ReportedShip) -> Iterator[Leg]:
    identity = ship.subject.identity
    for one in ship.legs:
        own = (f"{identity.imo} {line}" for line in (one.activity, *one.tally.fuel_t))
        yield leg(
            (ALL, identity.imo, *own),
            (
                *(identity.name, one.start, one.end, one.title, one.activity.label),
                *(figure(one.tally.all_fuel_t), *_by_gas(one.tally.reported)),
            ),
            ship.subject.leg_path(one.start) if ship.operated.is_held else "",
        )
