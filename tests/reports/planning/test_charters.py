import io
import random
from datetime import timedelta
from itertools import pairwise

import pytest
from django.core.exceptions import ValidationError
from openpyxl import load_workbook
from pypdf import PdfReader

from reports.planning.attribution import attributed, whole_year
from reports.planning.charter_statement import by_charter
from reports.results.recomputation import inputs_of
from ships.models import Charter, OffHire, Ship
from tests.support import records
from tests.support.figures import HFO, at, near, pdf_text, penalty_of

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


def statements_of(web, charter, year=2025):
    """The PDF's text, and every cell of the workbook by sheet."""
    address = f"/ships/{charter.ship_id}/{year}/charters/statement/?charter={charter.pk}"
    pdf = web.get(address).content
    assert not PdfReader(io.BytesIO(pdf)).attachments
    book = load_workbook(io.BytesIO(web.get(f"{address}&export=xlsx").content))
    return " ".join(pdf_text(pdf)), {sheet.title: list(sheet.values) for sheet in book}


def test_a_statement_costs_each_leg_and_tells_nothing_of_the_owners_other_business(
    web, company, ship, pango
):
    company.allowance_price_eur = 80
    company.save()
    records.voyage(ship, "03-01", "03-05", ("NLRTM", "ESBCN"), 100)
    records.voyage(ship, "03-05", "03-20", ("ESBCN", "USNYC"), 300)
    charter = records.save(Charter(ship=ship, charterer="A", start=at("03-01"), end=at("03-20")))
    records.year_of(ship)
    text, sheets = before = statements_of(web, charter)
    for row, in_scope_t in zip(sheets["Legs"][1:], (100, 150), strict=True):
        allowances_t, penalty_eur = in_scope_t * 3.114 * 0.7, penalty_of(in_scope_t * G_PER_T)
        assert row[8:11] == pytest.approx((penalty_eur, allowances_t, allowances_t * 80))
        assert f"{penalty_eur:,.0f}" in text
        assert f"{allowances_t:,.2f} {allowances_t * 80:,.0f}" in text

    # Whatever told of the rest of the year would change with it.
    records.voyage(ship, "03-20", "04-10", ("USNYC", "DEHAM"), 777)
    records.save(Charter(ship=ship, charterer="Second", start=at("03-20"), end=at("05-01")))
    assert statements_of(web, charter) == before


def test_a_year_before_fueleu_has_a_statement_of_allowances(web, ship):
    records.whole_year(ship, 2024, tonnes=3660)
    records.year_of(ship, 2024)
    address = f"/ships/{ship.pk}/2024/charters/statement/?start=2024-01-01&end=2024-01-11"
    book = load_workbook(io.BytesIO(web.get(f"{address}&export=xlsx").content))
    _, row = book["Periods"].values
    assert row[1:] == (10, None, None, None, pytest.approx(100 * 3.114 * 0.4), None)


def test_a_period_that_is_all_off_hire_has_no_statement(web, year):
    address = f"{year.get_absolute_url()}charters/statement/?start=2025-02-02&end=2025-02-03"
    assert "off-hire for all of that time" in web.get(address, follow=True).text


def test_any_period_as_a_workbook(web, year):
    address = f"{year.get_absolute_url()}charters/statement/?export=xlsx&start=2025-01-30&end="
    sheet = load_workbook(io.BytesIO(web.get(f"{address}2025-02-10").content))["Periods"]
    assert [cell.value for cell in sheet["B"]] == ["Days", 6, 5]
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
