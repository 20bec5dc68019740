import io
import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command

from reports.exports.report_json import report_json
from reports.filings.document import Item, Table
from reports.filings.mrv.company_report import MrvCompanyReport
from reports.filings.mrv.ship_report import MrvReport
from reports.filings.subjects import CompanySubject, ShipSubject
from reports.workflow import handovers, review
from ships.models import Ship
from tests.support import records
from tests.support.figures import near
from tests.support.files import IMO, SHIPS
from tests.support.records import ROOT, imported

HFO_CO2E = 3.114 + 28 * 0.00005 + 265 * 0.00018


def numbered(prefix, last):
    return {f"{prefix}{number}" for number in range(1, last + 1)}


ANNEX_II = {
    *(*numbered("A.", 18), *numbered("B.", 5), "C.1", "C.2-5", *numbered("D1.", 12)),
    *(*numbered("D2.", 7), "D3.1(a), (c)", "D3.1(b), (d)", "D3.1(e), (f)", "D3.2", "D3.3", "D3.4"),
    *numbered("E.", 12),
}
ANNEX_IV = {*numbered("A.", 8), *numbered("B.", 5), *numbered("C.", 7), "D"}


def lines_of(document):
    """The values of each numbered item or row, without its label."""
    lines = {}
    for entry in document.content.entries():
        if isinstance(entry, Item):
            lines.setdefault(entry.number, []).append(entry.value.raw)
        elif isinstance(entry, Table) and entry.columns[0] == "Item":
            lines |= {row[0].text: [cell.raw for cell in row[2:]] for row in entry.rows}
        elif isinstance(entry, Table):
            lines[entry.number] = [[cell.raw for cell in row] for row in entry.rows]
    return lines


def ship_report(ship, handover=None):
    return MrvReport().document(ShipSubject.current(ship, 2025, handover))


def company_report(company):
    return MrvCompanyReport().document(CompanySubject.current(company, 2025))


def test_every_field_of_the_annexes_is_there_and_what_is_missing_makes_a_draft(ship):
    records.voyage(ship, nm=1000)
    for document, annex in (
        (ship_report(ship), ANNEX_II),
        (company_report(ship.company), ANNEX_IV),
    ):
        lines = lines_of(document)
        assert set(lines) == annex
        assert all(values and values[0] is not None for values in lines.values())
        assert "company.imo_number" in {lack.particular for lack in document.lacks}
    lacks = [lack.text for lack in ship_report(ship).lacks]
    assert "The cargo in tonnes on 1,000 nm, with 0 for none" in lacks


def test_the_report_agrees_with_its_legs_the_statement_and_the_totals(ship):
    records.voyage(ship, "03-01", "03-05", ("NLRTM", "ESBCN"), 100, nm=1000)
    records.voyage(ship, "03-05", "03-15", ("ESBCN", "USNYC"), 300, nm=3000)
    document, printed = ship_report(ship), report_json(ship, records.figures(ship))
    lines, legs = lines_of(document), document.content.legs
    assert lines["D1.2"][0] == near(400 * HFO_CO2E) == Decimal(printed["mrv"]["co2e_t"])
    assert lines["E.12"][0] == near(250 * 3.114 * 0.7) == Decimal(printed["ets"]["allowances_t"])
    assert lines["D1.2"][-1] == Decimal(printed["totals"]["fuel_t"]["hfo"])
    assert lines["D2.1"] == [Decimal(printed["totals"]["distance_nm"])]
    column = legs.columns.index("Emissions (t CO2e)")
    for line in ("D1.2", "D1.3", "D1.4", "D1.5", "D1.7"):
        behind = [leg.cells[column].number for leg in legs.rows if line in leg.lines]
        assert sum(behind) == lines[line][0]


def test_each_company_reports_its_own_part_of_a_ship_that_changed_hands(ship, company, rival):
    records.voyage(ship, "10-29", "11-08", nm=2000)
    records.voyage(records.ship(company, name="Kept Ship"), tonnes=50)
    handover = handovers.offer(ship, "Rival Shipping", date(2025, 11, 1), by=ROOT)
    handovers.accept(handover, by=rival)
    handover.refresh_from_db()
    ship.refresh_from_db()
    ship.owner_imo = "7654321"
    records.save(ship)
    partial = lines_of(ship_report(ship, handover))
    assert partial["A.3"] == ["2025-01-01 to 2025-10-31"]
    assert (partial["D1.2"][0], partial["D2.1"]) == (near(30 * HFO_CO2E), [600])
    assert MrvReport().due(ShipSubject.current(ship, 2025, handover)).day == date(2026, 2, 1)
    assert lines_of(ship_report(ship))["D1.2"][0] == near(100 * HFO_CO2E)

    giver, taker = (lines_of(company_report(one)) for one in (company, handover.taker))
    assert [giver["C.7"][0], taker["C.7"][0]] == [near(t * 3.114 * 0.7) for t in (30 + 50, 70)]
    assert [row[2:4] for row in taker["A.8"]] == [["7654321", "2025-11-01 to 2025-12-31"]]
    assert "7654321" not in str([giver, partial])


