"""A regime needs its package, its template and one line of registration, and nothing else."""

import csv
import io
import subprocess
import sys
from copy import deepcopy
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.utils.html import strip_tags
from python_calamine import CalamineWorkbook

from fueleu.rules import regime_registry
from fueleu.rules.inputs import Inputs
from reports.results.recomputation import refresh
from reports.statements import rendering
from reports.statements.checking import disagreements, read_statement
from reports.statements.service import is_current, rendered_ship_statement
from reports.workflow import review
from tests.reports.statements.test_statements import rewritten
from tests.support import invented_regime, records, rules_input
from tests.support.law import editable_law
from tests.support.records import ROOT, verified, year_of

# 60,000 nm at 0.37 tokens a mile.
TOKENS = "22,200.00"
OWN_TEMPLATE = "The levy is on 60,000 miles."
STEP = "Tokens due 60,000 nm × 0.37 22,200.00"


@pytest.fixture
def register(monkeypatch, settings):
    templates = deepcopy(settings.TEMPLATES)
    templates[0]["DIRS"].append(Path(invented_regime.__file__).parent / "templates")
    settings.TEMPLATES = templates
    cii_and_ets = regime_registry.REGISTERED[:2]
    registered = [*cii_and_ets, "tests.support.invented_regime:MileLevy"]
    return lambda: monkeypatch.setattr(regime_registry, "REGISTERED", registered)


@pytest.fixture
def year(register, ship):
    register()
    return sailed(ship)


@pytest.fixture
def untouched(register, company, manager):
    register()
    return sailed(records.ship(company, name="Tanker", ship_type="oil-tanker"))


def sailed(ship):
    records.whole_year(ship, tonnes=5000, nm=60_000)
    return year_of(ship)


def test_it_is_not_assessed_before_its_law_holds(register, tmp_path):
    register()
    sailing = rules_input.ship(entries=[rules_input.entry("03-01", "03-09", distance_nm=100)])
    results = {}
    for from_year in (2025, 2026):
        with editable_law(tmp_path / str(from_year)) as law:
            law.append("mile_levy", f'[enacted]\nfrom_year = {from_year}\nsource = "Invented Act"')
            assessment = Inputs.for_year(2025, "2023", sailing).assessed()
            results[from_year] = assessment.headline_of(invented_regime.MileLevy()).value
    assert results == {2025: 37, 2026: None}


def text_of(response):
    assert response.status_code == 200
    return " ".join(strip_tags(response.text).split())


def pages_of(pdf):
    return " ".join(read_statement(pdf)[1].split())


def listings_of(web, year):
    content = web.get(f"{year.get_absolute_url()}listings.xlsx").content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def desk_of(submission):
    return f"/admin/reports/submission/{submission.pk}/change/"


def verify_statement(pdf, folder):
    (folder / "statement.pdf").write_bytes(pdf)
    out = io.StringIO()
    call_command("verify_statement", folder / "statement.pdf", stdout=out, stderr=io.StringIO())
    return out.getvalue()


def test_it_is_on_the_ships_pages_and_has_its_own_tab(web, year):
    address = f"{year.get_absolute_url()}mile-levy/"
    page = web.get(year.get_absolute_url())
    assert f'href="{address}"' in page.text
    assert "Mile levy: 22,200" in text_of(page)
    tab = text_of(web.get(address))
    for words in (f"Mile levy (tokens) {TOKENS}", STEP, OWN_TEMPLATE, "Mile levy: pay in May."):
        assert words in tab
    ledger = text_of(web.get(f"/ships/{year.ship_id}/years/"))
    assert "EU ETS t Mile levy" in ledger
    assert "10,899 22,200" in ledger  # 5,000 t x 3.114 x 70 %, and then the levy.


def test_without_a_result_its_tab_says_why(web, register, ship):
    register()
    records.whole_year(ship)
    tab = text_of(web.get(f"{year_of(ship).get_absolute_url()}mile-levy/"))
    assert "Mile levy: it needs the distance." in tab


def test_an_unknown_regime_has_no_tab(web, year):
    assert web.get(f"{year.get_absolute_url()}no-such-levy/").status_code == 404


