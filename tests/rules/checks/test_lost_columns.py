"""A column that is blank or wrong for months, so that the rest of the year is little help."""

from dataclasses import replace
from decimal import Decimal

import pytest

from fueleu.rules.findings import Severity
from fueleu.rules.inputs import Inputs
from fueleu.rules.records import Absence, FuelConsumer, Particulars
from fueleu.rules.vocabulary import AbsenceReason, Consumer
from fueleu.rules.voyages.hours import Cover
from tests.support.figures import at
from tests.support.rules_input import entry, line, ship, stop

MAIN, AUXILIARY, BOILER = 1, 2, 3
CONSUMERS = [
    FuelConsumer(MAIN, Consumer.ENGINE, "main-engine"),
    FuelConsumer(AUXILIARY, Consumer.ENGINE, "auxiliary-engine"),
    FuelConsumer(BOILER, Consumer.BOILER, "boiler"),
]
AT_SEA, IN_PORT = {MAIN: 100, AUXILIARY: 12}, {AUXILIARY: 3, BOILER: 1}


def shuttle(change=lambda day, tonnes: tonnes):
    """73 times a day in port and four at sea, with one report for each."""

    def text(day):
        return f"{at('2025-01-01') + day * (at('2025-01-02') - at('2025-01-01')):%Y-%m-%d}"

    def lines(day, tonnes):
        return [line(t, consumer_id=key) for key, t in change(day, dict(tonnes)).items()]

    stops, entries = [], []
    for day in range(0, 366, 5):
        stops.append(stop("NLRTM" if day % 2 else "PTLIS", text(day), text(day + 1)))
        entries.append(entry(text(day), text(day + 1), *lines(day, IN_PORT)))
        entries.append(entry(text(day + 1), text(day + 5), *lines(day, AT_SEA), distance_nm=1100))
    particulars = Particulars(deadweight=60_000)
    return ship(stops=stops, entries=entries[:-1], machines=CONSUMERS, particulars=particulars)


def assessed(records):
    return Inputs.for_year(2025, "2023", records).assessed()


def raised(records):
    findings = assessed(records).findings
    return {(one.code, one.severity) for one in findings if not one.code.startswith("cii")}


def without(consumer, tonnes):
    return {key: t for key, t in tonnes.items() if key != consumer}


def test_the_clean_year_raises_nothing():
    assert raised(shuttle()) == set()


@pytest.mark.parametrize(
    ("change", "code", "severity"),
    [
        (lambda day, t: without(AUXILIARY, t), "no-power-in-port", Severity.BLOCKING),
        (lambda day, t: t if MAIN in t else {AUXILIARY: 0}, "no-power-in-port", Severity.WARNING),
        (lambda day, t: without(BOILER, t), "boiler-unused", Severity.INFO),
        (
            lambda day, t: {MAIN: 100} if MAIN in t else t,
            "auxiliaries-unused-at-sea",
            Severity.INFO,
        ),
    ],
)
def test_a_consumer_that_is_lost_all_year(change, code, severity):
    assert (code, severity) in raised(shuttle(change))


def test_hours_without_the_main_engine_are_missing_and_earn_no_rating():
    year = assessed(shuttle(lambda day, t: without(MAIN, t) if day < 250 else t))
    assert year.coverage.hours(Cover.MISSING) == 50 * 4 * 24
    assert year.cii.rating is None


def test_half_a_year_a_fifth_lower_is_found_in_a_noisy_log():
    def change(day, tonnes):
        weather = Decimal(88 + day * 7 % 25 + day // 5 % 5 * 6) / 100
        return {key: t * weather * Decimal("0.8" if day < 180 else 1) for key, t in tonnes.items()}

    assert ("fuel-below-history", Severity.WARNING) in raised(shuttle(change))


def test_dozens_of_gaps_are_five_findings():
    records = shuttle()
    at_sea = tuple(one for one in records.entries if one.distance_nm)
    findings = assessed(replace(records, entries=at_sea)).findings
    gaps = [one.message for one in findings if one.code == "log-gap"]
    assert len(gaps) == 5
    assert gaps[-1].startswith("69 more like these.")  # Of 73 stays, four are listed.


def test_a_sellers_log_ends_at_the_sale():
    sale = Absence(1, AbsenceReason.OTHER_COMPANY, start=at("2025-07-01"))
    records = replace(shuttle(), absences=(sale,))
    assert ("absence-contradicted", Severity.BLOCKING) in raised(records)