def test_a_buyer_reports_the_whole_year_for_the_ship_and_its_own_part_for_the_company(ship):
    records.absence(ship, "other-company", None, "07-01")
    records.voyage(ship, "01-01", "07-01", tonnes=1000)
    records.voyage(ship, "07-01", "2026-01-01", ("ESBCN", "NLRTM"), 400)
    assert lines_of(ship_report(ship))["E.12"][0] == near(1400 * 3.114 * 0.7)
    assert lines_of(company_report(ship.company))["C.7"][0] == near(400 * 3.114 * 0.7)
    printed = report_json(ship, records.figures(ship))
    assert printed["mrv"]["ets_steps"][-1]["co2e_t"] == printed["ets"]["allowances_t"]


def test_a_seller_files_a_partial_report_within_three_months(ship):
    records.voyage(ship, "01-01", "03-10")
    records.absence(ship, "other-company", "03-10", None)
    document = ship_report(ship)
    assert document.title.endswith("(partial)")
    assert lines_of(document)["A.3"] == ["2025-01-01 to 2025-03-09"]
    assert MrvReport().due(ShipSubject.current(ship, 2025)).day == date(2025, 6, 10)


@pytest.mark.parametrize(
    ("ship_type", "tonnage", "ports", "reason"),
    [
        ("general-cargo-ship", 3000, ("NLRTM", "ESBCN"), None),
        ("oil-tanker", 3000, ("NLRTM", "ESBCN"), "mrv-out-of-scope"),
        ("oil-tanker", 30_000, ("USNYC", "BRSSZ"), "mrv-no-voyages"),
    ],
)
def test_a_ship_that_it_does_not_touch_never_sees_it(company, ship_type, tonnage, ports, reason):
    ship = records.ship(company, ship_type=ship_type, gross_tonnage=tonnage)
    records.voyage(ship, "01-01", "2026-01-01", ports)
    printed = report_json(ship, records.figures(ship))
    assert MrvReport().touches(ShipSubject.current(ship, 2025)) == (reason is None)
    if reason:
        assert printed["mrv"] is None
        assert reason in {finding["code"] for finding in printed["findings"]}
    else:
        assert (Decimal(printed["mrv"]["co2e_t"]), printed["ets"]) == (near(100 * HFO_CO2E), None)


@pytest.mark.parametrize(
    "log",
    [
        "imo,from_port,to_port,start,end,distance_nm,deadweight_carried_t,hours_at_anchor,fuel,"
        f"mass_t\n{IMO},NLRTM,DEHAM,2025-03-01 00:00,2025-03-03 00:00,300,9000,10,hfo,20\n",
        "IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Time_Since_Previous_Report,Distance,"
        "Deadweight_Carried,Time_Elapsed_Anchoring,ME_Consumption_HFO\n"
        f"{IMO},2025-03-01,00:00,NLRTM,DEHAM,Departure,12,0,9000,,1\n"
        f"{IMO},2025-03-03,00:00,NLRTM,DEHAM,Arrival,48,300,,10,20\n",
    ],
    ids=["voyages", "OVD"],
)
def test_anchoring_and_cargo_come_from_files(company, log):
    assert not imported(company, {"ships.csv": SHIPS, "log.csv": log}).errors
    ship = Ship.objects.get(imo=IMO)
    ship.ship_type = "general-cargo-ship"
    mrv = report_json(ship, records.figures(records.save(ship)))["mrv"]
    assert (Decimal(mrv["hours_at_sea"]), Decimal(mrv["transport_work"])) == (38, 300 * 9000)


def test_a_submitted_year_takes_anchoring_but_its_report_keeps_to_what_was_submitted(ship):
    entry = records.whole_year(ship)
    review.submit(records.year_of(ship), by=ROOT)
    entry.hours_at_anchor = 100
    records.save(entry)
    assert lines_of(ship_report(ship))["D2.3"] == [365 * 24]


def test_a_real_ships_thetis_files(company, reference_data):
    """The figures were worked out apart from the product. Miles and hours are the file's own."""
    files = sorted((reference_data / "samples" / "thetis").iterdir())
    call_command("import", "--company", company.name, *map(str, files), stdout=io.StringIO())
    call_command("report", "9715490", "2025", stdout=(printed := io.StringIO()))
    mrv = json.loads(printed.getvalue())["mrv"]

    def numbers(part, *names):
        return [Decimal(part[name]) for name in names]

    assert numbers(mrv, "co2e_t", "co2_t", "distance_nm", "hours_at_sea", "transport_work") == [
        *map(near, (2472.7484563, 2434.778788, 6879, 673.3, 127_790_938.39))
    ]
    assert [
        Decimal(mrv[kind]["co2e_t"]) for kind in ("between", "departed", "arrived", "in_port")
    ] == [*map(near, (204.3023763, 1373.65439, 705.22836, 189.56333))]
    assert numbers(mrv["fuel_t"], "hfo", "mdo", "lfo") == [*map(near, (220.97, 113.553, 438.79))]
    for key, expected in (
        ("kg_per_nm", (112.4165, 353.9437, 359.4634)),
        ("g_per_transport_work", (6.0514, 19.0528, 19.35)),
    ):
        assert numbers(mrv[key], "fuel", "co2", "co2e") == [near(one, 5e-5) for one in expected]
    steps = [Decimal(step["co2e_t"]) for step in mrv["ets_steps"]]
    assert steps == [*map(near, [2434.778788] * 2 + [1411.329283] * 4 + [987.9304981])]
