"""The risk analysis, the sample and the ten checks, as a verifier works through them."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from fueleu.accounts.models import TrailEntry, Verifier
from fueleu.rules.materiality import Quantity
from reports.models import RegisterEntry
from reports.verification.checks.step import ChecksStep, standings, tick
from reports.verification.files import open_file
from reports.verification.risk.signs import signs_of
from reports.verification.risk.step import RiskStep, confirm_risks
from reports.verification.sample.step import SampleStep
from reports.verification.sample.testing import Sample, check_item, draw_sample
from reports.verification.steps import Engagement
from reports.workflow import review
from ships.models import Ship
from tests.support import records
from tests.support.files import FILES, IMO
from tests.support.records import ROOT, year_of


def opened(ship, verifier):
    submission = review.submit(year_of(ship), by=ROOT, reason="Corrected")
    return Engagement(submission, open_file(submission, by=verifier))


@pytest.fixture
def note(ship):
    return records.note(ship, fuel="hfo", tonnes=600, delivered="02-01")


@pytest.fixture
def work(ship, note, verifier, client):
    """1,000 t burnt on one voyage, and a note for 600 t."""
    records.whole_year(ship, nm=10_000, fuel="hfo")
    client.force_login(verifier)
    return opened(ship, verifier)


@pytest.fixture
def drawn(work, verifier):
    confirm_risks(work.submission, {}, by=verifier)
    draw_sample(work.submission, "seed", by=verifier)
    return work


def test_every_page_counts_the_same_notes_without_a_scan(ship, verifier, client):
    """The year began on 2024's last HFO, and with biodiesel in stock that it did not touch."""
    records.note(ship, "USED-UP", fuel="hfo", delivered="2024-01-05")
    records.note(ship, "LAST", fuel="hfo", delivered="2024-12-01")
    in_stock = records.note(ship, "STOCK", delivered="2024-06-01")
    records.voyage(ship, "2024-07-01", "2024-07-05", ("ESBCN", "NLRTM"), 40, note=in_stock)
    records.note(ship, "NEW", fuel="hfo", delivered="02-01")
    scanned = records.note(ship, "SCANNED", fuel="hfo", delivered="03-01")
    scanned.document = records.scan()
    records.save(scanned)
    records.whole_year(ship)
    submission = opened(ship, verifier).submission
    client.force_login(verifier)

    page = client.get(f"/admin/reports/submission/{submission.pk}/change/")
    assert "3 delivery notes have no scan" in page.text
    assert "scan: STOCK, LAST, NEW (3 of 4)." in client.get(RiskStep().url(submission)).text
    assert "scan: STOCK, LAST, NEW." in client.get(ChecksStep().url(submission)).text


def test_the_draft_names_what_is_missing_and_lowering_it_needs_a_note(work, verifier, client):
    address = RiskStep().url(work.submission)
    page = client.get(address)
    assert "No delivery note covers 400.0 t" in page.text
    assert "The ship has no monitoring plan" in page.text
    assert "Delivery notes without a scan" in page.text
    assert "1 of 1 log entries came by hand" in page.text
    with pytest.raises(ValidationError, match="risk analysis first"):
        draw_sample(work.submission, "seed", by=verifier)

    forms = [area["form"] for area in page.context["areas"]]
    data = {field.html_name: field.value() or "" for form in forms for field in form}
    assert data["fuel-detection"] == 3
    data |= {"do": "confirm", "fuel-detection": 1}
    assert "why it is lower than drafted" in client.post(address, data).text
    assert RiskStep().left_to_do(work)
    client.post(address, data | {"fuel-note": "We saw the originals."})
    assert work.file.risk_ratings.get(area="fuel").detection == 1
    assert not RiskStep().left_to_do(work)


def test_it_compares_with_last_year_and_sisters_and_sees_late_edits(ship, company, verifier):
    records.whole_year(ship, 2024, 500, nm=10_000, fuel="hfo")
    records.whole_year(ship, nm=10_000, fuel="hfo")
    for tonnage, tonnes in ((31_000, 800), (60_000, 3_000)):
        other = records.ship(company, gross_tonnage=tonnage)
        records.whole_year(other, 2025, tonnes, nm=10_000, fuel="hfo")
        year_of(other)
    entry = ship.entries.get(start__year=2025)
    entry.cargo_t = Decimal(1)
    records.save(entry)
    signs = [str(sign) for sign in signs_of(opened(ship, verifier).submission, verifier)]
    rate = "inherent risk: It burnt 100.0 kg a mile at sea, against"
    assert f"Medium {rate} 80.0 kg on 1 sister ship (the median): +25%." in signs
    assert "High control risk: 1 of 1 log entries changed after the year had ended." in signs


