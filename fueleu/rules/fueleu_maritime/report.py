"""The figures of the FuelEU report: Regulation (EU) 2024/2027, Annex I, Parts D to F."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from fueleu.rules.figures import ONE, hours, total
from fueleu.rules.fueleu_maritime.factors import Factors, counted_gases, factors_of
from fueleu.rules.fueleu_maritime.from_log import least_favourable_activity
from fueleu.rules.fueleu_maritime.responsibility import departure_in
from fueleu.rules.fuels.batches import Batch, Measured, row_for
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import ShipRecords, new_year
from fueleu.rules.vocabulary import AbsenceReason, Consumer, ExemptionBasis, Labelled, Zone
from fueleu.rules.voyages.electricity import Electricity, electricity_of
from fueleu.rules.voyages.legs import Leg, zone_on
from fueleu.rules.voyages.log_walk import BurnKey, LegActivity


class Line(Labelled):
    """The lines of fuel, in the annex's order. It has none for what is outside the regulation."""

    IN_PORT = "E(c)", "At the quay and at anchorage"
    ISLAND_PORTS = "E(c)(1)", "of which in island ports exempt under Article 2(3)"
    OUTERMOST_PORTS = "E(c)(2)", "of which in outermost-region ports exempt under Article 2(4)"
    AT_SEA = "E(d)", "At sea"
    IN_SCOPE = "E(d)(1)", "At sea within the scope of Article 2, after each voyage's share"
    BETWEEN = "E(d)(2)", "Voyages between Member State ports"
    DEPARTING = "E(d)(3)", "Voyages from a Member State port to a third country"
    ARRIVING = "E(d)(4)", "Voyages from a third country to a Member State port"
    OUTERMOST = "E(d)(5)", "Voyages to or from an outermost region"
    EXEMPT_ISLAND = "E(d)(6)", "Island voyages exempt under Article 2(3)"
    EXEMPT_OUTERMOST = "E(d)(7)", "Voyages between outermost-region ports exempt under Article 2(4)"
    EXEMPT_TRANSNATIONAL = "E(d)(8)", "Transnational public service exempt under Article 2(5)"
    EXEMPT_CABOTAGE = "E(d)(9)", "Public service exempt under Article 2(6)"
    OUTSIDE = "Outside", "Outside the regulation, and not reported"


def _by_article(lines: dict[ExemptionBasis, Line]) -> dict[str, Line]:
    return {f"Article {basis}": line for basis, line in lines.items()}


EXEMPT_STAYS = _by_article(
    {
        ExemptionBasis.SMALL_ISLAND: Line.ISLAND_PORTS,
        ExemptionBasis.OUTERMOST: Line.OUTERMOST_PORTS,
    }
)
EXEMPT_VOYAGES = _by_article(
    {
        ExemptionBasis.SMALL_ISLAND: Line.EXEMPT_ISLAND,
        ExemptionBasis.OUTERMOST: Line.EXEMPT_OUTERMOST,
        ExemptionBasis.TRANSNATIONAL_SERVICE: Line.EXEMPT_TRANSNATIONAL,
        ExemptionBasis.CABOTAGE_SERVICE: Line.EXEMPT_CABOTAGE,
    }
)


@dataclass(frozen=True, slots=True)
class ReportedLeg:
    """The part of a leg that lies in the report's period. Nothing is scaled by its share."""

    leg: Leg
    start: datetime
    end: datetime
    lines: tuple[Line, ...]
    fuel_t: dict[str, Decimal]
    """By the fuel's name in Annex II of Regulation (EU) 2023/1805."""
    estimated_t: Decimal
    shore_power_kwh: Decimal
    distance_nm: Decimal
    claims_ice: bool
    ice_distance_nm: Decimal
    ice_fuel_t: dict[str, Decimal]

    @property
    def hours(self) -> Decimal:
        return hours(self.end - self.start)

    @property
    def at_anchorage(self) -> bool:
        return self.leg.is_stay and self.leg.stops[0].stop.at_anchorage


@dataclass(frozen=True, slots=True)
class FuelFactors:
    factors: Factors
    gases: Measured
    consumer: Consumer | None
    """None where the consumer's class makes no difference."""


@dataclass(frozen=True, slots=True)
class ReportFigures:
    start: datetime
    end: datetime
    legs: tuple[ReportedLeg, ...]
    factors: dict[FuelFactors, Decimal]
    """Each set of factors, with the full mass that was burnt under it."""
    electricity: Electricity

    def on(self, *lines: Line) -> list[ReportedLeg]:
        return [one for one in self.legs if any(line in one.lines for line in lines)]

    @property
    def reported(self) -> list[ReportedLeg]:
        return self.on(Line.IN_PORT, Line.AT_SEA)

    @property
    def fuels(self) -> list[str]:
        return sorted({fuel for one in self.legs for fuel in one.fuel_t})

    def fuel_t(self, line: Line) -> dict[str, Decimal]:
        """The full mass, except in the one line that is for the scope."""
        return fuel_of(self.on(line), after_shares=line is Line.IN_SCOPE)


def fuel_of(legs: Iterable[ReportedLeg], *, after_shares: bool = False) -> dict[str, Decimal]:
    return summed_by_fuel(
        (fuel, tonnes * (one.leg.share.value if after_shares else ONE))
        for one in legs
        for fuel, tonnes in one.fuel_t.items()
    )


