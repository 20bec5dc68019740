import pytest

from ships.countries import country_named


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Malta", "MT"),
        ("mlt", "MT"),
        ("IS", "IS"),
        ("AND", "AD"),
        ("Turkey", "TR"),
        ("Türkiye", "TR"),
        ("Russia", "RU"),
        ("Antigua & Barbuda", "AG"),
        ("Portugal (Madeira)", "PT"),
        ("Madeira", "PT"),
        ("Curacao", "CW"),
        ("St Vincent & Grenadines", "VC"),
        ("St. Kitts & Nevis", "KN"),
        ("Korea", "KR"),
        ("Korea, North", "KP"),
        ("Norway (NIS)", "NO"),
        ("Denmark (DIS)", "DK"),
        ("UK", "GB"),
        ("Hong Kong", "HK"),
        ("Hong Kong, China", "HK"),
        ("China", "CN"),
        ("Marshall Is.", "MH"),
        ("Holland", "NL"),
        ("The Bahamas", "BS"),
        ("Isle of Man", "IM"),
        ("Isle of Man (UK)", "IM"),
        ("Liberia (LR)", "LR"),
        ("U.S.A.", "US"),
    ],
)
def test_everyday_names(name, expected):
    assert country_named(name) == expected


@pytest.mark.parametrize("name", ["", "Atlantis", "Malta/Panama", "Virgin Islands", "Norway (DIS)"])
def test_a_name_that_settles_no_country(name):
    assert country_named(name) is None
