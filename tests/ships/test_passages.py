import pytest

from ships.models import LogEntry
from tests.support import records
from tests.support.figures import at


def add(web, ship, kind, fuel=None, **fields):
    data = fields | records.parts({"fuel": "hfo", "mass_t": "100"} | (fuel or {}))
    return web.post(f"/ships/{ship.pk}/{kind}/add/", data)


def voyage(web, ship, origin, start, destination, end, fuel=None):
    ends = {"from_port": origin, "to_port": destination, "to_purpose": "cargo"}
    return add(web, ship, "voyages", fuel, start=f"2025-{start}", end=f"2025-{end}", **ends)


def stops(ship):
    return list(ship.stops.order_by("id").values_list("port", "arrival", "departure"))


def test_voyages_and_stays_share_their_stops(web, ship):
    voyage(web, ship, "Genoa", "03-01", "NLRTM", "03-10")
    voyage(web, ship, "NLRTM", "03-12", "USNYC", "03-22")
    add(web, ship, "stays", port="NLRTM", start="2025-03-10", end="2025-03-12", purposes=["cargo"])
    assert stops(ship) == [
        ("ITGOA", None, at("03-01")),
        ("NLRTM", at("03-10"), at("03-12")),
        ("USNYC", at("03-22"), None),
    ]
    assert records.figures(ship).result.energy_mj == 250 * 40_500


def test_a_forgotten_round_trip_splits_the_stay(web, ship):
    voyage(web, ship, "ITGOA", "03-01", "NLRTM", "03-10")
    voyage(web, ship, "NLRTM", "04-01", "ITGOA", "04-10")
    assert voyage(web, ship, "NLRTM", "03-15", "NLRTM", "03-20").status_code == 302
    assert [stop[1:] for stop in stops(ship) if stop[0] == "NLRTM"] == [
        (at("03-10"), at("03-15")),
        (at("03-20"), at("04-01")),
    ]


def test_correcting_one_purpose_corrects_the_year(web, ship):
    voyage(web, ship, "NLRTM", "03-01", "GIGIB", "03-05")
    voyage(web, ship, "GIGIB", "03-06", "ITGOA", "03-10")
    assert records.figures(ship).result.energy_mj == 100 * 40_500
    stop = {"port": "GIGIB", "arrival": "2025-03-05", "departure": "2025-03-06"}
    web.post(f"/stops/{ship.stops.get(port='GIGIB').pk}/edit/", stop | {"purposes": ["bunkering"]})
    assert records.figures(ship).result.energy_mj == 200 * 40_500


@pytest.mark.parametrize(
    ("typed", "tonnes"),
    [("12,5", "12.5"), ("1 234,5", "1234.5"), ("1,234.5", "1234.5"), ("0,125", "0.125")],
)
def test_forms_take_decimal_commas(web, ship, typed, tonnes):
    voyage(web, ship, "NLRTM", "03-01", "DEHAM", "03-02", {"mass_t": typed})
    assert float(ship.entries.get().fuel_lines.get().mass_t) == float(tonnes)


@pytest.mark.parametrize(
    ("times", "fuel", "field", "cause"),
    [
        (("04-05", "04-01"), {}, "end", "is not after the start"),
        (("03-04", "03-08"), {}, "start", "overlaps the log entry"),
        (("04-01", "04-05"), {"mass_t": "-1"}, "mass_t", "Must be between 0"),
        (("04-01", "04-05"), {"mass_t": "NaN"}, "mass_t", "Enter a number"),
        (("04-01", "04-05"), {"mass_t": "inf"}, "mass_t", "Enter a number"),
        (("04-01", "04-05"), {"mass_t": "1,234"}, "mass_t", "Is this 1234 or 1.234?"),
        (("04-01", "04-05"), {"fuel": "coal"}, "fuel", "coal is not one of"),
        (("04-01", "04-05"), {"fuel": ""}, "fuel", "Choose either a fuel"),
    ],
)
def test_bad_input_names_its_field_and_stores_nothing(web, ship, times, fuel, field, cause):
    records.voyage(ship)
    before = stops(ship)
    context = voyage(web, ship, "ESBCN", times[0], "ITGOA", times[1], fuel).context
    assert cause in (context["form"].errors | context["formset"].errors[0])[field][0]
    assert (LogEntry.objects.count(), stops(ship)) == (1, before)


def test_a_stay_must_agree_with_the_voyage_that_ends_there(web, ship):
    records.voyage(ship)
    page = add(web, ship, "stays", port="ESBCN", start="2025-03-05 00:05", end="2025-03-06")
    assert "also arrives at ESBCN on 2025-03-05 00:00" in page.context["form"].errors["start"][0]
    assert LogEntry.objects.count() == 1
