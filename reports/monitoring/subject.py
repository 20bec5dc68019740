"""The records that a ship's plan is filled from."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from fueleu.rules.rulesets import rule_set
from ships.models import EmissionTest, FuelConsumer, MonitoringPlan, Ship, ZeroEmissionTechnology


@dataclass(frozen=True)
class Subject:
    """A ship as it stands on a day."""

    ship: Ship
    asked_day: date

    @property
    def day(self) -> date:
        """The first plans were written before the regulation applied, for its first day."""
        return max(self.asked_day, date(rule_set().first_year, 1, 1))

    @cached_property
    def technical(self) -> MonitoringPlan:
        return self.ship.plans.filter(valid_from__lte=self.day).first() or MonitoringPlan()

    @cached_property
    def consumers(self) -> list[FuelConsumer]:
        return self._in_service(self.ship.consumers.all())

    @cached_property
    def technologies(self) -> list[ZeroEmissionTechnology]:
        return self._in_service(self.ship.technologies.all())

    @cached_property
    def emission_tests(self) -> list[EmissionTest]:
        return self._in_service(self.ship.emission_tests.select_related("consumer"))

    @cached_property
    def has_sailed_in_ice(self) -> bool:
        since = self.technical.valid_from or self.day
        return self.ship.entries.filter(ice_distance_nm__gt=0, end__date__gte=since).exists()

    def _in_service(self, records: Any) -> list[Any]:
        return [record for record in records if self.day in record.period]
