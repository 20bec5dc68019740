"""Article 2: a year cut into voyages and port stays, each with its share and the reason."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from fueleu.rules.figures import ONE, ZERO, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.parameters import ScopeRules
from fueleu.rules.records import (
    EARLIEST,
    LATEST,
    Place,
    RouteExemption,
    ShipRecords,
    Stop,
    new_year,
)
from fueleu.rules.vocabulary import ExemptionBasis, Purpose, ShipType, Zone
from fueleu.rules.voyages.calls import JudgedStop, is_transhipment, judge_stops
from fueleu.rules.voyages.yard_voyages import SOURCE, YARD_VOYAGES


@dataclass(frozen=True, slots=True)
class Share:
    value: Decimal
    reason: str
    article: str
    eligible: bool = True
    """Whether the leg's energy may be allocated, as an exempt leg's may."""


@dataclass(frozen=True, slots=True)
class Leg:
    """A stay in a port of call, or the voyage between two. An open end is EARLIEST or LATEST."""

    start: datetime
    end: datetime
    origin: Place | None
    destination: Place | None
    stops: tuple[JudgedStop, ...]
    """The port of call of a stay; the stops along a voyage."""
    is_stay: bool
    share: Share = Share(ZERO, "", "")
    findings: tuple[Finding, ...] = ()
    yard_voyage: str = ""
    """What to call it, if it is the ship's delivery voyage or its last."""

    @property
    def title(self) -> str:
        if self.is_stay:
            return f"stay at {self.origin}"
        unknown = "an unknown port"
        return f"voyage from {self.origin or unknown} to {self.destination or unknown}"


def legs_of(records: ShipRecords, year: int, scope: ScopeRules) -> list[Leg]:
    """The legs that touch the year. They follow each other without a gap."""
    legs, opens, closes = [], new_year(year), new_year(year + 1)
    all_legs = every_leg(records, scope)
    for index, leg in enumerate(all_legs):
        if leg.end > opens and leg.start < closes:
            around = all_legs[max(index - 1, 0) : index + 2]
            share = share_of(leg, year, records, scope, around)
            findings = (*_findings(leg, around, scope), *_at_new_year(around, opens, closes))
            legs.append(replace(leg, share=share, findings=findings))
    return legs


def every_leg(records: ShipRecords, scope: ScopeRules) -> list[Leg]:
    """Of any year, and without their shares."""
    legs = list(_cut_into_legs(judge_stops(records, scope), records.ship_type, scope))
    if legs:
        legs[0] = _as_yard_voyage(legs[0], Purpose.NEWBUILDING)
        legs[-1] = _as_yard_voyage(legs[-1], Purpose.SCRAPPING)
    return legs


def _as_yard_voyage(leg: Leg, mark: Purpose) -> Leg:
    yard = next((judged.stop.place for judged in leg.stops if judged.yard_mark is mark), None)
    if yard is None:
        return leg
    leg = replace(leg, yard_voyage=YARD_VOYAGES[mark])
    return (
        replace(leg, origin=yard) if mark is Purpose.NEWBUILDING else replace(leg, destination=yard)
    )


def _cut_into_legs(
    stops: Sequence[JudgedStop], ship_type: ShipType, scope: ScopeRules
) -> Iterator[Leg]:
    def stated(place: Place | None) -> Place | None:
        return None if place and is_transhipment(place.locode, ship_type, scope) else place

    if not stops:
        return
    first, last = stops[0].stop, stops[-1].stop
    start, origin = EARLIEST, stated(first.came_from)
    passed: list[JudgedStop] = []
    for judged in stops:
        stop = judged.stop
        if not judged.is_call:
            passed.append(judged)
            continue
        arrival = EARLIEST if stop is first and not stop.arrival else stop.start
        departure = LATEST if stop is last and not stop.departure else stop.end
        if arrival > start:
            yield Leg(start, arrival, origin, stop.place, tuple(passed), is_stay=False)
        yield Leg(arrival, departure, stop.place, stop.place, (judged,), is_stay=True)
        start, origin, passed = departure, stop.place, []
    if start < LATEST:
        yield Leg(start, LATEST, origin, stated(last.bound_for), tuple(passed), is_stay=False)


def zone_on(place: Place | None, day: date, records: ShipRecords, scope: ScopeRules) -> Zone:
    if place is None:
        return records.unknown_ports
    zone = place.zone or scope.territories.zone_of(place.locode, day, records.decisions.eea_from)
    return Zone.MEMBER_STATE if zone is Zone.OUTERMOST and not scope.outermost_regions else zone


def share_of(
    leg: Leg, year: int, records: ShipRecords, scope: ScopeRules, around: Sequence[Leg] = ()
) -> Share:
    """A stay can be exempt only with the voyages `around` it."""
    if leg.yard_voyage:
        return Share(ZERO, f"The ship's {leg.yard_voyage}, empty", SOURCE, eligible=False)
    day = max(leg.start, new_year(year)).date()
    zones = {zone_on(place, day, records, scope) for place in (leg.origin, leg.destination)}
    articles = scope.articles
    if zones == {Zone.THIRD_COUNTRY}:
        reason = "Third-country port" if leg.is_stay else "Between third-country ports"
        return Share(ZERO, reason, articles["all"], eligible=False)
    exemption = _exemption(leg, day, records, scope)
    if exemption and (not leg.is_stay or _has_exempt_voyage(around, day, records, scope)):
        return Share(ZERO, f"Exempted by {exemption.notice}", f"Article {exemption.basis}")
    if leg.is_stay:
        return Share(ONE, "Member State port", articles["stay"])
    if Zone.OUTERMOST in zones:
        return Share(scope.partial_share, "To or from an outermost region", articles["outermost"])
    if Zone.THIRD_COUNTRY in zones:
        return Share(scope.partial_share, "To or from a third country", articles["third_country"])
    return Share(ONE, "Between Member State ports", articles["within"])


