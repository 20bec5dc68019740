"""From files to findings: offshore ships, delivery voyages, and stops without a purpose."""

from pathlib import Path

import pytest
from django.urls import reverse

from fueleu.rules.findings import Severity
from ships.models import Ship, Stop
from tests.support import records
from tests.support.figures import codes, near

CASES = Path(__file__).parent / "cases"
FLAGGED, PLAIN, JUST_BUILT, NO_PURPOSE = "1900233", "1900245", "1900128", "1900104"


def load(company, case, *changes):
    files = {path.name: path.read_text() for path in (CASES / case).iterdir()}
    for old, new in changes:
        files = {name: text.replace(old, new) for name, text in files.items()}
    return records.imported(company, files)


def blocking(assessment):
    return [finding for finding in assessment.findings if finding.severity is Severity.BLOCKING]


@pytest.mark.parametrize("recorded_as", ["no-transport", "offshore"])
def test_offshore_ships_owe_allowances_from_2027_and_no_fueleu(company, recorded_as):
    load(company, "ets-offshore-2027", ("no-transport", recorded_as))
    flagged, plain = records.figures(FLAGGED, 2027), records.figures(PLAIN, 2027)
    for year in (flagged, plain):
        assert year.ets.allowances_t == near(4020 * (3.206 + 28 * 0.00005 + 265 * 0.00018))
        assert [leg.title.split()[0] for leg in year.ets.legs] == ["stay", "voyage", "stay"]
        assert (year.applies, year.result, blocking(year)) == (False, None, [])
    assert ("ets-offshore-assumed" in codes(flagged)) == (recorded_as == "no-transport")
    assert "offshore-assumed" in codes(plain)


def test_they_owe_none_before(company):
    load(company, "ets-offshore-2027", ("2027-", "2026-"), ("2028-", "2027-"))
    assert [records.figures(imo, 2026).ets for imo in (FLAGGED, PLAIN)] == [None, None]


def test_a_ship_list_that_names_an_offshore_type_is_told_how_to_record_it(company):
    batch = load(company, "ets-offshore-2027", (",other,", ",Platform supply vessel,"))
    [warning] = [text for text in batch.warnings if "offshore" in text]
    assert "row 3" in warning


def test_an_icebreaker_stays_outside(company):
    load(company, "ets-offshore-2027", ("no-transport", "not-offshore"))
    year = records.figures(FLAGGED, 2027)
    assert (year.ets, year.applies) == (None, False)


@pytest.mark.parametrize(
    "change",
    [
        (",other,", ",oil-tanker,"),
        ("20000,,", "20000,900,"),
        ("2028-01-01 00:00,crew", "2028-01-01 00:00,cargo"),
    ],
)
def test_a_ship_with_any_sign_of_transport_is_not_taken_for_offshore(company, change):
    load(company, "ets-offshore-2027", change)
    assert records.figures(PLAIN, 2027).result.penalty_eur > 0


@pytest.mark.parametrize("way", ["newbuilding", "Maiden voyage", "form", "API"])
def test_only_the_stay_after_a_marked_delivery_voyage_counts(company, web, api, way):
    load(company, "maiden-voyage", ("other", "other" if way in ("form", "API") else way))
    yard, mark = Stop.objects.get(port="KRUSN"), {"purposes": ["newbuilding"]}
    if way == "API":
        api.patch(reverse("api:stop-detail", args=[yard.pk]), mark, "json")
    elif way == "form":
        times = {"arrival": "2025-11-10T00:00", "departure": "2025-11-12T00:00"}
        web.post(
            reverse("stop-edit", args=[yard.pk]), {"port": "KRUSN", "version": 1} | times | mark
        )
    year = records.figures(JUST_BUILT)
    assert year.result.penalty_eur == near(788, 0.5)
    assert year.ets.allowances_t == near(20 * 3.206 * 0.7)
    assert "yard-voyage" in codes(year)
    assert "voyage-without-start" not in codes(year)


def test_a_stop_without_a_purpose_blocks_until_the_page_confirms_it(company, web):
    load(company, "purpose-missing")
    year, ship = records.figures(NO_PURPOSE), Ship.objects.get(imo=NO_PURPOSE)
    [finding] = blocking(year)
    assert year.result.penalty_eur == near(5062, 0.5)
    assert (finding.code, finding.euros) == ("purpose-missing", near(48_629 - 5062, 1))

    page = reverse("stop-purposes", args=[ship.pk])
    assert page in web.get(reverse("ship-year", args=[ship.pk, 2025])).text
    [gibraltar] = web.get(page).context["stops"]
    web.post(page, {"purpose": "bunkering", "ticked": [gibraltar.pk]})
    year = records.figures(NO_PURPOSE)
    assert (year.result.penalty_eur, blocking(year)) == (near(48_629, 0.5), [])


@pytest.fixture
def unstated(ship):
    records.whole_year(ship, 2025)
    records.whole_year(ship, 2026)
    ship.stops.update(purposes=[])
    return list(ship.stops.order_by("id").values_list("id", flat=True))


def purposes(ship):
    return list(ship.stops.order_by("id").values_list("purposes", flat=True))


def test_all_means_the_stops_that_the_page_listed(ship, web, unstated):
    page = reverse("stop-purposes", args=[ship.pk])
    web.post(page, {"purpose": "cargo", "listed": unstated[:2], "all": ""})
    assert purposes(ship) == [["cargo"], ["cargo"], []]


def test_the_api_confirms_many_at_once(ship, api, unstated):
    body = [{"id": pk, "purposes": ["cargo"]} for pk in unstated]
    answer = api.post(reverse("api:stop-bulk"), body, "json", headers={"Idempotency-Key": "1"})
    assert answer.status_code == 200, answer.text
    assert purposes(ship) == [["cargo"]] * 3


def test_the_page_overwrites_no_purpose_and_takes_no_other_ships_stop(company, ship, web, unstated):
    other = records.ship(company)
    records.voyage(other)
    other.stops.update(purposes=[])
    ship.stops.filter(pk=unstated[0]).update(purposes=["repair"])
    for ticked in (unstated, [other.stops.first().pk], ["x"], []):
        data = {"purpose": "cargo", "ticked": ticked}
        assert "Nothing was saved" in web.post(reverse("stop-purposes", args=[ship.pk]), data).text
    assert (purposes(ship), purposes(other)) == ([["repair"], [], []], [[], []])