def summed_by_fuel(amounts: Iterable[tuple[str, Decimal]]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for fuel, tonnes in amounts:
        sums[fuel] += tonnes
    return dict(sums)


def report_figures(records: ShipRecords, year: int, rules: RuleSet) -> ReportFigures:
    """From the same legs as the year's balance."""
    electricity, (start, end) = electricity_of(records, year), _period(records, year)
    parts = least_favourable_activity(records, year, rules, electricity).legs
    legs = (_reported(part, (start, end), records, electricity, rules) for part in parts)
    kept = (one for one in legs if _has_happened(one, start, end))
    return ReportFigures(start, end, tuple(kept), _factors(parts, year, rules), electricity)


def _period(records: ShipRecords, year: int) -> tuple[datetime, datetime]:
    """Article 15(4): the year, or the part of it for which a company that sold the ship reports."""
    opens, departure = new_year(year), departure_in(records, year)
    if departure is None:
        return opens, new_year(year + 1)
    elsewhere = (one for one in records.absences if one.reason is AbsenceReason.OTHER_COMPANY)
    taken_over = max((one.end for one in elsewhere if one.end <= departure.at), default=opens)
    logged_from = min((entry.start for entry in records.entries), default=taken_over)
    return max(opens, min(taken_over, logged_from)), departure.at


def _has_happened(one: ReportedLeg, start: datetime, end: datetime) -> bool:
    is_instant_call = one.leg.is_stay and start <= one.leg.stops[0].stop.start < end
    return bool(one.hours or one.fuel_t or one.shore_power_kwh or is_instant_call)


def _reported(
    part: LegActivity,
    period: tuple[datetime, datetime],
    records: ShipRecords,
    electricity: Electricity,
    rules: RuleSet,
) -> ReportedLeg:
    def by_name(amounts: Iterable[tuple[Batch, Decimal]]) -> dict[str, Decimal]:
        return summed_by_fuel((row_for(b.fuel, rules, b.grade).name, t) for b, t in amounts if t)

    leg, burnt = part.leg, [(key[0], tonnes) for key, tonnes in part.tonnes.items()]
    start, end = (min(max(time, period[0]), period[1]) for time in part.known_span())
    plan = records.plan_on(part.known_span()[0].date())
    is_voyage_in_scope = leg.share.eligible and not leg.is_stay
    return ReportedLeg(
        leg,
        start,
        max(start, end),
        tuple(_lines(part, records, rules)),
        fuel_t=by_name(burnt),
        estimated_t=total(tonnes for batch, tonnes in burnt if batch.is_estimated),
        shore_power_kwh=total(electricity.at(judged.stop).kwh for judged in leg.stops),
        distance_nm=part.distance_nm,
        claims_ice=bool(is_voyage_in_scope and plan.claims_ice and plan.ice_class),
        ice_distance_nm=part.ice_distance_nm,
        ice_fuel_t=by_name(part.ice_tonnes.items()),
    )


def _lines(part: LegActivity, records: ShipRecords, rules: RuleSet) -> Iterator[Line]:
    """A voyage is in exactly one of the lines (2) to (9), so that they add up to the sea's."""
    share = part.leg.share
    if not share.eligible:
        yield Line.OUTSIDE
    elif part.leg.is_stay:
        yield Line.IN_PORT
        if share.article in EXEMPT_STAYS:
            yield EXEMPT_STAYS[share.article]
    elif share.value:
        yield from (Line.AT_SEA, Line.IN_SCOPE, _route(part, records, rules))
    else:
        yield from (Line.AT_SEA, EXEMPT_VOYAGES[share.article])


def _route(part: LegActivity, records: ShipRecords, rules: RuleSet) -> Line:
    """An unknown end is on the side that the voyage's share took it to be."""
    origin, destination = (
        place and zone_on(place, part.start.date(), records, rules.scope)
        for place in (part.leg.origin, part.leg.destination)
    )
    if Zone.OUTERMOST in (origin, destination):
        return Line.OUTERMOST
    if part.leg.share.value == ONE:
        return Line.BETWEEN
    is_leaving = origin is Zone.MEMBER_STATE or destination is Zone.THIRD_COUNTRY
    return Line.DEPARTING if is_leaving else Line.ARRIVING


def _factors(parts: Iterable[LegActivity], year: int, rules: RuleSet) -> dict[FuelFactors, Decimal]:
    burnt: dict[BurnKey, Decimal] = defaultdict(Decimal)
    for burn in (burn for part in parts for burn in part.burns() if burn.tonnes):
        burnt[burn.batch, burn.consumer, burn.measured] += burn.tonnes
    alike: dict[FuelFactors, Decimal] = defaultdict(Decimal)
    for (batch, consumer, measured), tonnes in burnt.items():
        factors = factors_of(batch, consumer, rules, year, measured)
        gases = counted_gases(batch, consumer, rules, factors, measured)
        matters = row_for(batch.fuel, rules, batch.grade).slips or consumer is Consumer.FUEL_CELL
        alike[FuelFactors(factors, gases, consumer if matters else None)] += tonnes
    return dict(sorted(alike.items(), key=lambda one: (one[0].factors.name, one[0].factors.wtw)))
