"""EU ETS: the allowances that a ship's emissions need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, total
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fueleu_maritime.responsibility import is_with_another_company, purchase_days
from fueleu.rules.fuels.batches import Batch, listed_as, row_for
from fueleu.rules.fuels.certification import why_unproven
from fueleu.rules.law import as_parameters, cached_law, read_data
from fueleu.rules.parameters import Deadline, RuleSet, ScopeRules
from fueleu.rules.records import ShipRecords, midnight
from fueleu.rules.rulesets import ADOPTED, rule_set
from fueleu.rules.vocabulary import (
    Consumer,
    Exclusion,
    ExemptionBasis,
    FuelClass,
    IceClass,
    ShipType,
    Zone,
)
from fueleu.rules.voyages.activity import activity_of
from fueleu.rules.voyages.legs import Leg, Share, every_leg, share_of
from fueleu.rules.voyages.log_walk import BurnKey, LegActivity
from fueleu.rules.voyages.offshore import HOW_TO_RECORD, exclusion_of, is_offshore
from fueleu.rules.voyages.territories import territories
from fueleu.rules.voyages.year_log import YearLog

FUELEU_ONLY_FINDINGS = ("note-incomplete", "ice-without-distance")
"""Every other doubt about the log, the stops or the fuel bears on the allowances too."""


@dataclass(frozen=True)
class EtsFuel:
    co2: Decimal
    ch4: Decimal
    n2o: Decimal
    slips: bool = False
    none_in_fuel_cells: bool = False


@dataclass(frozen=True)
class EtsRules:
    """The shape of data/ets.toml. An added field needs a default, as in ../parameters.py."""

    first_year: int
    other_gases_from_year: int
    gwp_ch4: Decimal
    gwp_n2o: Decimal
    ice_deduction: Decimal
    ice_classes: tuple[IceClass, ...]
    derogations_until_year: int
    zero_rated_classes: tuple[FuelClass, ...]
    phase_in: dict[int, Decimal]
    scope: ScopeRules
    slip_percent: dict[Consumer, Decimal]
    fuels: dict[str, EtsFuel]
    ferry_types: tuple[ShipType, ...] = (ShipType.PASSENGER, ShipType.RO_PAX)
    surrender: Deadline = field(
        default=Deadline(9, 30, "Surrender allowances", "Directive 2003/87/EC")
    )
    fueleu: RuleSet = field(default_factory=rule_set)
    """It says what kind of fuel a batch is, and whether its proof holds."""


@cached_law
def ets_rules(year: int | None = None) -> EtsRules:
    """As they stand in that year. Without a year, as first enacted."""
    rules = as_parameters("ets", read_data("ets", year), EtsRules)
    scope = replace(rules.scope, territories=territories(year))
    return replace(rules, scope=scope, fueleu=rule_set(ADOPTED, year))


@dataclass(frozen=True, slots=True)
class Gases:
    """In tonnes."""

    co2: Decimal = ZERO
    ch4: Decimal = ZERO
    n2o: Decimal = ZERO
    zero_rated_co2: Decimal = ZERO

    def co2e(self, rules: EtsRules) -> Decimal:
        return self.co2 + self.ch4 * rules.gwp_ch4 + self.n2o * rules.gwp_n2o

    def covered(self, year: int, rules: EtsRules) -> Decimal:
        return self.co2e(rules) if year >= rules.other_gases_from_year else self.co2

    def chargeable(self, year: int, rules: EtsRules) -> Decimal:
        return self.covered(year, rules) - self.zero_rated_co2


@dataclass(frozen=True, slots=True)
class EtsLeg:
    start: datetime
    end: datetime
    title: str
    share: Decimal
    reason: str
    chargeable_t: Decimal
    allowances_t: Decimal


@dataclass(frozen=True, slots=True)
class Ets:
    """The steps are those of the guidance, 5.2.1, each in tonnes of CO2eq."""

    gases: Gases
    covered_t: Decimal
    after_zero_rating_t: Decimal
    after_shares_t: Decimal
    after_derogations_t: Decimal
    after_ice_t: Decimal
    phase_in: Decimal
    allowances_t: Decimal
    legs: tuple[EtsLeg, ...]
    periods: tuple[tuple[date, Decimal], ...]
    """The first day of each company's part of the year, with its allowances."""


