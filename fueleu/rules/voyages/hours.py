"""What accounts for each hour of a year, before any regime's scope is applied."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from fueleu.rules.figures import moment
from fueleu.rules.records import Absence, LogEntry, ShipRecords, new_year
from fueleu.rules.vocabulary import AbsenceReason, Labelled

FURTHEST_WITHOUT_FUEL_NM = 20
FURTHEST_UNDER_TOW_NM = 75
# The dates of a lay-up or a delivery are often known only to the day.
A_DAY = timedelta(days=1)


class Cover(Labelled):
    LOGGED = "logged", "Logged"
    ESTIMATED = "estimated", "Estimated"
    OUTSIDE_SCOPE = "outside-scope", "Outside the scope"
    OUTSIDE_LIFE = "outside-life", "Not yet delivered, or scrapped"
    OTHER_COMPANY = "other-company", "With another company"
    LAID_UP = "laid-up", "Laid up"
    MISSING = "missing", "Missing"


HAS_DATA = (Cover.LOGGED, Cover.ESTIMATED)
COVER_OF_ABSENCE = {
    AbsenceReason.LAID_UP: Cover.LAID_UP,
    AbsenceReason.OUTSIDE_SCOPE: Cover.OUTSIDE_SCOPE,
    AbsenceReason.NOT_YET_DELIVERED: Cover.OUTSIDE_LIFE,
    AbsenceReason.SCRAPPED: Cover.OUTSIDE_LIFE,
    AbsenceReason.OTHER_COMPANY: Cover.OTHER_COMPANY,
}


@dataclass(frozen=True, slots=True)
class Stretch:
    start: datetime
    end: datetime
    cover: Cover
    record: str | None = None
    """As "kind/id": the absence that covers it, or the entry whose fuel is blank."""

    @property
    def length(self) -> timedelta:
        return self.end - self.start


def sails_without_fuel(entry: LogEntry) -> bool:
    return not entry.lines and entry.distance_nm > FURTHEST_WITHOUT_FUEL_NM


def leaves_fuel_blank(entry: LogEntry, records: ShipRecords) -> bool:
    """A blank is not a zero, unless the ship lay on shore power or its own clean power."""
    if entry.lines:
        return False
    if sails_without_fuel(entry):
        return True
    return not records.is_connected(entry) and not any(
        stop.start < entry.end and stop.end > entry.start and records.has_proven_technology_at(stop)
        for stop in records.stops
    )


def _without_main_engine(records: ShipRecords) -> set[int]:
    """The entries that sail and leave its fuel blank, in a log that elsewhere gives it."""
    engines = {machine.id for machine in records.machines if machine.role == "main-engine"}
    if records.installations or any(plan.wind_power_kw for plan in records.plans):
        return set()
    sailing = [entry for entry in records.entries if entry.distance_nm > FURTHEST_UNDER_TOW_NM]
    blank = {
        entry.id
        for entry in sailing
        if not any(line.consumer_id is None or line.consumer_id in engines for line in entry.lines)
    }
    is_given = any(line.consumer_id in engines for entry in sailing for line in entry.lines)
    return blank if is_given else set()


def stretches_of(records: ShipRecords, year: int) -> list[Stretch]:
    """From New Year to New Year, without a gap or an overlap. A log entry beats an absence."""
    standing = (absence for absence in records.absences if not why_void(absence, records))
    absences = sorted(standing, key=lambda absence: absence.start)
    return [
        part
        for stretch in _by_the_log(records, year)
        for part in (_excused(stretch, absences) if stretch.cover is Cover.MISSING else [stretch])
    ]


def why_void(absence: Absence, records: ShipRecords) -> str:
    """A ship that lies idle, or does not exist, cannot sail. Empty if nothing shows that it did."""
    if absence.reason in (AbsenceReason.OUTSIDE_SCOPE, AbsenceReason.OTHER_COMPANY):
        return ""

    def overlaps(start: datetime, end: datetime) -> bool:
        inside = min(end, absence.end) - max(start, absence.start)
        return inside > A_DAY or (inside == end - start and start - absence.start > A_DAY)

    for entry in records.entries:
        if entry.distance_nm > FURTHEST_WITHOUT_FUEL_NM and overlaps(entry.start, entry.end):
            return f"the log has the ship sailing on {moment(entry.start)}"
    for left, reached in pairwise(sorted(records.stops, key=lambda stop: stop.start)):
        if left.departure and reached.arrival and overlaps(left.departure, reached.arrival):
            return (
                f"the stops have the ship at sea from {left.place} to {reached.place}, and none "
                "where it lay"
            )
    return ""


def _by_the_log(records: ShipRecords, year: int) -> Iterator[Stretch]:
    reached, closes = new_year(year), new_year(year + 1)
    since, cover, record = reached, Cover.MISSING, None
    without_main_engine = _without_main_engine(records)
    for entry in sorted(records.entries, key=lambda entry: entry.start):
        if entry.end <= reached or entry.start >= closes:
            continue
        own_cover, own_record = Cover.ESTIMATED if entry.estimate else Cover.LOGGED, None
        if entry.id in without_main_engine or leaves_fuel_blank(entry, records):
            own_cover, own_record = Cover.MISSING, f"entry/{entry.id}"
        if entry.start > reached or own_cover is not cover or own_record != record:
            if since < reached:
                yield Stretch(since, reached, cover, record)
            if entry.start > reached:
                yield Stretch(reached, entry.start, Cover.MISSING)
            since, cover, record = max(entry.start, reached), own_cover, own_record
        reached = min(entry.end, closes)
    if since < reached:
        yield Stretch(since, reached, cover, record)
    if reached < closes:
        yield Stretch(reached, closes, Cover.MISSING)


def _excused(gap: Stretch, absences: list[Absence]) -> Iterator[Stretch]:
    reached = gap.start
    for absence in absences:
        start, end = max(absence.start, reached), min(absence.end, gap.end)
        if start < end:
            if reached < start:
                yield replace(gap, start=reached, end=start)
            yield Stretch(start, end, COVER_OF_ABSENCE[absence.reason], f"absence/{absence.id}")
            reached = end
    if reached < gap.end:
        yield replace(gap, start=reached)
