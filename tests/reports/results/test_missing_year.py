"""A year that has no records at all, between two that have."""

import pytest

from reports.models import ShipYear
from tests.support import records
from tests.support.figures import hfo_balance_g, near, penalty_of


@pytest.mark.parametrize(
    ("last_seen", "next_seen", "share", "is_excused"),
    [("ESBCN", "ESVLC", 1, False), ("USNYC", "USHOU", 0.5, False), ("USNYC", "USHOU", 0.5, True)],
)
def test_it_continues_a_run_of_penalties_until_it_is_excused(
    company, last_seen, next_seen, share, is_excused
):
    ship = records.ship(company)
    records.voyage(ship, "2025-01-01", "2025-12-20", ("NLRTM", last_seen))
    records.voyage(ship, "2027-03-01", "2027-03-09", (next_seen, "NLRTM"))
    if is_excused:
        records.absence(ship, "outside-scope", "2025-12-20", "2027-03-01")
    assessment = records.figures(ship, 2027)
    expected = penalty_of(hfo_balance_g(100 * share)) * (1 if is_excused else 1.2)
    assert assessment.result.penalty_eur == near(expected, 0.01)
    statuses = [year.status for year in ship.years.filter(year=2026)]
    assert statuses == [ShipYear.Status.OUT_OF_SCOPE if is_excused else ShipYear.Status.NO_FIGURE]