def gases_per_tonne(key: BurnKey, rules: EtsRules) -> Gases:
    """Guidance Document 1, 4.7: what slips is all methane, and makes no CO2."""
    batch, consumer, measured = key
    fuel = rules.fuels[listed_as(batch, rules.fuels, rules.fueleu) or ""]
    slip = ZERO
    if fuel.slips and consumer is not Consumer.BOILER:
        slip = rules.slip_percent.get(consumer, max(rules.slip_percent.values())) / 100
    if measured and measured.slip_percent is not None:
        slip = measured.slip_percent / 100
    n2o = ZERO if fuel.none_in_fuel_cells and consumer is Consumer.FUEL_CELL else fuel.n2o
    n2o = measured.n2o if measured and measured.n2o is not None else n2o
    ch4 = measured.ch4 if measured and measured.ch4 is not None else fuel.ch4
    co2 = (1 - slip) * fuel.co2
    zero_rated = _may_be_zero_rated(batch, rules) and not _why_unproven(batch, rules)
    return Gases(co2, (1 - slip) * ch4 + slip, (1 - slip) * n2o, co2 if zero_rated else ZERO)


def _may_be_zero_rated(batch: Batch, rules: EtsRules) -> bool:
    return row_for(batch.fuel, rules.fueleu).fuel_class in rules.zero_rated_classes


def _why_unproven(batch: Batch, rules: EtsRules) -> str:
    """The Renewable Energy Directive's criteria are all that count, so a food crop may pass."""
    return why_unproven(replace(batch, feedstock=None), rules.fueleu)


def gases_of(legs: Sequence[LegActivity], factors: dict[BurnKey, Gases]) -> Gases:
    burns = [(factors[key], tonnes) for leg in legs for key, tonnes in leg.tonnes.items()]
    return Gases(
        total(gases.co2 * tonnes for gases, tonnes in burns),
        total(gases.ch4 * tonnes for gases, tonnes in burns),
        total(gases.n2o * tonnes for gases, tonnes in burns),
        total(gases.zero_rated_co2 * tonnes for gases, tonnes in burns),
    )


def _note(code: str, message: str, severity: Severity = Severity.INFO) -> Finding:
    return Finding(f"ets-{code}", severity, f"EU ETS: {message}")