def test_a_right_value_becomes_one_misstatement_and_agreeing_withdraws_it(drawn, note, client):
    address = f"{SampleStep().url(drawn.submission)}?item=note/{note.pk}"
    for data, refusal in (
        ({"do": "agrees", "fuel": "650"}, "Record it, or empty it"),
        ({"do": "differs", "fuel": "600.0"}, "Type the right value"),
        ({"do": "differs", "fuel": "-1"}, "greater than or equal to 0"),
        ({"do": "differs", "fuel": "NaN"}, "Enter a number"),
    ):
        assert refusal in client.post(address, data).text
    assert not drawn.file.item_checks.exists()

    for right in ("650", "1,660.5"):
        response = client.post(address, {"do": "differs", "fuel": right, "note": "PRIVATE"})
    assert "item=voyage" in response.url
    entry = RegisterEntry.objects.get()
    assert (entry.quantity, entry.reported, entry.right) == ("fuel", 600, Decimal("1660.5"))
    assert "PRIVATE" not in f"{entry.description} {list(TrailEntry.objects.values())}"
    client.post(address, {"do": "agrees"})
    assert RegisterEntry.objects.get().state == RegisterEntry.State.WITHDRAWN
    assert client.get(f"{address}0").status_code == 404


def test_a_voyage_can_be_wrong_in_several_quantities(drawn, client):
    address = f"{SampleStep().url(drawn.submission)}?item=voyage/20250101T000000"
    client.post(
        address, {"do": "differs", "fuel": "1100", "distance": "9500", "time-at-sea": "8760"}
    )
    found = RegisterEntry.objects.values_list("quantity", "reported", "right")
    assert set(found) == {("fuel", 1_000, 1_100), ("distance", 10_000, 9_500)}
    assert 'value="1100"' in client.get(address).text


def test_a_new_version_asks_again_only_for_what_changed(drawn, ship, note, verifier):
    sample = Sample(drawn.submission, drawn.file)
    for line in sample.lines:
        right = {Quantity.FUEL: Decimal(650)} if line.item.key == f"note/{note.pk}" else {}
        check_item(drawn.submission, line.item.key, right, by=verifier)
    assert not SampleStep().left_to_do(drawn)
    covered = {one.name: one.checked for one in Sample(drawn.submission, drawn.file).coverage}
    assert covered == {
        "Fuel burnt (t)": 1_000,
        "Time at sea (h)": 365 * 24,
        "Distance (nm)": 10_000,
        "Fuel delivered (t)": 600,
    }
    review.send_back(drawn.submission, "Correct the note.", by=verifier)
    with pytest.raises(ValidationError, match="no longer under review"):
        check_item(drawn.submission, f"note/{note.pk}", {}, by=verifier)
    component = note.components.get()
    component.mass_t = Decimal(650)
    records.save(note, [component])
    again = opened(ship, verifier)
    waiting = Sample(again.submission, again.file).waiting
    assert [(line.item.key, line.has_changed) for line in waiting] == [(f"note/{note.pk}", True)]
    assert len(list(SampleStep().sheets(again)["Items checked"])) == 3


def test_computed_points_are_done_and_a_tick_lapses_on_a_new_exception(work, ship, verifier):
    def waiting(engagement):
        return "".join(one.point.letter for one in standings(engagement) if not one.is_done)

    assert waiting(work) == "bfghij"
    with pytest.raises(ValidationError, match="Give a note"):
        tick(work.submission, "b", " ", by=verifier)
    for letter in "bfghij":
        tick(work.submission, letter, "Seen on board.", by=verifier)
    assert not ChecksStep().left_to_do(work)
    review.send_back(work.submission, "Add the notes.", by=verifier)
    records.note(ship, fuel="hfo", tonnes=100, number="Another", delivered="03-01")
    assert waiting(opened(ship, verifier)) == "i"


def test_an_item_and_an_entry_show_their_rows_until_the_verifier_is_replaced(
    company, verifier, client
):
    fossil = {
        "bunkers.csv": FILES["bunkers.csv"].replace(
            "FAME,360.15,B1,37,14.9,POS-1", "MGO,360.15,B1,,,"
        )
    }
    batch = records.imported(company, FILES | fossil)
    ship = Ship.objects.get(imo=IMO)
    records.idle_but_for(ship, "2025-03-01 08:00", "2025-03-14 08:00")
    work = opened(ship, verifier)
    client.force_login(verifier)
    entry = ship.entries.get(distance_nm="300.5")
    item = f"{SampleStep().url(work.submission)}?item=voyage/20250301T080000"
    for address in (item, f"/admin/ships/logentry/{entry.pk}/change/"):
        page = " ".join(client.get(address).text.split())
        assert "log.csv</a>, row 3" in page
        assert "<dt>ME_Consumption_HFO</dt> <dd>20.25</dd>" in page
        assert "DEHAM" in page
        assert "20.250000" not in page
    checks = client.get(ChecksStep().url(work.submission)).text
    assert f"{batch}: what was stored agrees" in checks
    assert batch.get_absolute_url() in checks

    company.verifier = Verifier.objects.create(name="Another")
    company.save()
    page = client.get(item)
    assert "300.5 nm" in page.text
    assert "log.csv" not in page.text
