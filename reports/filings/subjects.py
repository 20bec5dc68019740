"""What a filing is about. Nothing is read from the log until a document is built."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from django.db.models import Q, QuerySet

from fueleu.accounts.models import Company
from fueleu.rules.assessment import Assessment
from fueleu.rules.inputs import Inputs
from reports.filings.particulars import Particulars, handover_from, ship_as_held_by
from reports.models import Handover, PartialReport, ShipYear
from reports.models.review import FROZEN, Version
from reports.presentation.voyages import leg_url
from reports.results.identity import Identity
from reports.results.recomputation import bring_up_to_date, unstored_year
from reports.workflow.handover_inputs import live_inputs
from reports.workings import kept_inputs
from ships.models import Ship


def ships_reported_by(company: Company, year: int) -> QuerySet[Ship]:
    """Its own, and those that it had in that year."""
    handed_over = Handover.objects.filter(giver=company, day__year=year).values("ship")
    held = company.ship_years.filter(year=year).values("ship")
    return Ship.objects.filter(Q(company=company) | Q(pk__in=handed_over) | Q(pk__in=held))


@dataclass
class ShipSubject:
    """A ship's year or, with a handover, the outgoing company's part of it."""

    ship_year: ShipYear
    """Of the whole year, even with a handover. It is unsaved if the year has no records."""
    handover: Handover | None = None

    @classmethod
    def current(cls, ship: Ship, year: int, handover: Handover | None = None) -> "ShipSubject":
        bring_up_to_date(Ship.objects.filter(pk=ship.pk))
        years = ShipYear.objects.filter(ship=ship, year=year).prefetch_related("ship__consumers")
        stored = years.select_related("ship", "company__particulars", "company__verifier").first()
        return cls(stored or unstored_year(ship, year), handover)

    @classmethod
    def of_handover(cls, handover: Handover) -> "ShipSubject":
        return cls.current(handover.ship, handover.day.year, handover)

    @property
    def ship(self) -> Ship:
        return self.ship_year.ship

    @property
    def year(self) -> int:
        return self.ship_year.year

    @property
    def company(self) -> Company:
        return self.handover.giver if self.handover else self.ship_year.company

    @property
    def transferred_on(self) -> date | None:
        """The day of the sale or handover that makes this a partial report."""
        return self.handover.day if self.handover else self.ship_year.transferred_on

    @property
    def has_ship(self) -> bool:
        """Whether the ship's records are still the company's to open."""
        return self.ship.company_id == self.company.pk

    @cached_property
    def particulars(self) -> Particulars:
        handover = self.handover or handover_from(self.company, self.ship, self.year)
        return Particulars(self.company, ship_as_held_by(self.ship, handover))

    @cached_property
    def version(self) -> Version | None:
        """The submission that has frozen the figures."""
        if self.handover:
            latest: PartialReport | None = self.handover.partial_reports.first()
            return latest if latest and latest.state in FROZEN else None
        return self.ship_year.submissions.first() if self.ship_year.is_frozen else None

    @cached_property
    def identity(self) -> Identity:
        return self.version.identity if self.version else Identity.of(self.ship, self.company)

    @cached_property
    def inputs(self) -> Inputs:
        if self.version:
            return self.version.inputs
        if self.handover:
            return live_inputs(self.handover)
        return kept_inputs(self.ship_year)

    @cached_property
    def assessment(self) -> Assessment:
        if self.handover:
            return self.version.assessment if self.version else self.inputs.assessed()
        return self.ship_year.assessment or self.inputs.assessed()

    def leg_path(self, time: datetime) -> str:
        """Empty after a handover, because the legs' pages went with the ship."""
        return "" if self.handover else leg_url(self.ship.pk, self.year, time)


@dataclass
class CompanySubject:
    company: Company
    year: int

    @cached_property
    def particulars(self) -> Particulars:
        return Particulars(self.company)

    @cached_property
    def ships(self) -> list[ShipSubject]:
        """The years that it answers for, and then its parts of the ships that it handed over."""
        years = (
            ShipYear.objects.filter(year=self.year)
            .select_related("ship__revision")
            .prefetch_related("ship__consumers", "ship__plans", "ship__technologies")
            .defer("report_json", "bills_json", "projection_json")
        )
        own = list(years.filter(company=self.company))
        for ship_year in own:
            ship_year.company = self.company  # One copy, so that its particulars are read once.
        given = Handover.objects.filter(giver=self.company, day__year=self.year)
        parts = [
            ShipSubject(ship_year, handover)
            for handover in given
            if handover.needs_partial_report
            for ship_year in years.filter(ship=handover.ship_id)
        ]
        return [*map(ShipSubject, own), *parts]

    @classmethod
    def current(cls, company: Company, year: int) -> "CompanySubject":
        bring_up_to_date(ships_reported_by(company, year))
        return cls(company, year)
