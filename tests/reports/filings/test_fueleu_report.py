from datetime import date
from decimal import Decimal

import pytest

from bunkering.models import ShoreConnection
from reports.filings.document import Item, Table
from reports.filings.workbook import workbook
from ships.models import MonitoringPlan, Stop, ZeroEmissionTechnology
from tests.support import records
from tests.support.figures import at
from tests.support.filings import document_of, give_particulars, sheets_of, values_of


def lettered(part, letters):
    return [f"{part}({letter})" for letter in letters]


def numbered(line, last):
    return [f"{line}({number})" for number in range(1, last + 1)]


# Regulation (EU) 2024/2027, Annex I. E(f)(1) to (6) are the columns of E(f).
ANNEX_I = [
    *lettered("A", "abcdefghijklm"),
    *lettered("B", "abc"),
    *lettered("C", "ab"),
    *lettered("D", "abcd"),
    *lettered("E", "abc"),
    *numbered("E(c)", 2),
    "E(d)",
    *numbered("E(d)", 9),
    *lettered("E", "efghi"),
    "F(a)",
    *numbered("F(b)", 4),
]


def numbers_in(document):
    numbers = []
    for entry in document.content.entries():
        numbers.append(entry.number)
        if isinstance(entry, Table) and entry.columns[0] == "Line":
            numbers += [row[0].text for row in entry.rows]
    return list(dict.fromkeys(filter(None, numbers)))


def lacks(document):
    return [lack.text for lack in document.lacks]


def sail_in_ice(ship):
    records.save(
        MonitoringPlan(ship=ship, valid_from=date(2025, 1, 1), ice_class="IA", claims_ice=True)
    )
    entry = records.whole_year(ship, nm=Decimal(9000))
    [burnt] = entry.stored_parts()
    entry.ice_distance_nm, burnt.ice_mass_t = Decimal(1000), Decimal(200)
    records.save(entry, [burnt])


@pytest.mark.parametrize("sail", [records.whole_year, sail_in_ice])
def test_it_has_every_field_of_the_annex_in_its_order(ship, sail):
    sail(ship)
    assert numbers_in(document_of(ship)) == ANNEX_I


def test_with_its_particulars_it_is_no_draft_and_prints_them(ship):
    records.whole_year(ship)
    give_particulars(ship)
    document = document_of(ship)

    assert lacks(document) == []
    assert values_of(document, "A(g)") == ["EEXI", Decimal("4.25")]
    assert values_of(document, "A(i)") == ["1234567"]
    assert values_of(document, "A(m)")[2] == "2 Invented Road, Piraeus, Greece"
    assert values_of(document, "B(a)") == [ship.company.verifier.name]
    assert {row[2] for row in values_of(document, "C(b)")} == {Decimal("7.5")}
    # Annex II of Regulation (EU) 2023/1805, for HFO.
    factors = ["1000", "0.0405", "13.5", "3.114", "0.00005", "0.00018", "0"]
    assert values_of(document, "E(f)")[0][1:8] == list(map(Decimal, factors))


def test_what_is_missing_is_marked_where_it_belongs_and_listed(ship):
    records.voyage(ship)
    document = document_of(ship)

    items = [entry for entry in document.content.entries() if isinstance(entry, Item)]
    assert all(item.value.shown for item in items)
    assert values_of(document, "A(c)") == ["Missing"]
    assert {"Port of registry", "The log for 8,664 h of the year"} <= set(lacks(document))
    assert document.marks[0].startswith("Data until")
    assert ("Status", "DRAFT") in [row[2:] for row in sheets_of(workbook([document]))["Status"]]


def test_hours_at_berth_and_shore_power(ship):
    records.voyage(ship, "03-01", "03-05", ("NLRTM", "ESBCN"))
    records.voyage(ship, "03-07", "03-09", ("ESBCN", "ITGOA"))
    records.voyage(ship, "03-10", "03-12", ("ITGOA", "NLRTM"))
    anchored = Stop.objects.get(port="ITGOA")
    anchored.at_anchorage = True
    records.save(anchored)
    times = {"start": at("03-05"), "end": at("03-06")}
    records.save(ShoreConnection(ship=ship, port="ESBCN", terminal="T1", energy_kwh=900, **times))
    document = document_of(ship)

    assert values_of(document, "D(b)") == [72]
    assert values_of(document, "D(d)") == [48, 24]
    assert values_of(document, "E(e)") == [900]
    [connection] = values_of(document, "E(a)")
    assert (connection[1], connection[3], connection[4]) == ("T1", "48.0 h at the quay", 24)


def test_what_the_records_have_no_place_for_keeps_it_a_draft(ship):
    sail_in_ice(ship)
    give_particulars(ship)
    records.save(ZeroEmissionTechnology(ship=ship, name="PV", kind="wind-or-solar", power_kw=50))
    document = document_of(ship)

    assert [text.partition(":")[0] for text in lacks(document)] == [
        "Wind or solar electricity used at sea",
        "Positions on entering and leaving ice",
    ]
    assert values_of(document, "F(b)(2)") + values_of(document, "F(b)(4)") == [1000, 9000]
    assert values_of(document, "F(b)(3)")[0][1] == 200


def test_a_sale_ends_the_period(ship):
    records.voyage(ship, "01-01", "07-01")
    records.absence(ship, "other-company", "07-01", None)
    give_particulars(ship)
    document = document_of(ship)

    assert (document.title, lacks(document)) == ("FuelEU report (partial)", [])
    assert values_of(document, "")[:2] == [date(2025, 1, 1), date(2025, 6, 30)]


def test_each_line_of_the_workbook_is_the_sum_of_its_legs(ship):
    records.voyage(ship, "03-01", "03-05", ("NLRTM", "ESBCN"), 100)
    records.voyage(ship, "03-05", "03-15", ("ESBCN", "USNYC"), 300)
    records.voyage(ship, "03-15", "03-25", ("USNYC", "BRSSZ"), 700)
    ship.name = "=SUM(A1)"
    records.save(ship)
    sheets = sheets_of(workbook([document_of(ship)]))

    heading, *legs = sheets["Legs"]
    fuel = heading.index("Distance (nm)") + 1
    printed = {row[3]: row[5] for row in sheets["Report"]}
    for line, tonnes in {"E(d)": 400, "E(d)(2)": 100, "E(d)(3)": 300}.items():
        assert printed[line] == sum(leg[fuel] for leg in legs if f"[{line}]" in leg[2]) == tonnes
    assert printed["E(d)(1)"] == 250
    assert legs[0][1] == "=SUM(A1)"
