import pytest

from ships.ship_types import ship_type_named


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bulk-carrier", "bulk-carrier"),
        ("Capesize", "bulk-carrier"),
        ("Panamax bulker", "bulk-carrier"),
        ("Bulk Carrier (Kamsarmax)", "bulk-carrier"),
        ("Oil Products Tanker", "oil-tanker"),
        ("Bitumen Tanker", "oil-tanker"),
        ("VLCC", "oil-tanker"),
        ("MR tanker", "oil-tanker"),
        ("Chemical/Oil Products Tanker", "chemical-tanker"),
        ("feeder", "container-ship"),
        ("Containership 8,500 TEU", "container-ship"),
        ("Container/ro-ro cargo ship", "container-ro-ro"),
        ("Passenger ship (Cruise Passenger ship)", "cruise-ship"),
        ("Passenger/Ro-Ro Cargo Ship", "ro-pax-ship"),
        ("RoRo", "ro-ro-ship"),
        ("Vehicles Carrier", "vehicle-carrier"),
        ("LPG Tanker", "gas-carrier"),
        ("LNG Tanker", "lng-carrier"),
        ("Other ship types", "other"),
    ],
)
def test_everyday_names(name, expected):
    assert ship_type_named(name) == expected


@pytest.mark.parametrize(
    "name", ["", "ship", "Panamax", "Handysize", "ferry", "cargo ship", "Tanker (LNG)"]
)
def test_a_name_that_settles_no_type(name):
    assert ship_type_named(name) is None
