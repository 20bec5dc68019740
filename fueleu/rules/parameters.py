"""The shape of a rule set. Its values are in data/, each beside its source.

Submissions and statements store these as JSON. A field that is added therefore needs a default,
which is what the releases without it computed with. The law itself is never changed here.
"""

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from fueleu.rules.findings import RuleError
from fueleu.rules.vocabulary import (
    Allocation,
    Consumer,
    CoverageBasis,
    Exclusion,
    FuelClass,
    Ground,
    IceClass,
    ShipType,
)
from fueleu.rules.voyages.territories import Territories, territories

LAST_YEAR = 2100


@dataclass(frozen=True)
class Dated:
    from_year: int
    source: str


def in_force(steps: Sequence[Dated], year: int) -> int:
    """The index of the step that applies in a year."""
    if not steps[0].from_year <= year <= LAST_YEAR:
        raise RuleError(
            f"There is no rule for the year {year}. "
            f"Give a year from {steps[0].from_year} to {LAST_YEAR}."
        )
    return max(index for index, step in enumerate(steps) if step.from_year <= year)


@dataclass(frozen=True)
class IntensityCut(Dated):
    percent: Decimal


@dataclass(frozen=True)
class WarmingPotentials(Dated):
    ch4: Decimal
    n2o: Decimal


@dataclass(frozen=True)
class ScopeRules:
    source: str
    above_gross_tonnage: int
    exclusions: tuple[Exclusion, ...]
    partial_share: Decimal
    outermost_regions: bool
    transhipment_ports: tuple[str, ...]
    articles: dict[str, str]
    exemptions_until: date | None = None
    territories: Territories = field(default_factory=territories)
    offshore_crew_calls: bool = False
    """Whether an offshore ship's stop to relieve its crew is a port of call."""


@dataclass(frozen=True)
class FuelRow:
    """A row of Annex II, with its open cells filled."""

    name: str
    fuel_class: FuelClass
    lcv: Decimal
    co2: Decimal
    ch4: Decimal
    n2o: Decimal
    wtt: Decimal | None = None
    fuel_cell_n2o: Decimal | None = None
    slips: bool = False
    liquid: bool = False
    lcv_varies: bool = False
    twin: str | None = None
    standard_eu: Decimal | None = None
    open_cells: dict[str, str] = field(default_factory=dict)
    """The columns that the annex leaves open, each with the mark printed there."""
    caveat: str = ""


@dataclass(frozen=True)
class GradeRules:
    """Where light fuel oil ends and heavy fuel oil begins, among the ISO 8217 grades."""

    last_lfo_letter: str = "D"
    highest_lfo_viscosity: int = 80


@dataclass(frozen=True)
class FactorTable:
    source: str
    open_cell_rule: str
    flag_open_cells: bool
    electricity: str
    fuels: dict[str, FuelRow]
    slip_percent: dict[Consumer, Decimal]
    open_slip: dict[Consumer, str] = field(default_factory=dict)
    classed_by_grade: tuple[str, ...] = ()
    grades: GradeRules = GradeRules()
    without_grade: dict[str, str] = field(default_factory=dict)
    """The row of a fuel that is classed by grade and has none, where that is not HFO."""


@dataclass(frozen=True)
class SavingThreshold:
    highest_e: Decimal
    plant_started_by: date | None = None


@dataclass(frozen=True)
class CertificationRules:
    source: str
    own_values_source: str
    biofuel_thresholds: tuple[SavingThreshold, ...]
    """Most lenient first. The last has no date and applies to any plant."""
    other_highest_e: Decimal
    note_needs_volume: bool


@dataclass(frozen=True)
class RfnboRules:
    source: str
    reward: Decimal
    reward_until_year: int
    subtarget_source: str
    subtarget_share: Decimal
    subtarget_from_year: int


@dataclass(frozen=True)
class WindBand:
    from_ratio: Decimal
    factor: Decimal


