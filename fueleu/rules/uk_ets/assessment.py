"""UK ETS: a ship's emissions in UK ports and between them, and the allowances that they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fueleu.rules.ets.assessment import EtsRules, gases_of, gases_per_tonne, why_not_covered
from fueleu.rules.figures import ONE, hours
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.batches import Batch, listed_as
from fueleu.rules.records import Decisions, Place, ShipRecords, midnight
from fueleu.rules.uk_ets.doubts import doubts, gap_finding, note
from fueleu.rules.uk_ets.emissions import Emissions, Tally, UkActivity, by_fuel, summed_tallies
from fueleu.rules.uk_ets.parameters import UkEtsRules, has_uk_code
from fueleu.rules.voyages.activity import activity_of
from fueleu.rules.voyages.coverage import cut_by, length_of
from fueleu.rules.voyages.hours import Cover, Stretch
from fueleu.rules.voyages.legs import Leg
from fueleu.rules.voyages.log_walk import LegActivity
from fueleu.rules.voyages.year_log import YearLog

# What is outside the EU's scope may well be inside the UK's.
UNACCOUNTED = (Cover.MISSING, Cover.OUTSIDE_SCOPE)


@dataclass(frozen=True, slots=True)
class UkLeg:
    start: datetime
    end: datetime
    title: str
    activity: UkActivity
    share: Decimal
    """Of its emissions, for surrender. All of them are reported."""
    tally: Tally


@dataclass(frozen=True, slots=True)
class UkPeriod:
    """One company's part of the year."""

    first_day: date
    last_day: date
    first_activity: date
    tally: Tally


@dataclass(frozen=True, slots=True)
class UkEts:
    tally: Tally
    legs: tuple[UkLeg, ...]
    periods: tuple[UkPeriod, ...]
    """Only those with a leg."""


def assess_uk_ets(
    records: ShipRecords,
    year: int,
    rules: UkEtsRules,
    eu: EtsRules,
    handovers: Sequence[date] = (),
    cuts: Sequence[datetime] = (),
    log: YearLog | None = None,
) -> tuple[UkEts | None, list[Finding]]:
    """`eu` lends the calculation, and the fuels' names. None of its figures is used.

    The Order splits a voyage over New Year by when it emitted (paragraph 14(4)). No rule was
    found for one under way when it came into force, which is split likewise.
    """
    since, shared = rules.counts_from(year), rules.in_place_of(eu)
    if not _may_be_in_uk(records, since):
        return None, []
    if reason := why_not_covered(records, year, shared):
        return None, [note("out-of-scope", f"it does not apply, because {reason}.", Severity.INFO)]
    marks = sorted({since, *cuts, *(midnight(day) for day in handovers)})
    law = replace(shared.fueleu, scope=shared.scope)
    log = log or YearLog(records, year)
    activity = activity_of(_without_eu_answers(records), year, law, marks, log)
    parts = [part for part in activity.legs if part.start >= since]
    stretches = log.stretches
    legs, findings = [], list(doubts(parts, records, rules, stretches))
    for part in parts:
        if part.leg.share.value and part.lasts:
            legs.append(leg := _uk_leg(part, stretches, rules, shared))
            findings += gap_finding(part, leg.tally.missing_hours)
    if not legs:
        return None, findings
    periods = _periods(legs, [since.date(), *(day for day in handovers if day > since.date())])
    return UkEts(summed_tallies([leg.tally for leg in legs]), tuple(legs), tuple(periods)), findings


def fuel_code(batch: Batch, shared: EtsRules) -> str:
    """A fuel that is classed by its grade is reported under its class."""
    return listed_as(batch, shared.fueleu.factors.fuels, shared.fueleu) or batch.fuel


def _may_be_in_uk(records: ShipRecords, since: datetime) -> bool:
    """From the stops alone, so that a ship that stays away costs no pass over its log."""
    last = max(records.stops, key=lambda stop: stop.start, default=None)
    return any(
        has_uk_code(stop.place) and (stop.end >= since or stop is last) for stop in records.stops
    )


def _without_eu_answers(records: ShipRecords) -> ShipRecords:
    """A port that the operator or a decision puts in the Union is not in the UK for that."""

    def plain(place: Place) -> Place:
        return replace(place, zone=None) if place.zone else place

    stops = (
        replace(
            stop,
            place=plain(stop.place),
            came_from=stop.came_from and plain(stop.came_from),
            bound_for=stop.bound_for and plain(stop.bound_for),
        )
        for stop in records.stops
    )
    return replace(records, stops=tuple(stops), decisions=Decisions())


def _activity(leg: Leg, rules: UkEtsRules) -> UkActivity:
    """Paragraphs 7 and 15(1). A voyage with an unknown end earns no deduction."""
    if leg.is_stay:
        return UkActivity.IN_PORT
    sides = {rules.is_in_northern_ireland(end) for end in (leg.origin, leg.destination) if end}
    return UkActivity.NORTHERN_IRELAND if len(sides) > 1 else UkActivity.DOMESTIC


def _uk_leg(
    part: LegActivity, stretches: Sequence[Stretch], rules: UkEtsRules, shared: EtsRules
) -> UkLeg:
    """Paragraphs 35 and 36, at the default factors."""
    span, activity = part.known_span(), _activity(part.leg, rules)
    share = rules.northern_ireland_share if activity is UkActivity.NORTHERN_IRELAND else ONE
    defaults = {key: gases_per_tonne((key[0], key[1], None), shared) for key in part.tonnes}
    gases = gases_of([part], defaults)
    emissions = Emissions(gases.co2, gases.ch4 * rules.gwp_ch4, gases.n2o * rules.gwp_n2o)
    own = [stretch for stretch, inside in cut_by(stretches, [span]) if inside]
    missing = length_of(one for one in own if one.cover in UNACCOUNTED)
    tally = Tally(
        {activity.value: emissions},
        by_fuel((fuel_code(key[0], shared), tonnes) for key, tonnes in part.tonnes.items()),
        emissions.co2e * share,
        hours(max(missing, sum((blank for _, blank in part.blanks), timedelta()))),
        hours(length_of(one for one in own if one.cover is Cover.ESTIMATED)),
    )
    return UkLeg(*span, part.leg.title, activity, share, tally)


def _periods(legs: Sequence[UkLeg], firsts: Sequence[date]) -> Iterator[UkPeriod]:
    following_days = [*firsts[1:], date(firsts[0].year + 1, 1, 1)]
    for first, following in zip(firsts, following_days, strict=True):
        if own := [leg for leg in legs if first <= leg.start.date() < following]:
            tally = summed_tallies([leg.tally for leg in own])
            yield UkPeriod(first, following - timedelta(days=1), own[0].start.date(), tally)
