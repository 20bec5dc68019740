"""Article 6: a verdict on each port call, the cap on exceptions, and the penalty."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from math import ceil, floor

from fueleu.rules.figures import ZERO, grouped, hours, moment, rounded, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.technologies import berth_demand_kw, unmet_criterion
from fueleu.rules.parameters import RuleSet, ShorePowerRules
from fueleu.rules.records import (
    ExemptionCertificate,
    Place,
    ShipRecords,
    Stop,
    ZeroEmissionTechnology,
)
from fueleu.rules.rulesets import rule_set
from fueleu.rules.vocabulary import (
    Consumer,
    CoverageBasis,
    Ground,
    Labelled,
    OpsEquipment,
    Review,
    ShipType,
    Zone,
)
from fueleu.rules.voyages.electricity import Electricity
from fueleu.rules.voyages.legs import zone_on
from fueleu.rules.voyages.log_walk import LegActivity

LEAST_PLAUSIBLE_LOAD = Decimal("0.2")
GENERATED_KWH_PER_TONNE = 5000  # At 200 g/kWh; it only decides whether to warn.
NO_GENERATORS = (Consumer.BOILER, Consumer.FUEL_CELL)


class Verdict(Labelled):
    CONNECTED = "connected", "Connected"
    ZERO_EMISSION = "zero-emission", "Zero-emission technology"
    EXCEPTED = "excepted", "Excepted"
    NOT_COVERED = "not-covered", "Not covered"
    IN_BREACH = "in-breach", "In breach"


@dataclass(frozen=True, slots=True)
class Call:
    record: str
    place: Place
    start: datetime
    hours: Decimal
    unconnected_hours: Decimal
    power_kw: Decimal | None
    verdict: Verdict = Verdict.IN_BREACH
    reason: str = ""
    ground: Ground | None = None
    capped: bool = False


@dataclass(frozen=True, slots=True)
class BerthCompliance:
    rule_year: int
    """The year whose rule was applied. Before the duty starts, this is a readiness view."""
    calls: tuple[Call, ...]
    charged_hours: int
    penalty_eur: Decimal | None
    cap: int | None
    findings: tuple[Finding, ...] = ()

    @property
    def breaches(self) -> list[Call]:
        return [call for call in self.calls if call.verdict is Verdict.IN_BREACH]


def has_duty(ship_type: ShipType, rules: RuleSet | None = None) -> bool:
    """Article 6(4)."""
    return ship_type in (rules or rule_set()).shore_power.ship_types


def exception_cap(port_calls: int, year: int, rules: ShorePowerRules) -> int | None:
    """Article 6(10)."""
    if year < rules.cap_from_year:
        return None
    if rules.cap_share_of_calls is None:
        return rules.cap_calls
    return min(rules.cap_calls, ceil(rules.cap_share_of_calls * port_calls))


def charge(breaches: Sequence[Call], rules: ShorePowerRules) -> tuple[int, Decimal | None]:
    """Article 23(5): the hours charged, and their price if the ship's power is known."""
    if rules.charges_completed_hours_at_berth:
        by_call = [Decimal(floor(call.hours)) for call in breaches]
    else:
        by_call = [call.unconnected_hours for call in breaches]
    # Thirds of an hour must not add up to a hair above a whole one.
    charged = ceil(rounded(total(by_call), 9))
    powers = [call.power_kw or ZERO for call in breaches]
    if not all(powers):
        return charged, None
    kwh = total(kw * spent for kw, spent in zip(powers, by_call, strict=True))
    kwh += (charged - total(by_call)) * max(powers, default=ZERO)
    return charged, kwh * rules.eur_per_kw_hour