def assess_ets(
    records: ShipRecords,
    year: int,
    rules: EtsRules,
    handovers: Sequence[date] = (),
    cuts: Sequence[datetime] = (),
    log: YearLog | None = None,
) -> tuple[Ets | None, list[Finding]]:
    """Articles are those of Directive 2003/87/EC, and steps those of Guidance Document 1, 5.2.1.

    Step 4, for captured CO2, is not computed.
    """
    if reason := why_not_covered(records, year, rules):
        return None, [_note("out-of-scope", f"it does not apply, because {reason}.")]
    records = with_eea_inside(records, rules)
    changes = [*handovers, *purchase_days(records, year)]
    cuts = sorted({*cuts, *(midnight(day) for day in changes)})
    activity = activity_of(records, year, replace(rules.fueleu, scope=rules.scope), cuts, log)
    # A buyer logs an outside seller's part for FuelEU, but the seller surrenders for it.
    logged_legs = [
        part
        for part in activity.legs
        if part.logged and not is_with_another_company(records, part.logged[0][0].date())
    ]
    if not logged_legs:
        return None, [_note("no-voyages", f"it needs the ship's stops and log of {year}.")]

    # Regulation (EU) 2015/757, Annex I: the gases from a tonne of each fuel.
    burn_keys = {key for part in logged_legs for key in part.tonnes}
    factors = {key: gases_per_tonne(key, rules) for key in burn_keys}
    # Steps 1 and 2: the gases covered in the year, less the CO2 of zero-rated fuel.
    chargeable_per_t = {key: gases.chargeable(year, rules) for key, gases in factors.items()}
    exempt = _derogations(records, year, rules) if year <= rules.derogations_until_year else {}
    phase_in = rules.phase_in.get(year, ONE)
    lines = []
    for part in logged_legs:
        leg, (start, end) = part.leg, part.known_span()
        chargeable_t = total(chargeable_per_t[key] * t for key, t in part.tonnes.items())
        # Step 3: the leg's share. Step 5, Article 12(3-b) to (3-d): none on an exempt route.
        share = ZERO if (leg.start, leg.end) in exempt else leg.share.value
        reason = exempt.get((leg.start, leg.end), leg.share.reason.replace("Member State", "EEA"))
        # Step 6, Article 12(3-e): the ice class. Step 7, Article 3gb: the phase-in.
        left_after_ice = _share_left_after_ice(records, start.date(), rules)
        allowances_t = chargeable_t * share * left_after_ice * phase_in
        lines.append(EtsLeg(start, end, leg.title, share, reason, chargeable_t, allowances_t))

    reported = gases_of([part for part in logged_legs if part.leg.share.value], factors)
    covered_t = reported.covered(year, rules)
    allowances_t = total(line.allowances_t for line in lines)
    ets = Ets(
        gases=reported,
        covered_t=covered_t,
        after_zero_rating_t=covered_t - reported.zero_rated_co2,
        after_shares_t=total(
            line.chargeable_t * part.leg.share.value
            for line, part in zip(lines, logged_legs, strict=True)
        ),
        after_derogations_t=total(line.chargeable_t * line.share for line in lines),
        after_ice_t=allowances_t / phase_in,
        phase_in=phase_in,
        allowances_t=allowances_t,
        legs=tuple(lines),
        # Step 8: each company surrenders for its own part of the year.
        periods=tuple(_periods(lines, [date(year, 1, 1), *handovers])),
    )
    charged = [part for part, line in zip(logged_legs, lines, strict=True) if line.share]
    findings = [*_doubts(activity.findings), *_unproven_fuels(charged, factors, rules)]
    return ets, [*findings, *_offshore_reading(records)]


def with_eea_inside(records: ShipRecords, rules: EtsRules) -> ShipRecords:
    """Guidance, 2.2: the EEA States are inside from the start, which under FuelEU they are not."""
    eea_from = dict.fromkeys(rules.scope.territories.eea_states, date.min)
    return replace(records, decisions=replace(records.decisions, eea_from=eea_from))


def ets_share_of(leg: Leg, year: int, records: ShipRecords, rules: EtsRules) -> Share:
    """Of a leg on its own, so a stay does not take an exemption from the voyages beside it."""
    share = share_of(leg, year, records, rules.scope)
    may_be_exempt = not leg.is_stay and year <= rules.derogations_until_year
    if may_be_exempt and _derogation(leg, year, records, rules):
        return replace(share, value=ZERO)
    return share


def _offshore_reading(records: ShipRecords) -> Iterator[Finding]:
    if records.exclusion is Exclusion.NO_TRANSPORT:
        text = (
            "the ship transports nothing, so it counts as an offshore ship, whose stops to relieve "
            "the crew are ports of call. An icebreaker, or a ship that does no offshore work, owes "
            f"nothing. Say which it is {HOW_TO_RECORD}."
        )
        yield _note("offshore-assumed", text, Severity.WARNING)
    elif is_offshore(records):
        yield _note("offshore", "an offshore ship's stops to relieve the crew are ports of call.")


def _doubts(findings: Sequence[Finding]) -> Iterator[Finding]:
    """FuelEU is silent on a year, a ship or a leg outside its own scope.

    None of them blocks, because a submission is FuelEU's.
    """
    for doubt in findings:
        if doubt.code not in FUELEU_ONLY_FINDINGS:
            severity = Severity.WARNING if doubt.severity is Severity.BLOCKING else doubt.severity
            yield replace(_note(doubt.code, doubt.message, severity), record=doubt.record)


