"""Forms take what the paper says, in the paper's units."""

from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from bunkering.models import Component
from ships.models import ExemptionCertificate, Stop
from tests.support import records
from tests.support.every_record import KINDS

NOTE = {"number": "B1", "delivered_at": "2025-01-05T08:00"}


def add_note(web, ship, *fuels, **fields):
    data = NOTE | records.parts(*fuels) | fields
    return web.post(f"/ships/{ship.pk}/delivery-notes/add/", data)


@pytest.mark.parametrize("typed", ["37.2", "37,2", "0.0372"])
def test_a_calorific_value_is_typed_per_kilogram_and_the_api_keeps_grams(web, api, ship, typed):
    add_note(web, ship, {"fuel": "biodiesel", "mass_t": "30", "lcv": typed})
    (note,) = api.get("/api/v1/delivery-notes/").json()["results"]
    assert note["components"][0]["lcv"] == "0.037200"
    assert 'value="37.2"' in web.get(f"/delivery-notes/{note['id']}/edit/").text
    page = " ".join(strip_tags(web.get(f"/delivery-notes/{note['id']}/").text).split())
    assert "(MJ/kg) 37.2" in page


def test_a_blend_is_typed_in_percent(web, ship):
    fuels = {"fuel": "biodiesel", "percent": "24"}, {"fuel": "vlsfo", "percent": "76"}
    add_note(web, ship, *fuels, blend_mass_t="812.5")
    assert [one.mass_t for one in Component.objects.all()] == [195, Decimal("617.5")]


@pytest.mark.parametrize("share", [{"percent": "30"}, {"mass_t": "150"}])
def test_one_empty_share_is_the_rest(web, ship, share):
    add_note(web, ship, {"fuel": "vlsfo"}, {"fuel": "biodiesel"} | share, blend_mass_t="500")
    assert [one.mass_t for one in Component.objects.all()] == [350, 150]


@pytest.mark.parametrize(
    ("percent", "cause"), [("", "Give the mass"), ("x", "Give the mass"), ("100", "none is left")]
)
def test_a_rest_that_is_unknown_or_nothing_is_refused(web, ship, percent, cause):
    fuels = {"fuel": "vlsfo"}, {"fuel": "biodiesel", "percent": percent}
    assert cause in add_note(web, ship, *fuels, blend_mass_t="500").text


@pytest.mark.parametrize(
    ("fuel", "blend_t", "cause"),
    [
        ({"percent": "30"}, "500", "add up to 150 t, or 30 % of this"),
        ({"percent": "30"}, "", "mass of the whole blend"),
        ({"percent": "100", "mass_t": "5"}, "5", "not both"),
        ({"mass_t": "0"}, "", "more than zero"),
        ({}, "", "Give the mass"),
        ({"mass_t": "5", "lcv": "37000"}, "", "between 5 and 150 MJ/kg"),
        ({"mass_t": "5", "lcv": "NaN"}, "", "between 5 and 150 MJ/kg"),
        ({"mass_t": "5", "lcv": "20"}, "", "37 MJ/kg, not 20"),
    ],
)
def test_what_does_not_add_up_is_refused(web, ship, fuel, blend_t, cause):
    assert cause in add_note(web, ship, {"fuel": "biodiesel"} | fuel, blend_mass_t=blend_t).text
    assert not Component.objects.exists()


def test_a_certificate_takes_its_port_and_times_from_the_call(web, ship):
    kind = next(kind for kind in KINDS if kind.model is ExemptionCertificate)
    data = kind.data(ship) | {"port": "", "arrival": "", "departure": ""}
    assert "Port of call" not in web.get(kind.add_page(ship)).text
    web.post(kind.add_page(ship), data)
    paper, stop = ExemptionCertificate.objects.get(), Stop.objects.get()
    assert (paper.port, paper.arrival, paper.departure) == ("NLRTM", stop.arrival, stop.departure)

    for address in (kind.add_page(ship), paper.get_absolute_url()):
        assert "Rotterdam (NLRTM) on " in web.get(address).text
    assert "Port of call" not in web.get(paper.get_absolute_url()).text

    Stop.objects.update(port="DEHAM")
    edit = f"{paper.get_absolute_url()}edit/"
    assert "The port call was at DEHAM" in web.post(edit, data | {"port": "NLRTM"}).text
