import pytest
from django.core.exceptions import ValidationError

from ships.ports import resolve_port, search_ports

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("NLRTM", "NLRTM"),
        ("nl rtm", "NLRTM"),
        ("Hamburg - DEHAM", "DEHAM"),
        ("Hamburg (DEHAM)", "DEHAM"),
        ("Antwerp", "BEANR"),
        ("Genoa", "ITGOA"),
        ("GENOA", "ITGOA"),
        ("gothenburg", "SEGOT"),
        ("Sulina", "ROSUL"),
        ("CNSHA", "CNSHA"),
        ("NLZZZ", "NLZZZ"),
        ("NA", "NA"),
    ],
)
def test_a_port_is_found_by_code_or_name(typed, code):
    assert resolve_port(typed) == code


@pytest.mark.parametrize(
    ("typed", "question"),
    [
        ("Las Palmas", r"could be .*\(ESLPA\) in Spain or .*Argentina"),
        ("Cartagena", r"could be .*\(ESCAR\).*\(COCTG\)"),
        ("Rotterd", r"Did you mean Rotterdam \(NLRTM\)"),
        ("XXABC", "There is no port"),
    ],
)
def test_an_unclear_port_is_a_question(typed, question):
    with pytest.raises(ValidationError, match=question):
        resolve_port(typed)


def test_type_ahead(web):
    assert search_ports("Las Palmas")[0].locode == "ESLPA"
    assert web.get("/ports/?q=nlrt").json()["ports"][0]["value"] == "Rotterdam (NLRTM)"
