"""The UK's parameters, and how they drive the calculation that it shares with the EU ETS."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsFuel, EtsRules
from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.parameters import Deadline, ScopeRules
from fueleu.rules.records import Place, midnight, new_year
from fueleu.rules.vocabulary import Consumer
from fueleu.rules.voyages.territories import Territories

KEY = "uk_ets"
TITLE = "UK ETS"
ORDER = "SI 2026/392"
COUNTRY = "GB"
"""The Isle of Man, Jersey, Guernsey and Gibraltar are abroad, and have prefixes of their own."""

_NONE: frozenset[str] = frozenset()
_ONLY_THE_UK = Territories(frozenset({COUNTRY}), _NONE, _NONE, _NONE, _NONE, {}, {}, {})


def has_uk_code(place: Place | None) -> bool:
    return place is not None and place.locode.startswith(COUNTRY)


@dataclass(frozen=True)
class UkEtsRules:
    """The shape of data/uk_ets.toml. An added field needs a default, as in ../parameters.py."""

    in_force_from: date
    gwp_ch4: Decimal
    gwp_n2o: Decimal
    northern_ireland_share: Decimal
    months_bought_ahead: int
    days_to_apply_for_plan: int
    first_surrender: date
    northern_ireland_ports: tuple[str, ...]
    northern_ireland_harbours: tuple[str, ...]
    deadlines: dict[str, Deadline]
    scope: ScopeRules
    slip_percent: dict[Consumer, Decimal]
    fuels: dict[str, EtsFuel]
    gb_codes_abroad: tuple[str, ...] = ()

    def in_place_of(self, eu: EtsRules) -> EtsRules:
        """For the scope and the emissions. No fuel is zero-rated: the operator claims for it."""
        territories = replace(_ONLY_THE_UK, third_country_ports=frozenset(self.gb_codes_abroad))
        return replace(
            eu,
            first_year=self.in_force_from.year,
            gwp_ch4=self.gwp_ch4,
            gwp_n2o=self.gwp_n2o,
            zero_rated_classes=(),
            scope=replace(self.scope, territories=territories),
            slip_percent=self.slip_percent,
            fuels=self.fuels,
        )

    def counts_from(self, year: int) -> datetime:
        return max(new_year(year), midnight(self.in_force_from))

    def is_in_northern_ireland(self, place: Place) -> bool:
        return place.locode in (*self.northern_ireland_ports, *self.northern_ireland_harbours)

    def due(self, step: str, year: int) -> date:
        day = self.deadlines[step].of(year)
        return max(day, self.first_surrender) if step == "surrender" else day

    def plan_due(self, first_activity: date) -> date:
        return first_activity + timedelta(days=self.days_to_apply_for_plan - 1)


@cached_law
def uk_ets_rules(year: int | None = None) -> UkEtsRules:
    """As they stand in that year. Without a year, as first enacted."""
    return as_parameters(KEY, read_data(KEY, year), UkEtsRules)
