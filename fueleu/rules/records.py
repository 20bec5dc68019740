"""A ship's records as plain data: all that a year's figures rest on. Times are UTC.

Submissions and statements store these as JSON, so a field is only ever added, with a default.
A `version` stands for whatever the rules do not read, such as an attached document.
"""

from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from fueleu.rules.figures import ZERO, total
from fueleu.rules.fueleu_maritime.calculation import Subtarget
from fueleu.rules.fuels.batches import Batch, Measured
from fueleu.rules.vocabulary import (
    AbsenceReason,
    Adjustment,
    Allocation,
    CiiType,
    Consumer,
    CoverageBasis,
    EstimateMethod,
    Exclusion,
    ExemptionBasis,
    Ground,
    IceClass,
    OpsEquipment,
    Purpose,
    Review,
    SeaPassage,
    ShipType,
    Technology,
    Zone,
)

EARLIEST = datetime.min.replace(tzinfo=UTC)
LATEST = datetime.max.replace(tzinfo=UTC)


def new_year(year: int) -> datetime:
    return datetime(year, 1, 1, tzinfo=UTC)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


@dataclass(frozen=True, slots=True)
class Period:
    """Both days are included. A missing one leaves that end open."""

    first: date | None = None
    last: date | None = None

    def __contains__(self, day: date) -> bool:
        return (self.first or date.min) <= day <= (self.last or date.max)

    def touches(self, year: int) -> bool:
        return (self.first or date.min).year <= year <= (self.last or date.max).year


@dataclass(frozen=True, slots=True)
class Place:
    locode: str
    name: str = ""
    """Empty for a code that is not in the port list."""
    zone: Zone | None = None
    """The operator's answer where the code leaves the jurisdiction open."""

    def __str__(self) -> str:
        return f"{self.name} ({self.locode})" if self.name else self.locode


@dataclass(frozen=True, slots=True)
class ExemptionCertificate:
    id: int
    ground: Ground
    review: Review = Review.PENDING
    signed: bool = False
    unforeseeable: bool = False
    mismatch: str = ""
    """How it differs from its stop, which may have been corrected since."""
    version: int = 1


@dataclass(frozen=True, slots=True)
class Stop:
    id: int
    place: Place
    arrival: datetime | None
    departure: datetime | None
    purposes: tuple[Purpose, ...] = ()
    came_from: Place | None = None
    bound_for: Place | None = None
    at_anchorage: bool = False
    technology_id: int | None = None
    certificate: ExemptionCertificate | None = None

    @property
    def start(self) -> datetime:
        return self.arrival or self.departure or EARLIEST

    @property
    def end(self) -> datetime:
        return self.departure or self.arrival or LATEST


@dataclass(frozen=True, slots=True)
class FuelLine:
    tonnes: Decimal
    fuel: str = ""
    note_id: int | None = None
    consumer_id: int | None = None
    ice_tonnes: Decimal = ZERO


@dataclass(frozen=True, slots=True)
class Operations:
    """What only CII, EU MRV and the IMO DCS ask of an entry. The fuel here is part of its lines."""

    adjustment: Adjustment | None = None
    is_sts: bool = False
    hours_under_way: Decimal | None = None
    passengers: Decimal | None = None
    teu: Decimal | None = None
    reefers: Decimal = ZERO
    reefer_kwh: Decimal = ZERO
    cooling_kwh: Decimal = ZERO
    pump_kwh: Decimal = ZERO
    sfoc: Decimal | None = None
    heating_t: Decimal = ZERO
    pump_t: Decimal = ZERO
    hours_at_anchor: Decimal | None = None
    full_teu: Decimal | None = None
    deadweight_carried_t: Decimal | None = None
    displacement_t: Decimal | None = None
    cargo_m3: Decimal | None = None
    ro_ro_m3: Decimal | None = None
    discharged_m3: Decimal | None = None


FOR_MRV = (
    "hours_at_anchor",
    "full_teu",
    "deadweight_carried_t",
    "displacement_t",
    "cargo_m3",
    "ro_ro_m3",
    "discharged_m3",
)
"""The fields of `Operations` that only EU MRV reads."""