class BerthJudge:
    """Judges one year's calls by the rule of `rule_year`."""

    def __init__(
        self,
        records: ShipRecords,
        electricity: Electricity,
        rule_set: RuleSet,
        rule_year: int,
        *,
        every_port: bool = False,
    ) -> None:
        self.records, self.electricity, self.scope = records, electricity, rule_set.scope
        self.rules, self.rule_year, self.every_port = rule_set.shore_power, rule_year, every_port
        self.findings: list[Finding] = []

    def judge(self, legs: Sequence[LegActivity]) -> BerthCompliance:
        stays = [leg for leg in legs if leg.leg.is_stay and self._in_member_state(leg)]
        cap = exception_cap(len(stays), self.rule_year, self.rules)
        calls = tuple(self._within_cap([self._call(stay) for stay in stays], cap))
        result = BerthCompliance(self.rule_year, calls, 0, ZERO, cap)
        charged, penalty = charge(result.breaches, self.rules)
        findings = (*self.findings, *self._summary(result, penalty))
        return replace(result, charged_hours=charged, penalty_eur=penalty, findings=findings)

    def _in_member_state(self, stay: LegActivity) -> bool:
        zone = zone_on(stay.leg.origin, stay.start.date(), self.records, self.scope)
        return zone is not Zone.THIRD_COUNTRY

    def _call(self, stay: LegActivity) -> Call:
        stop, (start, end) = stay.leg.stops[0].stop, stay.known_span()
        at_berth, drawn = hours(end - start), self.electricity.at(stop)
        unconnected = max(at_berth - drawn.hours, ZERO)
        power_kw = self._power_kw(start.date())
        call = Call(f"stop/{stop.id}", stop.place, start, at_berth, unconnected, power_kw)

        bases = self._coverage(stop, start.date())
        if not bases:
            where = "at anchorage" if stop.at_anchorage else "in this port"
            return replace(call, verdict=Verdict.NOT_COVERED, reason=f"No duty {where}")
        if not at_berth and stay.is_open:
            return replace(call, verdict=Verdict.NOT_COVERED, reason="No time at berth is recorded")
        if drawn.hours and unconnected <= self.rules.handling_hours:
            self.findings += self._connected_doubts(stay, stop, call, drawn.kwh)
            self.findings += self._generator_doubts(stay, stop, call)
            return replace(call, verdict=Verdict.CONNECTED, reason=f"{grouped(drawn.kwh)} kWh")
        whole_stay = at_berth if stay.is_open else hours(stop.end - stop.start)
        if whole_stay < self.rules.shortest_stay_hours:
            return self._excepted(call, Ground.SHORT_STAY)

        faults = []
        if technology := self.records.technology_at(stop):
            if not (fault := self._technology_fault(technology, start.date(), whole_stay)):
                self.findings += self._generator_doubts(stay, stop, call)
                excepted = self._excepted(call, Ground.ZERO_EMISSION)
                return replace(excepted, verdict=Verdict.ZERO_EMISSION)
            faults.append(f"The technology does not qualify: {fault}")
        if certificate := stop.certificate:
            connected = drawn.hours > unconnected
            if not (fault := self._certificate_fault(certificate, start.date(), connected)):
                self.findings += _certificate_doubts(certificate, stop)
                capped = CoverageBasis.AFIR in bases and not certificate.unforeseeable
                capped &= certificate.ground in self.rules.capped_grounds
                return replace(self._excepted(call, certificate.ground), capped=capped)
            faults.append(f"The certificate does not count: {fault}")
        if any(note.is_rejected for note in self.electricity.notes_at(stop)):
            faults.append("The verifier rejected its electricity delivery note")
        if drawn.kwh and not drawn.hours:
            faults.append("The log has shore power, but no note gives its hours")
        faults = faults or [f"Not connected for {grouped(unconnected, 1)} hours"]
        return replace(call, reason=". ".join(faults))

    def _power_kw(self, day: date) -> Decimal | None:
        if self.rules.charged_on_installed_power:
            return self.records.installed_power_kw(day)
        return berth_demand_kw(self.records, day, self.rules)

    def _coverage(self, stop: Stop, day: date) -> set[CoverageBasis]:
        """Article 6(1) to (3) and (11). A duty in every port is capped as an AFIR port's is."""
        years = self.rules.coverage_years
        if years is None or (self.every_port and not stop.at_anchorage):
            return {CoverageBasis.AFIR}
        day = max(day, date(self.rule_year, 1, 1))
        return {
            covered.basis
            for covered in self.records.decisions.coverage
            if covered.locode == stop.place.locode
            and day in covered.valid
            and years[covered.basis][0] <= self.rule_year <= years[covered.basis][1]
            and (covered.at_anchorage or not stop.at_anchorage)
        }

    def _excepted(self, call: Call, ground: Ground) -> Call:
        reason = f"{ground.label}, {self.rules.exception_article}({self.rules.letters[ground]})"
        return replace(call, verdict=Verdict.EXCEPTED, reason=reason, ground=ground)

    def _technology_fault(
        self, used: ZeroEmissionTechnology, day: date, stay_hours: Decimal
    ) -> str:
        if day not in used.in_service:
            return "it was not in service"
        demand_kw = berth_demand_kw(self.records, day, self.rules)
        return unmet_criterion(used, demand_kw, self.rules, stay_hours)

    def _certificate_fault(
        self, certificate: ExemptionCertificate, day: date, connected: bool
    ) -> str:
        if certificate.review is Review.REJECTED:
            return "the verifier rejected it"
        if certificate.mismatch:
            return certificate.mismatch
        if certificate.ground not in self.rules.letters:
            return "its ground is not one of this rule set's"
        if certificate.ground is Ground.TESTS and not connected:
            return "tests are excepted only while the ship stays connected"
        if (
            certificate.ground is Ground.INCOMPATIBLE
            and self.rules.incompatibility_needs_certified_ship
            and self.records.plan_on(day).ops_equipment is not OpsEquipment.CERTIFIED
        ):
            return "the monitoring plan shows no certified shore connection on board"
        return ""

    def _within_cap(self, calls: Sequence[Call], cap: int | None) -> Iterator[Call]:
        """The earliest calls use the cap up."""
        used = 0
        for call in calls:
            used += call.capped
            if call.capped and cap is not None and used > cap:
                reason = f"Past the year's cap of {cap} such exceptions, {self.rules.cap_source}"
                yield replace(call, verdict=Verdict.IN_BREACH, reason=reason, ground=None)
            else:
                yield call

    def _connected_doubts(
        self, stay: LegActivity, stop: Stop, call: Call, kwh: Decimal
    ) -> Iterator[Finding]:
        demand_kw = berth_demand_kw(self.records, call.start.date(), self.rules) or ZERO
        if kwh < LEAST_PLAUSIBLE_LOAD * demand_kw * call.hours:
            yield Finding(
                "shore-power-too-little",
                Severity.WARNING,
                f"At {stop.place} on {moment(stop.start)} the ship drew {grouped(kwh)} kWh in "
                f"{grouped(call.hours)} hours, against a demand of {grouped(demand_kw)} kW. It "
                f"counts as connected, but is in breach if generators ran ({self.rules.source}).",
                euros=charge([replace(call, unconnected_hours=call.hours)], self.rules)[1],
                record=call.record,
            )
        if call.unconnected_hours:
            yield Finding(
                "handling-time",
                Severity.INFO,
                f"Calls unconnected for up to {self.rules.handling_hours} hour count as connected, "
                "to allow for handling the cable. The law gives no such allowance, so the port "
                "State may count that time.",
            )
        if self.rules.covers_all_energy and stay.tonnes:
            yield Finding(
                "fuel-burnt-while-connected",
                Severity.WARNING,
                f"Fuel was burnt at {stop.place} on {moment(stop.start)}, though shore power must "
                f"meet all energy needs ({self.rules.source}). The call counts as connected.",
                record=f"stop/{stop.id}",
            )

    def _generator_doubts(self, stay: LegActivity, stop: Stop, call: Call) -> Iterator[Finding]:
        """Article 6(1) and (5)(b) are about all of the demand. The verifier decides."""
        engines_t = total(t for (_, kind, _), t in stay.tonnes.items() if kind not in NO_GENERATORS)
        demand_kw = berth_demand_kw(self.records, call.start.date(), self.rules) or ZERO
        innocent_kwh = demand_kw * (self.rules.handling_hours + LEAST_PLAUSIBLE_LOAD * call.hours)
        if demand_kw and engines_t * GENERATED_KWH_PER_TONNE > innocent_kwh:
            yield Finding(
                "generators-ran",
                Severity.WARNING,
                f"At {stop.place} on {moment(stop.start)} engines burnt {grouped(engines_t, 1)} t. "
                f"The call counts as compliant, but is in breach if that made electricity at the "
                f"quay ({self.rules.source}).",
                euros=charge([replace(call, unconnected_hours=call.hours)], self.rules)[1],
                record=call.record,
            )

    def _summary(self, result: BerthCompliance, penalty: Decimal | None) -> Iterator[Finding]:
        if self.rules.coverage_years and result.calls and not self.records.decisions.coverage:
            message = "The administrator has marked no port as covered, so no call is in breach."
            yield Finding("no-covered-ports", Severity.BLOCKING, message)
        if result.breaches:
            message = (
                f"Port calls in breach of the shore power duty: {len(result.breaches)} "
                f"({self.rules.source})."
            )
            yield Finding("shore-power-breach", Severity.WARNING, message, euros=penalty)
        if penalty is None:
            power = (
                "installed power" if self.rules.charged_on_installed_power else "demand at berth"
            )
            message = f"The shore power penalty needs the ship's {power}. Add it to the plan."
            yield Finding("berth-power-missing", Severity.BLOCKING, message)


def _certificate_doubts(certificate: ExemptionCertificate, stop: Stop) -> Iterator[Finding]:
    if not certificate.signed:
        yield Finding(
            "certificate-unsigned",
            Severity.BLOCKING,
            f"The figures rely on the certificate for {stop.place} on {moment(stop.start)}. "
            "Attach the signed copy before submitting.",
            record=f"certificate/{certificate.id}",
        )
