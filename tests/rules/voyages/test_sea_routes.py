import pytest

from fueleu.rules.voyages.sea_routes import great_circle_nm, sea_distance_nm


def test_a_way_round_land_is_far_longer_than_the_great_circle():
    # Rotterdam is at 51.9 N 4.4 E, and Singapore at 1.3 N 103.8 E: 94.8 degrees of arc.
    assert great_circle_nm("NLRTM", "SGSIN") == pytest.approx(94.8 * 60, rel=0.01)
    assert 8000 < sea_distance_nm("NLRTM", "SGSIN") < 8600
    assert 11_400 < sea_distance_nm("NLRTM", "SGSIN", by_canal=False) < 12_200


def test_the_way_back_is_as_long():
    assert sea_distance_nm("USHOU", "ESALG") == sea_distance_nm("ESALG", "USHOU")


def test_a_short_crossing_is_never_below_the_great_circle():
    assert sea_distance_nm("FIHEL", "EETLL") >= great_circle_nm("FIHEL", "EETLL") > 40


@pytest.mark.parametrize("port", ["MAPTM", "EGPSE", "CNNBO"])
def test_ports_that_searoute_lacks_are_placed(port):
    assert sea_distance_nm("NLRTM", port) > 1000


def test_an_unknown_port_has_no_distance():
    assert sea_distance_nm("NLRTM", "XXXXX") is None
    assert sea_distance_nm("NLRTM", "NLRTM") == 0
