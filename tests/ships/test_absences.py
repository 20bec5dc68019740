"""Periods without a log: open ends, overlaps, links from a gap, the lock and the import."""

import pytest
from django.core.exceptions import ValidationError

from fueleu.rules.records import EARLIEST, LATEST
from fueleu.web.writing import delete_record
from reports.workflow import review
from ships.holdings import Holdings
from ships.rules_input import absences_of
from tests.support import records
from tests.support.figures import at
from tests.support.records import ROOT


@pytest.mark.parametrize(
    ("reason", "start", "end", "cause"),
    [
        ("not-yet-delivered", "02-01", "03-01", "has no start"),
        ("not-yet-delivered", None, None, "when the period ended"),
        ("scrapped", "02-01", "03-01", "has no end"),
        ("scrapped", None, None, "when the period began"),
        ("laid-up", None, "03-01", "when the period began"),
        ("outside-scope", "02-01", None, "when the period ended"),
        ("other-company", None, None, "when the other company took the ship over"),
    ],
)
def test_an_end_is_open_only_where_the_reason_allows(ship, reason, start, end, cause):
    with pytest.raises(ValidationError, match=cause):
        records.absence(ship, reason, start, end)


def test_periods_may_touch_but_not_overlap(ship):
    records.absence(ship, "scrapped", "10-01", None)
    records.absence(ship, "not-yet-delivered", None, "03-01")
    records.absence(ship, "laid-up", "03-01", "04-01")
    for start, end in (("2024-01-01", "2024-02-01"), ("03-31", "04-02"), ("2026-01-01", None)):
        with pytest.raises(ValidationError, match="overlaps another period"):
            records.absence(ship, "other-company", start, end)

    assert [(one.start, one.end) for one in absences_of(Holdings(ship))] == [
        (EARLIEST, at("03-01")),
        (at("03-01"), at("04-01")),
        (at("10-01"), LATEST),
    ]


def test_a_link_fills_in_the_form_and_leads_back(ship, web):
    add = f"/ships/{ship.pk}/absences/add/"
    link = f"{add}?start=2025-01-01T00:00:00Z&end=2025-03-01T08:00%2B02:00&reason=no&next=/ships/"
    page = web.get(link).text
    assert 'value="2025-01-01T00:00"' in page
    assert 'value="2025-03-01T06:00"' in page

    typed = {"reason": "not-yet-delivered", "start": "2025-01-01T00:00", "end": "2025-03-01T06:00"}
    assert web.post(link, typed).url == "/ships/"
    assert ship.absences.get().start is None

    typed = {"reason": "scrapped", "start": "2025-10-01T00:00"}
    assert web.post(f"{add}?next=//elsewhere.example/", typed).url == f"/ships/{ship.pk}/absences/"


def test_a_submitted_year_locks_its_part_of_a_period(ship):
    records.voyage(ship, "01-01", "10-01", tonnes=1000)
    lay_up = records.absence(ship, "laid-up", "10-01", None)
    review.submit(records.year_of(ship), by=ROOT)

    lay_up.end = at("2026-02-01")
    records.save(lay_up)
    lay_up.end = at("12-01")
    with pytest.raises(ValidationError, match="2025"):
        records.save(lay_up)
    with pytest.raises(ValidationError, match="2025"):
        delete_record(ship.absences.get(), by=ROOT)


def test_an_import_adds_periods_and_then_corrects_them(company, ship):
    def periods_after(*rows):
        lines = ["IMO,Reason,Start,End", *(f"{ship.imo},{row}" for row in rows)]
        errors = records.imported(company, {"periods.csv": "\n".join(lines)}).errors
        return errors or list(ship.absences.values_list("reason", "start", "end"))

    delivery = "Not yet delivered,,2025-02-01 00:00"
    assert periods_after(delivery, "Laid up,2025-06-01 00:00,") == [
        ("laid-up", at("06-01"), None),
        ("not-yet-delivered", None, at("02-01")),
    ]
    ended = "Laid up,2025-06-01 00:00,2025-07-01 00:00"
    assert periods_after(delivery, ended)[0] == ("laid-up", at("06-01"), at("07-01"))
    assert "another period with this start" in str(
        periods_after(ended, "Laid up,2025-06-01 00:00,")
    )
    assert "is not one of: laid-up" in str(periods_after("Dry dock,2025-08-01 00:00,"))