def _unproven_fuels(
    legs: Sequence[LegActivity], factors: dict[BurnKey, Gases], rules: EtsRules
) -> Iterator[Finding]:
    """Guidance, 5.2.2: without a proof, a fuel's CO2 counts in full."""
    batches = dict.fromkeys(key[0] for part in legs for key in part.tonnes if factors[key].co2)
    for batch in batches:
        if _may_be_zero_rated(batch, rules) and (reason := _why_unproven(batch, rules)):
            source = f" from {batch.label}" if batch.label else ""
            name = row_for(batch.fuel, rules.fueleu).name
            text = f"{name}{source} is not zero-rated, because {reason}."
            yield replace(_note("not-zero-rated", text, Severity.WARNING), record=batch.record)


def why_not_covered(records: ShipRecords, year: int, rules: EtsRules) -> str:
    if year < rules.first_year:
        return f"shipping joined it in {rules.first_year}"
    if records.gross_tonnage <= rules.scope.above_gross_tonnage:
        return f"the ship is below {rules.scope.above_gross_tonnage + 1:,} GT"
    if (exclusion := exclusion_of(records)) and exclusion in rules.scope.exclusions:
        how = "recorded as" if records.exclusion else "taken to be an"
        not_yet = f", and offshore ships are not covered in {year}" if is_offshore(records) else ""
        return f'the ship is {how} "{exclusion.label}"{not_yet}'
    return ""


def _share_left_after_ice(records: ShipRecords, day: date, rules: EtsRules) -> Decimal:
    """Article 12(3-e)."""
    plan = records.plan_on(day)
    earns = plan.claims_ice and plan.ice_class in rules.ice_classes
    return 1 - rules.ice_deduction if earns and day.year <= rules.derogations_until_year else ONE


def _periods(lines: Sequence[EtsLeg], firsts: Sequence[date]) -> Iterator[tuple[date, Decimal]]:
    for first, following in zip(firsts, [*firsts[1:], date.max], strict=True):
        yield (
            first,
            total(line.allowances_t for line in lines if first <= line.start.date() < following),
        )


def _derogations(
    records: ShipRecords, year: int, rules: EtsRules
) -> dict[tuple[datetime, datetime], str]:
    """An exempt voyage takes the port stays at both of its ends with it."""
    legs = every_leg(records, rules.scope)
    exempt = {}
    for index, leg in enumerate(legs):
        if not leg.is_stay and (reason := _derogation(leg, year, records, rules)):
            for near in legs[max(index - 1, 0) : index + 2]:
                exempt[near.start, near.end] = reason
    return exempt


def _derogation(voyage: Leg, year: int, records: ShipRecords, rules: EtsRules) -> str:
    """Article 12(3-b) to (3-d): why the voyage is exempt, if it is."""
    if voyage.yard_voyage or not (voyage.origin and voyage.destination):
        return ""
    ends = voyage.origin, voyage.destination
    zones = {end.zone or rules.scope.territories.zone_of(end.locode) for end in ends}
    states = {rules.scope.territories.member_state_of(end.locode) for end in ends}
    if Zone.OUTERMOST in zones and Zone.THIRD_COUNTRY not in zones and len(states) == 1:
        return "Exempt: an outermost region and its own State, Article 12(3-b)"
    day, ports = max(voyage.start.date(), date(year, 1, 1)), {end.locode for end in ends}
    is_ferry = records.ship_type in rules.ferry_types
    for exemption in records.decisions.exemptions:
        serves = exemption.basis is ExemptionBasis.ETS_ISLAND or records.plan_on(day).public_service
        on_route = len(ports) > 1 and ports <= set(exemption.route_ports) and day in exemption.valid
        if exemption.basis.is_for_ets and is_ferry and serves and on_route:
            return f"Exempt: {exemption.notice}, Article {exemption.basis}"
    return ""
