from decimal import Decimal

import pytest

from bunkering.models import FuelLine
from reports.results.recomputation import recompute
from ships.models import LogEntry
from tests.support import records
from tests.support.figures import at


def stay(ship, start, end, tonnes):
    entry = LogEntry(ship=ship, start=at(start), end=at(end))
    records.save(entry, [FuelLine(fuel="mdo", mass_t=Decimal(tonnes))])


@pytest.fixture
def coaster(company):
    """100 t of HFO to Belfast, 10 t of MDO there, and then 30 t of biodiesel to Rotterdam."""
    ship = records.ship(company)
    note = records.note(ship, tonnes=200, delivered="2026-07-20")
    records.voyage(ship, "2026-08-01", "2026-08-03", ("GBLIV", "GBBEL"), 100)
    stay(ship, "2026-08-03", "2026-08-05", 10)
    records.voyage(ship, "2026-08-05", "2026-08-08", ("GBBEL", "NLRTM"), 30, note=note)
    recompute(ship.pk)
    return ship