def _exemption(
    leg: Leg, day: date, records: ShipRecords, scope: ScopeRules
) -> RouteExemption | None:
    """Article 2(3) to (6)."""
    if not (scope.exemptions_until and day <= scope.exemptions_until):
        return None
    if leg.yard_voyage or not (leg.origin and leg.destination):
        return None
    ports = {leg.origin.locode, leg.destination.locode}
    for exemption in records.decisions.exemptions:
        named = exemption.stay_ports if leg.is_stay else exemption.route_ports
        matches = ports <= set(named) and (leg.is_stay or len(ports) > 1)
        if matches and day in exemption.valid and _ship_qualifies(exemption.basis, day, records):
            return exemption
    return None


def _has_exempt_voyage(
    around: Sequence[Leg], day: date, records: ShipRecords, scope: ScopeRules
) -> bool:
    """Article 2(3) to (6) exempt a stay only as part of an exempt route."""
    return any(_exemption(near, day, records, scope) for near in around if not near.is_stay)


def _ship_qualifies(basis: ExemptionBasis, day: date, records: ShipRecords) -> bool:
    carries_passengers = records.ship_type.is_passenger_ship
    if basis.is_for_ets:
        return False
    if basis is ExemptionBasis.OUTERMOST:
        return True
    if basis is ExemptionBasis.SMALL_ISLAND:
        return carries_passengers and records.ship_type is not ShipType.CRUISE
    return carries_passengers and records.plan_on(day).public_service


def _findings(leg: Leg, around: Sequence[Leg], scope: ScopeRules) -> Iterator[Finding]:
    """A voyage's share rests on the stays at its ends, even if they lie in another year."""
    stays = {near.origin: near.stops[0].stop for near in around if near.is_stay}
    for judged in leg.stops:
        yield from judged.findings
    for place in (leg.origin, leg.destination):
        if place and not place.zone:
            yield from _place_doubts(place, stays.get(place), scope)
    if leg.yard_voyage:
        yield _yard_voyage_reading(leg)
    elif not leg.is_stay:
        yield from _open_ends(leg)


def _at_new_year(around: Sequence[Leg], opens: datetime, closes: datetime) -> Iterator[Finding]:
    """A stay of no length at midnight lies in neither year, so the voyages beside it report it."""
    for near in around:
        if near.is_stay and near.start == near.end and near.start in (opens, closes):
            yield from near.stops[0].findings


def _yard_voyage_reading(leg: Leg) -> Finding:
    yard = next(judged.stop for judged in leg.stops if judged.yard_mark)
    return Finding(
        "yard-voyage",
        Severity.WARNING,
        f"The {leg.title} is marked as the ship's {leg.yard_voyage}, without cargo or passengers. "
        f"It is outside MRV and the EU ETS ({SOURCE}). FuelEU does not name such voyages, but "
        "takes its definition of a voyage from MRV (Article 3(11)), so it is left out of FuelEU "
        "too. The verifier may read that otherwise, and will ask for the yard's papers.",
        record=f"stop/{yard.id}",
    )


def _open_ends(leg: Leg) -> Iterator[Finding]:
    for is_open, place, end, code, mark in (
        (leg.start == EARLIEST, leg.origin, "origin", "voyage-without-start", Purpose.NEWBUILDING),
        (leg.end == LATEST, leg.destination, "destination", "voyage-open", Purpose.SCRAPPING),
    ):
        if is_open:
            rests_on = f"its stated {end}" if place else f"the less favourable kind of {end}"
            how_to_mark = (
                f" If it is the ship's {YARD_VOYAGES[mark]}, give the stop at the yard the "
                f'purpose "{mark.label}" ({mark} in a file).'
            )
            yield Finding(
                code,
                Severity.WARNING if place else Severity.BLOCKING,
                f"The {leg.title} has no port of call recorded as its {end}. Its share is "
                f"provisional and rests on {rests_on}.{'' if place else how_to_mark}",
            )


def _place_doubts(place: Place, stop: Stop | None, scope: ScopeRules) -> Iterator[Finding]:
    doubt = scope.territories.doubt_about(place.locode, listed=bool(place.name))
    if doubt and stop:
        yield Finding(
            "jurisdiction-unclear",
            Severity.BLOCKING,
            f"The stop at {place} on {moment(stop.start)} counts as a Member State port, but "
            f"{doubt}. Set the stop's jurisdiction.",
            record=f"stop/{stop.id}",
        )
    elif not doubt and not place.name:
        message = f"{place} is not a seaport in UN/LOCODE, so it is classed by its country."
        yield Finding("port-unlisted", Severity.INFO, message)
