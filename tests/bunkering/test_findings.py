"""Each kind of slip is made in sound files, and must be the one thing that is found."""

import pytest

from reports.templatetags.findings import record_href
from reports.workflow import review
from ships.models import Ship
from tests.support import records
from tests.support.figures import codes
from tests.support.files import BUNKERS, FILES, FLEET_2025, IMO, LOG
from tests.support.records import ROOT, figures, imported

SHORE_POWER = f"imo,port,start,end,energy_kwh\n{IMO},DEHAM,2025-03-05 10:00,2025-03-05 12:00,900"
SECOND_NOTE = f"{IMO},{{}},2025-03-01,09:00,NLRTM,HFO,300,,,,\n"


def with_stock(*tonnes):
    rows = zip(LOG.splitlines(), ["HFO_ROB", *tonnes], strict=True)
    return {"log.csv": "".join(f"{row},{stock}\n" for row, stock in rows)}


def log(old, new):
    return {"log.csv": LOG.replace(old, new)}


@pytest.mark.parametrize(
    ("code", "files"),
    [
        ("log-gap", log(",264,", ",200,")),
        ("departure-without-arrival", log("08:00,DEHAM,ITGOA", "08:00,SEGOT,ITGOA")),
        ("impossible-speed", log("300.5", "3005")),
        ("impossible-consumption", log("20.25", "405")),
        ("unit-slip", log("20.25", "20250")),
        ("too-little-fuel", log("20.25,1.5", "0.02,0.001")),
        ("stock-mismatch", with_stock("500", "479.75", "479.75", "300")),
        ("burnt-before-delivery", {"bunkers.csv": BUNKERS.replace("02-28", "03-20")}),
        ("duplicate-note", {"bunkers.csv": BUNKERS + "".join(map(SECOND_NOTE.format, "XY"))}),
        ("shore-power-outside-stay", {"ops.csv": SHORE_POWER}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_found_and_points_to_its_record(web, company, code, files):
    assert not imported(company, FILES | files).errors
    found = [one for one in figures(IMO).findings if one.code == code and one.record]
    assert found, codes(figures(IMO))
    address = record_href({}, found[0].record).split('"')[1]
    assert web.get(address).status_code == 200


def test_stock_that_adds_up_raises_nothing(company):
    imported(company, FILES | with_stock("500", "479", "480", "381"))
    assert "stock-mismatch" not in codes(figures(IMO))


def test_clean_data_raises_no_alarm(company):
    imported(company, records.fleet_files())
    alarms = {f.code for imo in FLEET_2025 for f in figures(imo).findings if f.severity != "info"}
    # Both are true: the files bring no scanned proofs, and no electricity delivery notes.
    assert alarms == {"proof-incomplete", "shore-power-without-note"}


def test_the_verifier_reads_the_operators_answer(web, company, verifier, browser_of):
    ship = records.ship(company)
    records.whole_year(ship, nm=400_000)
    year = records.year_of(ship)
    address = f"/ships/{ship.pk}/2025/review/"
    (warning,) = (f for f in figures(Ship.objects.get()).findings if f.code == "impossible-speed")
    web.post(address, {"do": "explain", "finding": warning.key, "text": "Towed <fast>"})
    submission = review.submit(year, by=ROOT)
    page = browser_of(verifier).get(f"/admin/reports/submission/{submission.pk}/change/")
    assert "Towed &lt;fast&gt;" in page.text