@dataclass(frozen=True, slots=True)
class Estimate:
    """Marks a log entry whose figures were not measured."""

    method: EstimateMethod
    reason: str = ""
    """Why the data is missing."""
    working: str = ""


@dataclass(frozen=True, slots=True)
class LogEntry:
    id: int
    start: datetime
    end: datetime
    lines: tuple[FuelLine, ...] = ()
    distance_nm: Decimal = ZERO
    ice_distance_nm: Decimal = ZERO
    cargo_t: Decimal | None = None
    shore_power_kwh: Decimal = ZERO
    shore_power_hours: Decimal = ZERO
    operations: Operations | None = None
    remaining_t: tuple[tuple[str, Decimal], ...] = ()
    estimate: Estimate | None = None
    sea_passage: SeaPassage | None = None

    @property
    def is_laden(self) -> bool:
        carried = self.operations or Operations()
        return bool(self.cargo_t or carried.passengers or carried.teu)


@dataclass(frozen=True, slots=True)
class Absence:
    """A period that rightly has no log. An open end is EARLIEST or LATEST."""

    id: int
    reason: AbsenceReason
    start: datetime = EARLIEST
    end: datetime = LATEST
    has_document: bool = False


@dataclass(frozen=True, slots=True)
class Component:
    batch: Batch
    tonnes: Decimal
    has_document: bool = False
    review: Review = Review.PENDING
    id: int = 0

    @property
    def reviewed_batch(self) -> Batch:
        if self.review is Review.REJECTED:
            return replace(self.batch, lacks="the verifier rejected its proof")
        return self.batch


@dataclass(frozen=True, slots=True)
class DeliveryNote:
    id: int
    number: str
    delivered: datetime
    components: tuple[Component, ...]
    taken_off: tuple[tuple[datetime, Decimal], ...] = ()
    has_volume_and_density: bool = False
    version: int = 1

    @property
    def debunkered_t(self) -> Decimal:
        return total(tonnes for _, tonnes in self.taken_off)

    @property
    def tonnes(self) -> Decimal:
        return total(component.tonnes for component in self.components)


@dataclass(frozen=True, slots=True)
class Paper:
    """The document behind a claim. Records that were frozen before it was asked for have none."""

    lacks: tuple[str, ...] = ()
    """What must be added before the verifier can judge it."""
    review: Review = Review.PENDING

    @property
    def is_rejected(self) -> bool:
        return self.review is Review.REJECTED


@dataclass(frozen=True, slots=True)
class ShoreConnection:
    id: int
    locode: str
    start: datetime
    end: datetime
    kwh: Decimal
    version: int = 1
    is_timed: bool = True
    """False where the note has no end, so that its span is only a moment."""
    paper: Paper | None = None
    """Its electricity delivery note."""

    @property
    def is_rejected(self) -> bool:
        return self.paper is not None and self.paper.is_rejected


@dataclass(frozen=True, slots=True)
class EmissionTest:
    """A certificate of laboratory testing or direct measurement."""

    id: int
    fuel: str
    measured: Measured
    valid: Period = Period()
    has_document: bool = False
    review: Review = Review.PENDING
    version: int = 1


@dataclass(frozen=True, slots=True)
class FuelConsumer:
    id: int
    kind: Consumer
    role: str = ""
    power_kw: Decimal | None = None
    in_service: Period = Period()
    tests: tuple[EmissionTest, ...] = ()


@dataclass(frozen=True, slots=True)
class MonitoringPlan:
    """One revision of the monitoring plan."""

    valid_from: date = date.min
    berth_demand_kw: Decimal | None = None
    installed_power_kw: Decimal | None = None
    ops_equipment: OpsEquipment = OpsEquipment.NONE
    wind_power_kw: Decimal | None = None
    propulsion_power_kw: Decimal | None = None
    ice_class: IceClass | None = None
    claims_ice: bool = False
    public_service: bool = False
    deadweight: int | None = None
    id: int = 0


NO_PLAN = MonitoringPlan()


@dataclass(frozen=True, slots=True)
class ZeroEmissionTechnology:
    """An Annex III technology on board."""

    id: int
    kind: Technology
    power_kw: Decimal
    capacity_kwh: Decimal | None = None
    emission_free: bool = False
    renewable_fuel: bool = False
    in_service: Period = Period()
    paper: Paper | None = None

    @property
    def why_unproven(self) -> str:
        """Annex III has its criteria "proved by relevant documentation". Empty if they are."""
        if self.paper and self.paper.is_rejected:
            return "the verifier rejected its document"
        return "it has no document" if self.paper and self.paper.lacks else ""