def test_it_is_in_the_statement_and_is_verified(year, pango, tmp_path):
    pdf = rendered_ship_statement(year).file.read()
    for words in (f"Mile levy: {TOKENS} tokens.", STEP, OWN_TEMPLATE):
        assert words in pages_of(pdf)
    assert "agrees" in verify_statement(pdf, tmp_path)

    def halve_the_distance(data):
        data["ships"][0]["results"]["other_regimes"]["mile_levy"]["distance_nm"] = "30000"

    with pytest.raises(CommandError, match=r"mile_levy.*30,?000.*60,?000"):
        verify_statement(rewritten(pdf, halve_the_distance), tmp_path)
    data, text = read_statement(pdf)
    [complaint] = disagreements(data, text.replace(TOKENS, "1.00"))
    assert "Mile levy tokens" in complaint


def test_what_was_issued_before_it_stays_current(web, register, ship, verifier, pango):
    issued = rendered_ship_statement(verified(sailed(ship), verifier))
    register()
    refresh(ship)
    assert is_current(issued)
    assert "Mile levy" not in text_of(web.get(year_of(ship).get_absolute_url()))


def test_it_is_in_the_listings_and_the_api(api, year):
    sheets = listings_of(api, year)
    assert ["Mile levy (tokens)", 22_200] in sheets["Summary"]
    assert sheets["Mile levy"][1] == ["Tokens due", "60,000 nm × 0.37", TOKENS, "", "Invented Act"]
    address = f"/api/v1/ship-years/{year.pk}/"
    assert api.get(f"{address}report/").json()["mile_levy"] == {"tokens": "22200.00"}
    assert Decimal(api.get(address).json()["headlines"]["mile_levy"]["value"]) == 22_200


def test_it_is_in_the_fleets_table_export_and_statement(
    web, company, year, untouched, pango, tmp_path
):
    page = text_of(web.get("/fleet/2025/"))
    assert "Mile levy tokens 22,200 for 1 ship" in page
    assert "EU ETS allowances Mile levy tokens Findings" in page
    assert ("10,899 22,200" in page, "10,899 —" in page) == (True, True)
    content = web.get("/fleet/2025/?export=csv").content.decode("utf-8-sig")
    tokens = {row["imo"]: row["mile_levy"] for row in csv.DictReader(io.StringIO(content))}
    assert tokens == {year.ship.imo: "22200", untouched.ship.imo: ""}
    pdf = rendering.fleet_draft(company, 2025).pdf()
    assert TOKENS in pages_of(pdf)
    assert "agrees" in verify_statement(pdf, tmp_path)


def test_the_verifier_sees_it_beside_a_version_from_before_it(register, ship, browser_of, verifier):
    review.submit(sailed(ship), by=ROOT)
    register()
    review.reopen(year_of(ship), "For the levy", by=ROOT)
    submission = review.submit(year_of(ship), by=ROOT, reason="For the levy")
    desk = text_of(browser_of(verifier).get(desk_of(submission)))
    assert OWN_TEMPLATE in desk
    assert "Mile levy (tokens) — 22,200" in desk
    admin_page = f"/admin/reports/shipyear/{submission.ship_year_id}/change/"
    assert OWN_TEMPLATE in text_of(browser_of(verifier).get(admin_page))


def test_a_ship_that_it_does_not_touch_does_not_see_it(api, untouched, browser_of, verifier, pango):
    review.submit(untouched, by=ROOT)
    review.reopen(year_of(untouched.ship), "A second look", by=ROOT)
    submission = review.submit(year_of(untouched.ship), by=ROOT, reason="A second look")
    own_pages = (untouched.get_absolute_url(), f"/ships/{untouched.ship_id}/years/", "/fleet/2025/")
    for text in (
        *(text_of(api.get(address)) for address in own_pages),
        text_of(browser_of(verifier).get(desk_of(submission))),
        pages_of(rendered_ship_statement(year_of(untouched.ship)).file.read()),
        str(listings_of(api, untouched)),
    ):
        assert "EU ETS" in text
        assert "levy" not in text
    assert api.get(f"/api/v1/ship-years/{untouched.pk}/report/").json()["mile_levy"] is None
    tab = text_of(api.get(f"{untouched.get_absolute_url()}mile-levy/"))
    assert "has nothing under Mile levy" in tab


def test_the_registered_regimes_load_without_django():
    program = (
        "import sys; sys.modules['django'] = None\n"
        "from fueleu.rules.regime_registry import all_regimes\n"
        "keys = [regime.key for regime in all_regimes()]\n"
        "assert keys[:2] == ['cii', 'ets'] and len(set(keys)) == len(keys)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
