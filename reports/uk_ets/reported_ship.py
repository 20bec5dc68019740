"""What the annual report and the upload files say of one ship, beside its emissions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.urls import reverse

from fueleu.rules.ets.assessment import EtsRules
from fueleu.rules.findings import Finding
from fueleu.rules.uk_ets.assessment import UkLeg
from fueleu.rules.uk_ets.parameters import KEY, UkEtsRules
from fueleu.rules.uk_ets.regime import UkEtsRegime
from fueleu.rules.uk_ets.sources import fuels_by_consumer
from fueleu.rules.vocabulary import IceClass
from reports.filings.document import Lack
from reports.filings.subjects import ShipSubject
from reports.uk_ets.operator_year import OperatedShip
from ships.models import FuelConsumer


def method_lack(consumer: FuelConsumer, path: str) -> Lack:
    return Lack(f"{consumer.ship}: the monitoring method of {consumer}", path)


@dataclass(frozen=True)
class ReportedShip:
    operated: OperatedShip

    @cached_property
    def subject(self) -> ShipSubject:
        return ShipSubject(self.operated.ship_year)

    @cached_property
    def law(self) -> EtsRules:
        inputs = self.subject.inputs
        return inputs.parameters(KEY, UkEtsRules).in_place_of(inputs.ets_rules)

    @cached_property
    def legs(self) -> list[UkLeg]:
        result = self.subject.assessment.result_of(UkEtsRegime())
        return [leg for leg in (result.legs if result else ()) if self.operated.covers(leg.start)]

    @property
    def findings(self) -> list[Finding]:
        """None after a handover, because they could tell of the next company's voyages."""
        own = filter(UkEtsRegime().owns, self.subject.assessment.findings)
        return list(own) if self.operated.is_held else []

    @property
    def ice_class(self) -> IceClass | None:
        return self.subject.inputs.records.plan_on(self.operated.last_day).ice_class

    @cached_property
    def sources(self) -> dict[FuelConsumer, list[str]]:
        """Fuel that the log gives to no consumer is listed under each that can burn it."""
        burnt = fuels_by_consumer(self.subject.inputs.records, self.legs, self.law)
        sources = {}
        for consumer in self.subject.ship.consumers.all():
            fuels = set(burnt.get(consumer.pk, ()))
            if consumer.period.touches(self.subject.year):
                unassigned = burnt.get(None, set())
                fuels |= unassigned.intersection(consumer.possible_fuels or unassigned)
            if listed := [fuel for fuel in self.operated.tally.fuel_t if fuel in fuels]:
                sources[consumer] = listed
        return sources

    def source_lacks(self) -> Iterator[Lack]:
        return (lack for _, lack in self.lacks_by_source())

    def lacks_by_source(self) -> Iterator[tuple[str, Lack]]:
        """Each with the name of the emission source that it is about."""
        ship = self.subject.ship
        path = reverse("fuelconsumer-list", args=[ship.pk]) if self.operated.is_held else ""
        placed = {fuel for fuels in self.sources.values() for fuel in fuels}
        if unplaced := [fuel for fuel in self.operated.tally.fuel_t if fuel not in placed]:
            burner = f"fuel consumer that burns {', '.join(unplaced)}"
            yield f"A {burner}", Lack(f"{ship}: a {burner}", path)
        for consumer in self.sources:
            if not consumer.monitoring_methods:
                yield consumer.name, method_lack(consumer, path)
            elif consumer.uncertainty is None:
                yield consumer.name, Lack(f"{ship}: the uncertainty of {consumer}", path)
