import io
import random
from datetime import timedelta
from itertools import pairwise

import pytest
from django.core.exceptions import ValidationError
from openpyxl import load_workbook

from reports.planning.attribution import attributed, whole_year
from reports.planning.charter_statement import by_charter
from reports.results.recomputation import inputs_of
from ships.models import Charter, OffHire, Ship
from tests.support import records
from tests.support.figures import HFO, at, near, pdf_text

G_PER_T = 40_500 * (91.16 * 0.98 - HFO)


@pytest.fixture
def year(ship):
    """Ten tonnes a day; 60 days on hire to one charterer, and 30 to another."""
    records.whole_year(ship, tonnes=3650)
    first = Charter(ship=ship, charterer="First <Hirer>", start=at("2024-12-01"), end=at("03-07"))
    records.save(first, [OffHire(start=at("02-01"), end=at("02-06"))])
    records.save(Charter(ship=ship, charterer="Second", start=at("06-01"), end=at("07-01")))
    return records.year_of(ship)


def test_each_period_has_its_days_and_the_owner_has_the_rest(year):
    division = by_charter(year)
    assert [(part.days, part.balance_g, part.allowances_t) for part in division.parts] == [
        (days, near(days * 10 * G_PER_T, 1), near(days * 10 * 3.114 * 0.7))
        for days in (60, 5, 30, 270)
    ]
    assert division.parts[0].exposure_eur == near(-600 * G_PER_T / HFO / 41_000 * 2400, 0.01)
    assert division.whole.exposure_eur == near(year.penalty_eur, 0.5)


def test_any_periods_of_the_sample_fleet_add_up_to_the_year(company):
    records.imported(company, records.fleet_files())
    dice, (opens, closes) = random.Random(7), whole_year(2025)
    for year in map(records.year_of, Ship.objects.all()):
        cuts = sorted(opens + timedelta(minutes=dice.randrange(525_600)) for _ in range(60))
        periods = [("", [span]) for span in pairwise([opens, *cuts, closes])]
        parts = attributed(inputs_of(year), year.assessment.result, periods)
        assert sum(part.balance_g for part in parts) == near(year.balance_g, 0.01)
        assert sum(part.exposure_eur for part in parts) == near(year.penalty_eur, 0.5)
        assert sum(part.allowances_t for part in parts) == near(year.allowances_t, 1e-5)


def test_a_charterers_statement_names_no_other(web, year, pango):
    address = f"{year.get_absolute_url()}charters/"
    assert "Second" in web.get(address).text
    address += f"statement/?charter={Charter.objects.earliest('start').pk}"
    (page,) = pdf_text(web.get(address).content)
    assert all(text in page for text in ("First <Hirer>", "DRAFT", f"{600 * 3.114 * 0.7:,.2f}"))
    assert "Second" not in page


def test_any_period_as_a_workbook(web, year):
    address = f"{year.get_absolute_url()}charters/statement/?export=xlsx&start=2025-01-30&end="
    sheet = load_workbook(io.BytesIO(web.get(f"{address}2025-02-10").content))["Periods"]
    assert [cell.value for cell in sheet["B"]] == ["Days", 6, 5, 354, 365]
    assert "ends after it starts" in web.get(f"{address}2025-01-02", follow=True).text


@pytest.mark.parametrize(
    ("days", "off_hire", "cause"),
    [
        (("06-20", "08-01"), [], "overlaps the charter to Second"),
        (("08-01", "09-01"), [("08-20", "09-02")], "outside the charter"),
        (("08-01", "09-01"), [("08-02", "08-09"), ("08-08", "08-10")], "periods overlap"),
    ],
)
def test_no_hour_belongs_to_two(ship, year, days, off_hire, cause):
    charter = Charter(ship=ship, charterer="Third", start=at(days[0]), end=at(days[1]))
    with pytest.raises(ValidationError, match=cause):
        records.save(charter, [OffHire(start=at(start), end=at(end)) for start, end in off_hire])
