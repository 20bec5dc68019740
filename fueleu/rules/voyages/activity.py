"""What was burnt and sailed on each of a regime's legs, and where their log is at fault."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from fueleu.rules.figures import grouped, hours, moment
from fueleu.rules.findings import Finding, Severity
from fueleu.rules.fuels.stock import StockLine
from fueleu.rules.parameters import RuleSet
from fueleu.rules.records import LogEntry, ShipRecords, new_year
from fueleu.rules.voyages.coverage import cut_by, length_of
from fueleu.rules.voyages.hours import (
    Cover,
    Stretch,
    sails_without_fuel,
)
from fueleu.rules.voyages.log_walk import LONGEST_UNLOGGED, LegActivity, about_entry
from fueleu.rules.voyages.year_log import YearLog

FURTHEST_SHIFT_IN_PORT_NM = 100
SPANS_LEGS = (
    "spans legs with different shares, so it is split by time. Split it at the arrival or "
    "departure for an exact figure."
)


@dataclass(frozen=True, slots=True)
class Activity:
    legs: tuple[LegActivity, ...]
    stock: tuple[StockLine, ...]
    findings: tuple[Finding, ...]


def activity_of(
    records: ShipRecords,
    year: int,
    rules: RuleSet,
    cuts: Sequence[datetime] = (),
    log: YearLog | None = None,
) -> Activity:
    """A leg that spans one of the `cuts` comes in two parts."""
    log = log or YearLog(records, year)
    parts = []
    for leg in log.legs(records, rules.scope):
        start, end = max(leg.start, new_year(year)), min(leg.end, new_year(year + 1))
        marks = [start, *(cut for cut in cuts if start < cut < end), end]
        parts += [LegActivity(leg, *span) for span in pairwise(marks)]
    walk = log.walk_over(parts, rules)
    legs = [replace(filled, leg=part.leg) for filled, part in zip(walk.legs, parts, strict=True)]

    findings = list(walk.findings)
    for entry, indexes in walk.split_entries:
        if len({legs[index].leg.share.value for index in indexes}) > 1:
            findings.append(about_entry("entry-spans-legs", entry, SPANS_LEGS))
    # That a period is outside the scope excuses no leg inside it.
    unaccounted = [
        one for one in log.stretches if one.cover in (Cover.MISSING, Cover.OUTSIDE_SCOPE)
    ]
    for part in legs:
        if part.logged or not part.is_open:
            findings += part.leg.findings
        findings += _log_faults(part, records.entries, unaccounted)
    findings += walk.stock.findings(year)
    return Activity(tuple(legs), tuple(walk.stock.lines(year)), tuple(findings))


def _gaps(leg: LegActivity, unaccounted: Sequence[Stretch]) -> list[Stretch]:
    """The leg's unaccounted time that no entry covers. Its blank entries are reported apart."""
    start, end = leg.known_span()
    near = (one for one in unaccounted if one.end > start and one.start < end)
    on_leg = [part for part, inside in cut_by(near, [(start, end)]) if inside]
    gaps = (part for part, is_logged in cut_by(on_leg, leg.logged) if not is_logged)
    return [gap for gap in gaps if gap.length > LONGEST_UNLOGGED]


def _log_faults(
    leg: LegActivity, entries: Sequence[LogEntry], unaccounted: Sequence[Stretch]
) -> Iterator[Finding]:
    if leg.leg.share.value and unaccounted and (gaps := _gaps(leg, unaccounted)):
        beside = min(entries, key=lambda entry: abs(entry.start - gaps[0].end), default=None)
        yield Finding(
            "log-gap",
            Severity.BLOCKING,
            f"The log misses {grouped(hours(length_of(gaps)), 1)} hours of the {leg.leg.title}, "
            f"from {moment(gaps[0].start)}. Fuel burnt then is not in the figures; add it, or "
            "estimate it.",
            record=f"entry/{beside.id}" if beside else None,
        )
    blank = sum((time for _, time in leg.blanks), timedelta())
    sailed = any(sails_without_fuel(entry) for entry, _ in leg.blanks)
    if leg.leg.share.value and (sailed or blank > LONGEST_UNLOGGED):
        first = leg.blanks[0][0]
        yield Finding(
            "fuel-missing",
            Severity.BLOCKING,
            f"The log gives no fuel for {grouped(hours(blank), 1)} hours of the {leg.leg.title}, "
            f"from {moment(max(first.start, leg.start))}. Add it, or state 0 t.",
            record=f"entry/{first.id}",
        )
    if leg.leg.share.value and leg.ice_tonnes and not leg.ice_distance_nm:
        message = f"The {leg.leg.title} has fuel burnt in ice but no distance in ice. Check it."
        yield Finding("ice-without-distance", Severity.WARNING, message)
    if leg.leg.is_stay and leg.distance_nm > FURTHEST_SHIFT_IN_PORT_NM:
        yield Finding(
            "sailing-in-port",
            Severity.BLOCKING,
            f"The log has {grouped(leg.distance_nm)} nm during the {leg.leg.title} from "
            f"{moment(leg.known_span()[0])}. An arrival or a departure is missing.",
            record=f"stop/{leg.leg.stops[0].stop.id}",
        )