@dataclass(frozen=True, slots=True)
class RouteExemption:
    basis: ExemptionBasis
    notice: str
    valid: Period
    route_ports: tuple[str, ...] = ()
    stay_ports: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class CoveredPort:
    locode: str
    basis: CoverageBasis
    valid: Period = Period()
    at_anchorage: bool = False


@dataclass(frozen=True, slots=True)
class Decisions:
    """What States and the Commission decide under the regulation, as the administrator keeps it."""

    eea_from: dict[str, date] = field(default_factory=dict)
    exemptions: tuple[RouteExemption, ...] = ()
    coverage: tuple[CoveredPort, ...] = ()
    subtargets: dict[int, Subtarget] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Particulars:
    """What only CII asks of a ship."""

    deadweight: int | None = None
    cii_type: CiiType | None = None
    is_shuttle_tanker: bool = False
    lower_berths: int | None = None
    lane_metres: int | None = None
    sfoc: Decimal | None = None
    fi: Decimal | None = None
    fm: Decimal | None = None
    fc: Decimal | None = None
    fivse: Decimal | None = None


@dataclass(frozen=True, slots=True)
class ShipRecords:
    ship_type: ShipType
    gross_tonnage: int
    exclusion: Exclusion | None = None
    allocation: Allocation | None = None
    particulars: Particulars = Particulars()
    stops: tuple[Stop, ...] = ()
    entries: tuple[LogEntry, ...] = ()
    notes: tuple[DeliveryNote, ...] = ()
    connections: tuple[ShoreConnection, ...] = ()
    machines: tuple[FuelConsumer, ...] = ()
    plans: tuple[MonitoringPlan, ...] = ()
    installations: tuple[ZeroEmissionTechnology, ...] = ()
    decisions: Decisions = Decisions()
    unknown_ports: Zone = Zone.MEMBER_STATE
    """Where the unknown end of an open voyage is taken to be."""
    absences: tuple[Absence, ...] = ()

    def years(self) -> list[int]:
        """The years that the log, a shore connection or a stay touches."""
        spans = [(one.start, one.end) for one in self.entries]
        spans += [(one.start, one.end) for one in self.connections]
        spans += [(one.start, one.end) for one in self.stops if one.start < one.end]
        ends = {(start.year, (end - timedelta.resolution).year) for start, end in spans}
        return sorted({year for first, last in ends for year in range(first, last + 1)})

    def is_connected(self, entry: LogEntry) -> bool:
        notes = [one for one in self.connections if one.start < entry.end and one.end > entry.start]
        return any(not one.is_rejected for one in notes) if notes else bool(entry.shore_power_kwh)

    def has_proven_technology_at(self, stop: Stop) -> bool:
        technology = self.technology_at(stop)
        return technology is not None and not technology.why_unproven

    def technology_at(self, stop: Stop) -> ZeroEmissionTechnology | None:
        return next((one for one in self.installations if one.id == stop.technology_id), None)

    def plan_on(self, day: date) -> MonitoringPlan:
        if not self.plans:
            return NO_PLAN
        earlier = (plan for plan in self.plans if plan.valid_from <= day)
        return max(earlier, key=lambda plan: plan.valid_from, default=NO_PLAN)

    def installed_power_kw(self, day: date) -> Decimal | None:
        """The plan's figure, or else the sum of the engines and fuel cells if all are known."""
        engines = [machine for machine in self.machines if machine.kind is not Consumer.BOILER]
        return self.plan_on(day).installed_power_kw or _summed_power_kw(engines, day)

    def main_engine_power_kw(self, day: date) -> Decimal | None:
        return _summed_power_kw([m for m in self.machines if m.role == "main-engine"], day)


def _summed_power_kw(machines: list[FuelConsumer], day: date) -> Decimal | None:
    powers = [machine.power_kw or ZERO for machine in machines if day in machine.in_service]
    return total(powers) if powers and all(powers) else None
