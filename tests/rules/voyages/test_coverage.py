"""The account of a year's hours. Expected hours are counted from the dates."""

import random
from datetime import timedelta
from itertools import pairwise

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Absence, Estimate, LogEntry, Particulars, new_year
from fueleu.rules.vocabulary import AbsenceReason, EstimateMethod, Purpose
from fueleu.rules.voyages.hours import Cover
from tests.support.figures import at
from tests.support.rules_input import assessed, entry, line, ship, stop

DAY = 24


def absence(reason, start=None, end=None):
    times = {name: at(day) for name, day in (("start", start), ("end", end)) if day}
    return Absence(1, reason, **times)


def hours_of(assessment):
    by_cover = {cover: assessment.coverage.hours(cover) for cover in Cover}
    return {cover: hours for cover, hours in by_cover.items() if hours}


def blocking(assessment):
    return {one.code for one in assessment.findings if one.severity is Severity.BLOCKING}


def two_months(*absences):
    """It arrives in Piraeus on 1 March, and is not heard of again."""
    stops = [stop("NLRTM", None, "2025-01-01"), stop("GRPIR", "2025-03-01")]
    entries = [entry("2025-01-01", "2025-03-01", line(1000), distance_nm=9000)]
    return ship(stops=stops, entries=entries, absences=absences)


def via_asia(*entries_abroad, absences=()):
    """Out in January, between Singapore and Shanghai until December, and home."""
    stops = [
        stop("NLRTM", None, "2025-01-01"),
        stop("SGSIN", "2025-02-01", "2025-02-03"),
        stop("CNSHA", "2025-11-28", "2025-12-01"),
        stop("NLRTM", "2026-01-01"),
    ]
    out, home = ("2025-01-01", "2025-02-01"), ("2025-12-01", "2026-01-01")
    entries = [entry(*out, line(900)), *entries_abroad, entry(*home, line(900))]
    return ship(stops=stops, entries=entries, absences=absences)


def test_a_log_that_ends_early_blocks():
    year = assessed(two_months())
    assert hours_of(year) == {Cover.LOGGED: 59 * DAY, Cover.MISSING: 306 * DAY}
    assert (year.coverage.is_partial, year.coverage.data_until) == (True, at("2025-03-01"))
    assert blocking(year) == {"log-ends-early"}


@pytest.mark.parametrize(
    ("reason", "cover", "is_partial"),
    [
        (AbsenceReason.LAID_UP, Cover.LAID_UP, False),
        (AbsenceReason.SCRAPPED, Cover.OUTSIDE_LIFE, False),
        (AbsenceReason.OTHER_COMPANY, Cover.OTHER_COMPANY, True),
    ],
)
def test_an_absence_accounts_for_the_rest_and_is_shown(reason, cover, is_partial):
    year = assessed(two_months(absence(reason, "2025-03-01")))
    assert hours_of(year) == {Cover.LOGGED: 59 * DAY, cover: 306 * DAY}
    assert year.coverage.is_partial is is_partial
    assert [(one.code, one.severity) for one in year.findings] == [("absence", Severity.WARNING)]


def test_a_ship_in_a_member_states_port_is_not_outside_the_scope():
    year = assessed(two_months(absence(AbsenceReason.OUTSIDE_SCOPE, "2025-03-01")))
    assert hours_of(year)[Cover.MISSING] == 306 * DAY
    assert blocking(year) == {"log-ends-early", "absence-contradicted"}


@pytest.mark.parametrize("reason", [AbsenceReason.LAID_UP, AbsenceReason.SCRAPPED])
def test_an_idle_ship_cannot_be_on_a_voyage(reason):
    stops = [stop("NLRTM", None, "2025-01-01"), stop("GRPIR", "2026-01-01")]
    entries = [
        entry("2025-01-01", "2025-06-01", line(9)),
        entry("2025-07-01", "2026-01-01", line(9)),
    ]
    records = ship(
        stops=stops, entries=entries, absences=[absence(reason, "2025-06-01", "2025-07-01")]
    )
    assert blocking(assessed(records)) == {"log-gap", "absence-contradicted"}


