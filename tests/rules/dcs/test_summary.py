"""The IMO DCS summary: what is under way, and that its lines add up to the log."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from random import Random

import pytest

from fueleu.rules import records
from fueleu.rules.cii.assessment import assess_cii
from fueleu.rules.company_part import company_part
from fueleu.rules.dcs.parameters import dcs_rules
from fueleu.rules.dcs.summary import Consumers, Load, summary_of
from fueleu.rules.inputs import Inputs
from fueleu.rules.law import read_data
from fueleu.rules.totals import totals_of
from fueleu.rules.vocabulary import Consumer, Exclusion, SeaPassage, ShipType
from tests.support.clean_years import TRADES, YEAR, clean_year
from tests.support.figures import at
from tests.support.rules_input import entry, line, ship, stop

BEGINS, ENDS = SeaPassage.BEGINS, SeaPassage.ENDS
MACHINES = [
    records.FuelConsumer(1, Consumer.ENGINE, "main-engine"),
    records.FuelConsumer(2, Consumer.ENGINE, "auxiliary-engine"),
    records.FuelConsumer(3, Consumer.BOILER, "incinerator"),
]
# Until, miles, the main engine's and the generators' tonnes, and the event at that time.
VOYAGE = [
    ("03-01 08:00", 0, 0, 1, None),
    ("03-01 12:00", 40, 2, 0.5, BEGINS),
    ("03-02 00:00", 160, 14, 1, None),
    ("03-02 02:00", 0, 0, 0.25, None),  # Stopped at sea, and still on passage.
    ("03-02 06:00", 50, 5, 0.5, ENDS),
    ("03-02 08:00", 15, 1, 0.25, None),
    ("03-03 00:00", 0, 0, 2, None),
]


def voyage(year=2026, events=(BEGINS, ENDS), **more):
    entries, start = [], "03-01 00:00"
    for end, nm, main_t, auxiliary_t, event in VOYAGE:
        lines = line(main_t, consumer_id=1), line(auxiliary_t, "mdo", consumer_id=2)
        logged = entry(f"{year}-{start}", f"{year}-{end}", *lines, distance_nm=nm)
        entries.append(replace(logged, sea_passage=event if event in events else None))
        start = end
    stops = [
        stop("DEHAM", f"{year}-03-01 00:00", f"{year}-03-01 08:00"),
        stop("NLRTM", f"{year}-03-02 08:00", f"{year}-03-03 00:00"),
    ]
    return ship(**{"stops": stops, "entries": entries, "machines": MACHINES} | more)


def summary(ship_records, year=2026, **more):
    return summary_of(replace(Inputs.for_year(year, "2023", ship_records), **more))


def not_under_way(sums):
    groups = Consumers.MAIN_ENGINES, Consumers.AUXILIARY_ENGINES
    return [sums.tonnes(consumers=group, under_way=False) for group in groups]


def test_under_way_runs_from_full_ahead_to_the_end_of_the_passage():
    year = summary(voyage()).year
    assert (year.under_way_hours, year.under_way_nm, year.approximated_hours) == (18, 210, 0)
    assert not_under_way(year) == [2 + 1, 1 + 0.5 + 0.25 + 2]


@pytest.mark.parametrize(("year", "events"), [(2026, ()), (2025, (BEGINS, ENDS))])
def test_without_events_and_before_2026_it_goes_by_distance(year, events):
    sums = summary(voyage(year, events), year).year
    assert (sums.under_way_hours, sums.approximated_hours) == (4 + 12 + 4 + 2, 22)
    assert not_under_way(sums) == [0, 1 + 0.25 + 2]


@pytest.mark.parametrize(("kept", "approximated"), [(BEGINS, 12 + 4 + 2), (ENDS, 4 + 12 + 4)])
def test_a_forgotten_event_does_not_put_a_stay_under_way(kept, approximated):
    year = summary(voyage(events=[kept])).year
    assert year.approximated_hours == approximated
    assert year.tonnes(consumers=Consumers.AUXILIARY_ENGINES, under_way=False) >= 1 + 2


@pytest.mark.parametrize(("nm", "port"), [(900, None), (200, "BEANR")])
def test_a_later_voyage_without_events_is_not_taken_for_time_in_port(nm, port):
    first = voyage()
    later = entry("2026-03-03", "2026-03-06", line(60), distance_nm=nm)
    stops = [*first.stops, *([stop(port, "2026-03-05", "2026-03-06")] if port else [])]
    year = summary(replace(first, entries=(*first.entries, later), stops=tuple(stops))).year
    assert year.tonnes(consumers=Consumers.NOT_STATED, under_way=True) == 60
    assert year.approximated_hours == 72


@pytest.mark.parametrize("origin", [None, "IEDUB", "DEHAM"])
def test_a_short_voyage_before_the_first_event_is_approximated(origin):
    later = voyage()
    first = entry("2026-02-28 12:00", "2026-03-01", line(13), distance_nm=130)
    stops = [*([stop(origin, "2026-02-28", "2026-02-28 12:00")] if origin else []), *later.stops]
    year = summary(replace(later, entries=(first, *later.entries), stops=tuple(stops))).year
    assert (year.under_way_hours, year.approximated_hours) == (12 + 18, 12)
    assert year.tonnes(consumers=Consumers.NOT_STATED, under_way=True) == 13
    assert not_under_way(year) == [2 + 1, 1 + 0.5 + 0.25 + 2]


def test_a_shift_from_the_anchorage_to_the_quay_is_no_voyage():
    first = voyage()
    shift = entry("2026-03-03", "2026-03-03 02:00", line(1), distance_nm=12)
    stay = entry("2026-03-03 02:00", "2026-03-04", line(1))
    anchorage = replace(first.stops[1], at_anchorage=True)
    stops = first.stops[0], anchorage, stop("NLRTM", "2026-03-03 02:00", "2026-03-04")
    year = summary(replace(first, entries=(*first.entries, shift, stay), stops=stops)).year
    assert (year.under_way_hours, year.approximated_hours) == (18, 0)


@pytest.mark.parametrize("year", [2025, 2026])
@pytest.mark.parametrize(
    ("sailing", "at_anchor", "expected"), [(None, 30, 18), (15, 30, 15), (None, 50, 0)]
)
def test_time_at_anchor_is_not_under_way(year, sailing, at_anchor, expected):
    sailed = entry(f"{year}-03-01", f"{year}-03-03", line(20), distance_nm=200)
    stated = records.Operations(hours_under_way=sailing, hours_at_anchor=Decimal(at_anchor))
    sums = summary(ship(entries=[replace(sailed, operations=stated)]), year).year
    assert sums.under_way_hours == expected


def test_anchoring_on_passage_is_not_under_way():
    whole = voyage()
    anchored = records.Operations(hours_at_anchor=Decimal(2))
    entries = list(whole.entries)
    entries[2:4] = [replace(one, operations=anchored) for one in entries[2:4]]
    year = summary(replace(whole, entries=tuple(entries))).year
    assert year.under_way_hours == 18 - 2 - 2
    assert not_under_way(year) == [2 + 1, 1 + 0.5 + 0.25 + 0.25 + 2]


def test_a_log_in_which_every_entry_sails_cannot_tell():
    only = entry("2026-01-01", "2027-01-01", line(5000), distance_nm=60_000)
    assert not summary(ship(entries=[only])).tells_under_way
    assert summary(voyage(events=())).tells_under_way


def test_a_consumer_of_another_kind_is_not_one_that_was_not_stated():
    burnt = entry("2026-03-01", "2026-03-02", line(1, consumer_id=3), line(2))
    year = summary(ship(entries=[burnt], machines=MACHINES)).year
    assert [year.tonnes(consumers=group) for group in Consumers] == [0, 0, 0, 1, 2]


def test_transport_work_knows_ballast_from_a_blank():
    laden = entry("2026-03-01", "2026-03-02", line(1), distance_nm=100, cargo_t=5000)
    boxes = entry("2026-03-02", "2026-03-03", line(1), distance_nm=200, cargo_t=1000)
    boxes = replace(boxes, operations=records.Operations(teu=Decimal(80)))
    ballast = entry("2026-03-03", "2026-03-04", line(1), distance_nm=300, cargo_t=0)
    blank = entry("2026-03-04", "2026-03-05", line(1), distance_nm=7)
    year = summary(ship(ShipType.CONTAINER, entries=[laden, boxes, ballast, blank])).year
    assert (year.work[Load.TONNES], year.work[Load.TEU], year.laden_nm) == (700_000, 16_000, 300)
    assert (year.unknown_load_nm[Load.TONNES], year.unknown_load_nm[Load.TEU]) == (7, 107)


def test_the_two_companies_parts_add_up_to_the_year():
    whole = voyage()
    scope = Inputs.for_year(2026, "2023", whole).rules.scope
    before = summary(company_part(whole, records.EARLIEST, at("2026-03-02"), scope)).year
    after = summary(whole, handovers=(date(2026, 3, 2),)).since_handover
    assert (before.distance_nm, before.under_way_hours, before.tonnes()) == (200, 12, 18.5)
    assert (after.distance_nm, after.under_way_hours, after.tonnes()) == (65, 6, 9)


def test_it_covers_ships_of_5000_gt_and_above_whatever_they_do():
    covers = dcs_rules(2026).covers
    assert (covers(4999, None), covers(5000, None)) == (False, True)
    assert (covers(9000, Exclusion.OFFSHORE), covers(9000, Exclusion.WARSHIP)) == (True, False)


@pytest.mark.parametrize("trade", TRADES)
def test_the_lines_add_up_to_the_log_and_agree_with_the_cii(trade):
    """Wherever the events fall, even at random."""
    random, clean = Random(trade), clean_year(trade, seed=1)
    events = [None] * 8 + list(SeaPassage)
    entries = tuple(replace(one, sea_passage=random.choice(events)) for one in clean.entries)
    inputs = Inputs.for_year(YEAR, "2023", replace(clean, entries=entries))
    split = {"dcs": read_data("dcs") | {"split_from_year": YEAR}}
    found = summary_of(replace(inputs, other_laws=split))
    year, totals = found.year, totals_of(clean, YEAR)
    cii, _ = assess_cii(clean, YEAR, inputs.cii_rules)

    logged_t = pytest.approx(sum(totals.fuel_t.values()))
    assert sum(leg.tonnes() for leg in found.legs) == logged_t
    assert sum(year.tonnes(consumers=group) for group in Consumers) == logged_t
    assert year.tonnes(under_way=True) + year.tonnes(under_way=False) == logged_t
    assert year.distance_nm == pytest.approx(totals.distance_nm) == cii.totals.distance_nm
    assert year.under_way_hours < year.logged_hours == pytest.approx(Decimal(8760))
    for fuel in year.fuels:
        in_cii = sum(one.tonnes for one in cii.fuels if one.carbon == fuel)
        assert year.tonnes(fuel) == pytest.approx(in_cii)
    assert summary_of(inputs).year.under_way_hours == pytest.approx(cii.hours_under_way)