@dataclass(frozen=True)
class WindRules:
    source: str
    against_installed_power: bool
    bands: tuple[WindBand, ...]


@dataclass(frozen=True)
class IceRules:
    source: str
    conditions_until_year: int
    conditions_cap: Decimal
    design_share: Decimal
    design_classes: tuple[IceClass, ...]


@dataclass(frozen=True)
class AllocationRules:
    source: str
    default: Allocation


@dataclass(frozen=True)
class PenaltyRules:
    source: str
    eur_per_tonne_vlsfo: Decimal
    mj_per_tonne_vlsfo: Decimal
    repeat_step: Decimal
    repeat_source: str


@dataclass(frozen=True)
class FlexibilityRules:
    source: str
    borrowing_share: Decimal
    repayment_factor: Decimal
    pool_protects_ships: bool
    pool_needs_document: bool
    pool_needs_one_verifier: bool
    articles: dict[str, str]
    absent_borrower_source: str = ""


@dataclass(frozen=True)
class Deadline:
    """A day in the year after the reporting period."""

    month: int
    day: int
    task: str
    source: str

    def of(self, year: int) -> date:
        return date(year + 1, self.month, self.day)


@dataclass(frozen=True)
class ShorePowerRules:
    source: str
    penalty_source: str
    exception_article: str
    cap_source: str
    from_year: int
    shortest_stay_hours: Decimal
    handling_hours: Decimal
    letters: dict[Ground, str]
    cap_from_year: int
    cap_calls: int
    capped_grounds: tuple[Ground, ...]
    eur_per_kw_hour: Decimal
    charged_on_installed_power: bool
    charges_completed_hours_at_berth: bool
    incompatibility_needs_certified_ship: bool
    fuel_cells_need_renewable_fuel: bool
    covers_all_energy: bool
    default_demand_share_of_main_engines: Decimal
    cap_share_of_calls: Decimal | None = None
    coverage_years: dict[CoverageBasis, tuple[int, int]] | None = None
    """None where the duty holds at every berth of every Member State port."""
    ship_types: tuple[ShipType, ...] = (
        ShipType.CONTAINER,
        ShipType.CRUISE,
        ShipType.PASSENGER,
        ShipType.RO_PAX,
    )


@dataclass(frozen=True, slots=True)
class TransferRules:
    """The outgoing company's partial report, when a ship changes company."""

    source: str = "Article 15(4)"
    months_to_verify: int = 1

    def report_due(self, transferred_on: date) -> date:
        years, month_index = divmod(transferred_on.month - 1 + self.months_to_verify, 12)
        year, month = transferred_on.year + years, month_index + 1
        return date(year, month, min(transferred_on.day, monthrange(year, month)[1]))


@dataclass(frozen=True)
class RuleSet:
    code: str
    title: str
    reference_value: Decimal
    intensity_source: str
    balance_source: str
    intensity_cut: tuple[IntensityCut, ...]
    gwp: tuple[WarmingPotentials, ...]
    scope: ScopeRules
    factors: FactorTable
    certification: CertificationRules
    wind: WindRules
    allocation: AllocationRules
    penalty: PenaltyRules
    flexibility: FlexibilityRules
    shore_power: ShorePowerRules
    deadlines: dict[str, Deadline]
    rfnbo: RfnboRules | None = None
    ice: IceRules | None = None
    transfer: TransferRules = TransferRules()

    @property
    def first_year(self) -> int:
        return self.intensity_cut[0].from_year

    def cut(self, year: int) -> IntensityCut:
        return self.intensity_cut[in_force(self.intensity_cut, year)]

    def limit(self, year: int) -> Decimal:
        """Article 4(2), in gCO2eq/MJ."""
        return self.reference_value * (1 - self.cut(year).percent / 100)

    def warming_potentials(self, year: int) -> WarmingPotentials:
        return self.gwp[in_force(self.gwp, year)]