def test_a_lay_up_at_a_stop_is_no_gap_and_leaves_the_year_rated():
    stops = [
        stop("NLRTM", None, "2025-01-01"),
        stop("ESVGO", "2025-06-01", "2025-07-01", [Purpose.REPAIR]),
        stop("GRPIR", "2026-01-01"),
    ]
    spans = ("2025-01-01", "2025-06-01"), ("2025-07-01", "2026-01-01")
    records = ship(
        stops=stops,
        entries=[entry(*span, line(3000), distance_nm=30_000) for span in spans],
        absences=[absence(AbsenceReason.LAID_UP, "2025-06-01", "2025-07-01")],
        particulars=Particulars(deadweight=60_000),
    )
    year = Inputs.for_year(2025, "2023", records).assessed()
    assert hours_of(year) == {Cover.LOGGED: 335 * DAY, Cover.LAID_UP: 30 * DAY}
    assert not blocking(year)
    assert year.cii.rating
    assert not year.cii.is_partial


def test_a_log_of_the_scope_alone_is_whole():
    year = assessed(via_asia())
    assert hours_of(year) == {Cover.LOGGED: 62 * DAY, Cover.OUTSIDE_SCOPE: 303 * DAY}
    assert not year.coverage.is_partial
    assert year.findings == ()


def test_a_hole_in_a_worldwide_log_blocks_until_it_is_accounted_for():
    abroad = (
        entry("2025-02-01", "2025-06-01", line(3000)),
        entry("2025-09-01", "2025-12-01", line(9)),
    )
    year = assessed(via_asia(*abroad))
    assert hours_of(year)[Cover.MISSING] == 92 * DAY
    assert blocking(year) == {"log-gap-abroad"}
    away = absence(AbsenceReason.OUTSIDE_SCOPE, "2025-06-01", "2025-09-01")
    assert not blocking(assessed(via_asia(*abroad, absences=(away,))))


def test_gaps_of_under_an_hour_add_up():
    days = [new_year(2025) + timedelta(days=day) for day in range(365)]
    entries = [
        LogEntry(n, day, day + timedelta(hours=23, minutes=30), (line(20),))
        for n, day in enumerate(days)
    ]
    stops = [stop("NLRTM", None, "2025-01-01"), stop("GRPIR", "2026-01-01")]
    year = assessed(ship(stops=stops, entries=entries))
    assert hours_of(year)[Cover.MISSING] == 182.5
    assert blocking(year) == {"short-gaps"}


def test_a_year_that_is_wholly_accounted_for_needs_no_log():
    year = assessed(ship(absences=[absence(AbsenceReason.NOT_YET_DELIVERED, end="2026-02-01")]))
    assert (year.applies, blocking(year)) == (False, set())
    assert blocking(assessed(ship())) == {"no-records"}


def test_the_ets_says_that_a_year_before_fueleu_is_partial():
    stops = [stop("NLRTM", None, "2024-01-01"), stop("GRPIR", "2024-03-01")]
    records = ship(stops=stops, entries=[entry("2024-01-01", "2024-03-01", line(1000))])
    year = Inputs.for_year(2024, "2023", records).assessed()
    assert "part-year" in {finding.code for finding in year.findings}


@pytest.mark.parametrize("seed", range(40))
def test_every_hour_is_accounted_for_once(seed):
    chance = random.Random(seed)

    def spans(count):
        marks = sorted(chance.sample(range(-500, 9500), 2 * count))
        times = [new_year(2025) + timedelta(hours=mark) for mark in marks]
        return list(zip(times[::2], times[1::2], strict=True))

    kinds = [((line(5),), None), ((), None), ((line(5),), Estimate(EstimateMethod.OWN))]
    entries = [
        LogEntry(n, *span, lines, estimate=estimate)
        for n, span in enumerate(spans(30))
        for lines, estimate in [chance.choice(kinds)]
    ]
    stops = [
        stop(chance.choice(["NLRTM", "SGSIN", "USNYC"]), *(f"{t:%Y-%m-%d %H:%M}" for t in span))
        for span in spans(6)
    ]
    absences = [Absence(n, chance.choice(list(AbsenceReason)), *s) for n, s in enumerate(spans(2))]
    coverage = assessed(ship(stops=stops, entries=entries, absences=absences)).coverage

    stretches = coverage.stretches
    assert (stretches[0].start, stretches[-1].end) == (new_year(2025), new_year(2026))
    assert all(one.start < one.end == after.start for one, after in pairwise(stretches))
    each_hour = [new_year(2025) + timedelta(hours=hour) for hour in range(8760)]
    measured = [one for one in entries if one.lines and not one.estimate]
    assert coverage.hours(Cover.LOGGED) == sum(
        any(one.start <= hour < one.end for one in measured) for hour in each_hour
    )
