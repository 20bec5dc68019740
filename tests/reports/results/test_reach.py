"""Computing only the years that a change can reach gives what computing them all gives."""

from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from itertools import cycle, pairwise
from random import Random

import pytest
from django.core.exceptions import ValidationError

from bunkering.models import FuelLine, ShoreConnection
from bunkering.rules_input import records_of
from fueleu.rules.vocabulary import ShipType
from fueleu.rules.year_records import trimmed
from fueleu.web.writing import delete_record
from reports.models import ShipYear
from reports.results.reach import records_from
from reports.results.recomputation import recompute, refresh
from ships.models import LogEntry, Stop
from tests.support import records
from tests.support.figures import at
from tests.support.records import ROOT, save

YEARS = range(2025, 2030)
PORTS = ("NLRTM", "USNYC", "ESBCN", "MAPTM")
VOYAGE, STAY = timedelta(days=70), timedelta(days=3)


@pytest.fixture
def old_hand(company):
    """Voyages over each New Year, notes that last for years, and a last year that is half over."""
    ship = records.ship(company, ship_type=ShipType.CONTAINER.value)
    notes = [records.note(ship, f"N{year}", 700, delivered=f"{year}-06-01") for year in YEARS[::2]]
    now = at("2024-12-20")
    for port, next_port in pairwise(cycle(PORTS)):
        left = now + STAY
        stop = {"port": port, "next_port": next_port, "purposes": ["cargo"]}
        save(Stop(ship=ship, arrival=now, departure=left, **stop))
        save(ShoreConnection(ship=ship, port=port, start=now, end=left, energy_kwh=900))
        if left > at("2029-07-01"):
            break
        in_stock = [note for note in notes if note.delivered_at < left][-1:]
        lines = [
            FuelLine(fuel="hfo", mass_t=9000),
            *(FuelLine(note=n, mass_t=90) for n in in_stock),
        ]
        now = left + VOYAGE
        save(LogEntry(ship=ship, start=left, end=now, distance_nm=5000), lines)
    recompute(ship.pk)
    return ship


def results(ship):
    columns = [field.name for field in ShipYear._meta.fields if field.name != "computed_at"]
    return list(ship.years.order_by("year").values(*columns))


def refuel(entry, dice):
    note = dice.choice([None, *entry.ship.notes.all()])
    line = {"note": note} if note else {"fuel": dice.choice(["hfo", "lpg-propane"])}
    save(entry, [FuelLine(mass_t=dice.randrange(50, 9000), **line)])


def repurpose(stop, dice):
    stop.purposes = [] if stop.purposes == ["bunkering"] else ["bunkering"]
    save(stop)


def reroute(stop, dice):
    stop.port = dice.choice(PORTS)
    save(stop)


def redate(note, dice):
    note.delivered_at += timedelta(days=dice.randrange(-500, 500))
    save(note)


def remeter(connection, dice):
    connection.energy_kwh = Decimal(dice.randrange(1, 5000))
    save(connection)


def delete(record, dice):
    delete_record(record, by=ROOT)


CHANGES = (
    ("entries", refuel),
    ("entries", delete),
    ("stops", repurpose),
    ("stops", reroute),
    ("stops", delete),
    ("notes", redate),
    ("connections", remeter),
)


def test_any_changes_give_what_computing_every_year_gives(old_hand):
    dice, spared = Random(1), 0
    for _ in range(20):
        first_computed = old_hand.years.order_by("year").values_list("computed_at", flat=True)
        before = first_computed.first()
        for relation, change in dice.sample(CHANGES, dice.choice([1, 1, 2])):
            with suppress(ValidationError):
                change(dice.choice(list(getattr(old_hand, relation).all())), dice)
        recompute(old_hand.pk)
        spared += first_computed.first() == before
        in_part, every_record = results(old_hand), records_of(old_hand)

        refresh(old_hand)

        assert in_part == results(old_hand)
        year = dice.choice(YEARS)
        assert trimmed(records_from(old_hand, year), year) == trimmed(every_record, year)
    assert spared > 5


def computed_by(ship, change):
    before = dict(ship.years.values_list("year", "computed_at"))
    change()
    recompute(ship.pk)
    after = dict(ship.years.values_list("year", "computed_at"))
    return sorted(year for year in after if after[year] != before.get(year))


def test_an_edit_in_mid_year_computes_that_year_and_the_later_ones(old_hand):
    entry = old_hand.entries.filter(start__gt=at("2028-08-01")).last()

    assert computed_by(old_hand, lambda: save(entry)) == [2028, 2029]
    assert all(one.start.year >= 2027 for one in records_from(old_hand, 2029).entries)


def test_the_first_call_of_a_year_reaches_the_year_before(old_hand):
    stop = old_hand.stops.filter(arrival__gt=at("2028-01-01")).last()

    assert computed_by(old_hand, lambda: save(stop)) == [2027, 2028, 2029]


def test_a_change_to_the_ship_reaches_every_year(old_hand):
    assert computed_by(old_hand, lambda: save(old_hand)) == [2024, *YEARS]
